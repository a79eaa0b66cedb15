"""What the links know of the equipment behind them. It is worked out only when asked for."""

from collections.abc import Iterator

from fastapi import APIRouter

from app.control.access import User
from app.live.frames import Json
from app.live.system import LiveSystem
from app.monitoring.alarms import Alarm
from app.monitoring.equipment import age_of, ring_view, station_view, stream_view, sweep_view
from app.railway.diagnostics import Diagnostics, Probe, StationDiagnostics
from app.web.api.fields import Body, Text, Viewed
from app.web.auth import Acting, SignedIn
from app.web.present import Present, listing
from app.web.services import System

router = APIRouter(tags=["equipment"])


class Unlocking(Body):
    reason: Text = ""


@router.get("/equipment")
async def list_equipment(session: SignedIn, system: System) -> Json:
    """Each link that has a station of the user's, with those stations, and each train's feed."""
    now = system.catch_up().steady
    return listing(_link(system, name, own, now) for name, own in _links(system, session.user))


@router.get("/stations/{station}/equipment")
async def station_equipment(model: Viewed, system: System) -> Json:
    now = system.catch_up().steady
    survey = system.links[model.station.link].diagnostics()
    stops = (stop for ring in survey.rings for stop in ring_view(ring, {model.id}))
    return _station(system, model.id, survey, now) | {
        "link": model.station.link,
        "address": model.station.address,
        "sides": next((stop["sides"] for stop in stops if stop["sides"]), None),
    }


@router.post("/stations/{station}/equipment/unlock", status_code=204)
async def unlock(model: Viewed, body: Unlocking, act: Acting, system: System) -> None:
    """Allows commands again, after an output has picked up with none."""
    lift, link = system.core.monitor.lockouts.lift, system.links[model.station.link]
    await act.do(lambda now: lift(act.user, model.id, body.reason, link.unlock, now))


@router.get("/oscilloscope")
async def oscilloscope(
    session: SignedIn, system: System, present: Present, channel: str = ""
) -> Json:
    """The channels heard so far, and the latest frame of one: by default the first."""
    now, probes = system.clock(), dict(_probes(system, session.user))
    channel = channel or next(iter(probes), "")
    probe = probes.get(channel)
    frame = sweep_view(probe, now.steady) if probe else None
    if probe and frame:
        frame["at"] = present.time(now.wall - (now.steady - probe.sweep.at))
    channels = [
        {"id": key, "name": p.name, "station": p.station, "age": age_of(p.sweep, now.steady)}
        | ({"number": p.number} if p.number else {})
        for key, p in probes.items()
    ]
    return {"channels": channels, "channel": channel, "frame": frame}


def _links(system: LiveSystem, user: User) -> Iterator[tuple[str, list[str]]]:
    visible = set(system.situation.visible_to(user))
    for name, link in system.links.items():
        own = [s.id for s in system.model.project.stations_on(name) if s.id in visible]
        if own or not link.options.for_stations:
            yield name, own


def _probes(system: LiveSystem, user: User) -> Iterator[tuple[str, Probe]]:
    for name, own in _links(system, user):
        # A channel that belongs to no one station may carry the traffic of any.
        whole = len(own) == len(system.model.project.stations_on(name))
        probes = sorted(system.links[name].diagnostics().probes.items())
        for station in [*own, None] if whole else own:
            yield from ((f"{name}/{key}", p) for key, p in probes if p.station == station)


def _link(system: LiveSystem, name: str, own: list[str], now: float) -> Json:
    status, survey = system.links[name].status(), system.links[name].diagnostics()
    rings = (ring_view(ring, own) for ring in survey.rings)
    return {
        "name": name,
        "backend": system.model.project.links[name].backend,
        "state": status.state,
        "active": status.active,
        "alarms": sum(alarm.link == name for alarm in system.desk.book.open(Alarm, "")),
        "streams": [stream_view(stream, now) for stream in survey.streams],
        "counters": [
            {"name": key, "value": value, "meaning": survey.meanings.get(key, "")}
            for key, value in status.counters.items()
        ],
        "rings": [[_named(system, stop) for stop in ring] for ring in rings if ring],
        "stations": [_station(system, station, survey, now) for station in own],
    }


def _named(system: LiveSystem, stop: Json) -> Json:
    return stop | {"name": stop["station"] and system.model.stations[stop["station"]].station.name}


def _station(system: LiveSystem, station: str, survey: Diagnostics, now: float) -> Json:
    found = survey.stations.get(station, StationDiagnostics())
    return {
        "id": station,
        "locked": station in system.situation.locked,
        **station_view(found, system.situation.pictures[station].fresh, now),
        "alarms": len(system.desk.book.open(Alarm, station)),
    }
