"""What Prometheus is told. All of it is read at the moment of asking."""

from collections.abc import Iterator
from itertools import accumulate

from fastapi import Response
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from app.control.flights import Status
from app.link import LinkState
from app.live.duty import Part
from app.live.system import LiveSystem
from app.live.tally import LAG_BOUNDS

_OUTCOMES = (
    Status.DONE,
    Status.ACCEPTED,
    Status.FAILED,
    Status.UNKNOWN,
    Status.REFUSED,
    Status.CANCELLED,
    Status.EXPIRED,
)


def exposition(system: LiveSystem) -> Response:
    registry = CollectorRegistry()
    registry.register(_Readings(system))
    ProcessCollector(registry=registry)
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


class _Readings(Collector):
    def __init__(self, system: LiveSystem) -> None:
        self._system = system

    def collect(self) -> Iterator[Metric]:
        yield from self._field()
        yield from self._server()
        yield from self._work()

    def _field(self) -> Iterator[Metric]:
        system = self._system
        events = CounterMetricFamily("trakt_link_events", "By cause", labels=["link", "counter"])
        states = GaugeMetricFamily("trakt_link_state", "1 for its state", labels=["link", "state"])
        for name, link in system.links.items():
            status = link.status()
            for counter, value in status.counters.items():
                events.add_metric([name, counter], value)
            for state in LinkState:
                states.add_metric([name, state], state is status.state)
        yield from (events, states)
        fresh = sum(picture.fresh for picture in system.situation.pictures.values())
        yield GaugeMetricFamily("trakt_stations", "In the project", len(system.model.stations))
        yield GaugeMetricFamily("trakt_stations_fresh", "Heard lately", fresh)

    def _server(self) -> Iterator[Metric]:
        health = self._system.health()
        parts = GaugeMetricFamily("trakt_part", "1 for this server's part", labels=["part"])
        for part in Part:
            parts.add_metric([part], part == health["part"])
        writing = GaugeMetricFamily("trakt_writing", "0 while it fails", labels=["part"])
        for name in ("archive", "journal"):
            writing.add_metric([name], health[name])
        yield from (parts, writing)
        yield GaugeMetricFamily("trakt_database_reachable", "0 while away", health["database"])
        yield GaugeMetricFamily("trakt_spooled", "Writes waiting on local disk", health["spooled"])
        sockets = len(self._system.broadcast.subscribers.all)
        yield GaugeMetricFamily("trakt_subscribers", "Open sockets", sockets)

    def _work(self) -> Iterator[Metric]:
        tally = self._system.tally
        commands = CounterMetricFamily("trakt_commands", "That have ended", labels=["outcome"])
        # Each is there from the start, or a rate would miss its first command.
        for outcome in _OUTCOMES:
            commands.add_metric([outcome], tally.commands[outcome])
        yield commands
        yield CounterMetricFamily("trakt_changes", "Of a station's picture", tally.changes)
        buckets = zip([*map(str, LAG_BOUNDS), "+Inf"], accumulate(tally.lags), strict=True)
        yield HistogramMetricFamily(
            "trakt_loop_lag_seconds", "How late a timer fires", list(buckets), tally.lag_sum
        )
