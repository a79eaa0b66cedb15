"""A link's diagnostics as they may be shown now: what has not been heard lately is unknown."""

from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from app.railway.diagnostics import (
    ComputerSet,
    Condition,
    Heard,
    Matrix,
    Probe,
    Reception,
    Side,
    StationDiagnostics,
    Stop,
    Stream,
    Trace,
    Unit,
)

View = dict[str, Any]

_GRAVEST_FIRST = (Condition.FAILED, Condition.DEGRADED, Condition.GOOD)


def age_of(heard: Heard[Any] | None, now: float) -> float | None:
    return round(max(now - heard.at, 0.0), 1) if heard else None


def stream_view(stream: Stream, now: float) -> View:
    return {"name": stream.name, "peer": stream.peer, **_arrival(stream.last, now)}


def station_view(station: StationDiagnostics, fresh: bool, now: float) -> View:
    """`fresh` is the application's own verdict on the station's indications."""
    units = _units(station, now)
    return {
        "fresh": fresh,
        **_reception(station.reception, fresh, now),
        "health": _gravest(unit.condition for unit in units or ()),
        "units": None if units is None else [_unit(unit) for unit in units],
        "units_age": age_of(station.units, now),
        "matrix": _matrix(station.matrix, now) if station.matrix else None,
        "dumps": [
            {"name": name, "age": age_of(dump, now), "data": _hex(dump.if_fresh(now))}
            for name, dump in station.dumps.items()
        ],
    }


def ring_view(ring: Sequence[Stop], visible: Collection[str]) -> list[View]:
    """The post, the user's stations, and their neighbours as no more than a span's far end."""
    stops = []
    for place, stop in enumerate(ring):
        own = stop.station in visible
        onward = own or ring[(place + 1) % len(ring)].station in visible
        if onward or stop.station is None or ring[place - 1].station in visible:
            sides = {"low": _side(stop.low), "high": _side(stop.high)} if own else None
            condition = stop.onward if onward else None
            stops.append({"station": stop.station, "onward": condition, "sides": sides})
    return stops if any(stop["sides"] for stop in stops) else []


def sweep_view(probe: Probe, now: float) -> View | None:
    sweep = probe.sweep.if_fresh(now)
    if sweep is None:
        return None
    return {
        "sample_rate": sweep.sample_rate,
        "full_scale": sweep.full_scale,
        "traces": [_trace(trace) for trace in sweep.traces],
        "data": sweep.data.hex(),
    }


def _arrival(heard: Heard[bool] | None, now: float) -> View:
    return {"correct": bool(heard and heard.if_fresh(now)), "age": age_of(heard, now)}


def _reception(reception: Reception | None, fresh: bool, now: float) -> View:
    streams = reception.streams if reception else {}
    figures = ("active", "rate", "delay", "skew")
    return {
        "streams": {name: _arrival(heard, now) for name, heard in streams.items()},
        **{name: getattr(reception, name) if reception and fresh else None for name in figures},
    }


def _units(station: StationDiagnostics, now: float) -> tuple[Unit, ...] | None:
    return station.units.if_fresh(now) if station.units else None


def _unit(unit: Unit) -> View:
    buses, boards = dict(unit.buses), list(unit.boards)
    return {"name": unit.name, "condition": unit.condition, "buses": buses, "boards": boards}


def _matrix(matrix: Matrix, now: float) -> View:
    sets = matrix.sets.if_fresh(now) if matrix.sets else None
    change = matrix.changeover if sets else None
    return {
        "rows": list(matrix.rows),
        "columns": list(matrix.columns),
        "places": [{"name": n, "row": y, "column": x} for n, (y, x) in matrix.places.items()],
        "sets": None if sets is None else [_set(each) for each in sets],
        "changeover": {"at": _iso(change.at), "cause": change.cause} if change else None,
    }


def _set(each: ComputerSet) -> View:
    return {
        "name": each.name,
        "active": each.active,
        "working": each.working,
        "devices": {unit.name: unit.condition for unit in each.devices},
        "blocks": {unit.name: unit.condition for unit in each.blocks},
    }


def _iso(wall: float) -> str:
    return datetime.fromtimestamp(wall, UTC).isoformat()


def _side(side: Side) -> View:
    return {"joints": dict(side.joints), "hears": side.hears}


def _gravest(conditions: Iterable[Condition]) -> Condition:
    found = set(conditions)
    return next((each for each in _GRAVEST_FIRST if each in found), Condition.UNKNOWN)


def _hex(data: bytes | None) -> str | None:
    return None if data is None else data.hex()


def _trace(trace: Trace) -> View:
    samples = list(trace.samples)
    return {
        "name": trace.name,
        "frequency": trace.frequency,
        "samples": samples,
        "peak": max(samples, default=0),
        "floor": min(samples, default=0),
        "mean": round(sum(samples) / max(len(samples), 1), 1),
    }
