"""For whoever runs the server: the health check and Prometheus metrics."""

from collections.abc import Iterator

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from app.link import LinkState
from app.live.frames import Json
from app.live.system import LiveSystem
from app.web.auth import SignedIn
from app.web.services import System

router = APIRouter(tags=["operations"])


@router.get("/healthz")
async def health(system: System) -> Json:
    """Needs no sign-in, and so says nothing about stations."""
    parts, report = _writing(system), system.health()
    sound = all(parts.values()) and report["database"] and report["part"] != "lapsed"
    own = {key: report[key] for key in ("node", "part", "term", "database")}
    return {"status": "ok" if sound else "degraded", **parts, **own}


@router.get("/metrics", response_class=Response)
async def metrics(session: SignedIn, system: System) -> Response:
    registry = CollectorRegistry()
    registry.register(_Readings(system))
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


def _writing(system: LiveSystem) -> dict[str, bool]:
    report = system.health()
    return {part: report[part] for part in ("archive", "journal")}


class _Readings(Collector):
    def __init__(self, system: LiveSystem) -> None:
        self._system = system

    def collect(self) -> Iterator[Metric]:
        system = self._system
        events = CounterMetricFamily("trakt_link_events", "By cause", labels=["link", "counter"])
        states = GaugeMetricFamily("trakt_link_state", "1 for its state", labels=["link", "state"])
        for name, link in system.links.items():
            status = link.status()
            for counter, value in status.counters.items():
                events.add_metric([name, counter], value)
            for state in LinkState:
                states.add_metric([name, state], state is status.state)
        writing = GaugeMetricFamily("trakt_writing", "0 while it fails", labels=["part"])
        for part, works in _writing(system).items():
            writing.add_metric([part], works)
        yield from (events, states, writing)
        fresh = sum(picture.fresh for picture in system.situation.pictures.values())
        yield GaugeMetricFamily("trakt_stations", "In the project", len(system.model.stations))
        yield GaugeMetricFamily("trakt_stations_fresh", "Heard lately", fresh)
        sockets = len(system.broadcast.subscribers.all)
        yield GaugeMetricFamily("trakt_subscribers", "Open sockets", sockets)
