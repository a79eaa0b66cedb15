"""Bands: where and when track was blocked or slow, and when a station was not heard."""

import math
from collections.abc import Iterable, Iterator, Mapping

from app.control.protection import Block, Restriction
from app.control.records import Record
from app.control.situation import name_of
from app.live.frames import Json
from app.monitoring.alarms import Alarm
from app.railway.model import ProjectModel
from app.storage.archive import Span
from app.storage.graph import Period


def bands_in(
    interval: Span,
    records: Iterable[Record],
    downtime: Mapping[str, Iterable[Period]],
    model: ProjectModel,
) -> list[Json]:
    """At the stations that `downtime` has."""
    found, unheard = [], {station: list(periods) for station, periods in downtime.items()}
    for record in records:
        if isinstance(record, Block | Restriction):
            found.append(_protection(record, model))
        elif isinstance(record, Alarm):
            behind = [record.station] if record.station else []
            behind = behind or [station.id for station in model.project.stations_on(record.link)]
            for station in unheard.keys() & behind:
                unheard[station] += _silences(record)
    found += [_outage(s, period) for s, periods in unheard.items() for period in _merged(periods)]
    return [
        band
        for band in found
        if (band["station"] in downtime or band.get("far") in downtime)
        and band["start"] <= interval.end
        and (band["end"] is None or band["end"] >= max(interval.start, band["start"]))
    ]


def _merged(periods: Iterable[Period]) -> list[Period]:
    merged: list[Period] = []
    for start, end in sorted(periods, key=lambda period: period[0]):
        if merged and start <= (merged[-1][1] or math.inf):
            since, until = merged.pop()
            start, end = since, None if until is None or end is None else max(until, end)
        merged.append((start, end))
    return merged


def _outage(station: str, period: Period) -> Json:
    return {"kind": "outage", "station": station, "start": period[0], "end": period[1]}


def _protection(record: Block | Restriction, model: ProjectModel) -> Json:
    start, end = record.at, None if record.open else record.stages[-1].at
    limit = None
    if isinstance(record, Restriction):
        start, limit = record.start, record.limit
        end = min(filter(None, (end, record.end)), default=None)
    far = model.far_lines.get((record.station, record.object))
    return {
        "kind": record.kind,
        "station": record.station,
        "far": far and far[0],
        "name": name_of(record.object),
        "start": start,
        "end": end,
        "limit": limit,
        "note": record.note,
    }


def _silences(alarm: Alarm) -> Iterator[Period]:
    """One alarm folds several losses of the link."""
    since = None
    for stage in alarm.stages:
        if stage.status == "raised" and since is None:
            since = stage.at
        elif stage.status == "returned" and since is not None:
            yield since, stage.at
            since = None
    if since is not None:
        yield since, None if alarm.open else alarm.stages[-1].at
