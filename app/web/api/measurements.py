import asyncio
from collections.abc import Iterable, Iterator
from datetime import datetime, tzinfo
from itertools import islice
from typing import Annotated, Literal, Self

from fastapi import APIRouter, Query, Request
from pydantic import model_validator
from starlette.responses import Response

from app.control.measuring import MeasuringJob
from app.exchange.spreadsheets.sheets import Cell
from app.live.archive.history import Gap
from app.live.archive.measurements import rebuild
from app.live.frames import Json, encode
from app.railway.meter import Measurement
from app.web.api.fields import Archived, Body, Name, Viewed
from app.web.auth import Acting
from app.web.downloads import SheetFormat, is_simulated, marked, sheet
from app.web.present import Present, Presenter, listing
from app.web.services import Past, System, services_of

router = APIRouter(tags=["measurements"])

RECENT = 2
_COLUMNS = ("at", "circuit", "group", "value", "unit", "min", "max", "verdict", "counts")


class MeasuringRequest(Body):
    circuit: Name | None = None
    group: Name | None = None
    request_id: Name

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if (self.circuit is None) == (self.group is None):
            raise ValueError("give either circuit or group")
        return self


@router.get("/stations/{station}/measurements")
async def list_circuits(
    model: Viewed, request: Request, replay: Past, system: System, present: Present
) -> Json:
    """Each circuit with its last reading, however old, and the jobs open or lately ended."""
    last = await services_of(request).last_readings.of(
        model.id, system.situation, replay, system.clock().wall
    )
    now = system.catch_up()
    jobs = [job for job in system.desk.book.remembered(MeasuringJob) if job.station == model.id]
    circuits = (
        c.model_dump() | {"last": _reading(last[c.name], present) if c.name in last else None}
        for c in model.station.measurements.circuits
    )
    return listing(circuits) | {
        "at": present.time(now.wall),
        "fresh": system.situation.pictures[model.id].fresh,
        "jobs": [
            present.record(j) for i, j in enumerate(jobs) if j.open or i >= len(jobs) - RECENT
        ],
    }


@router.post("/stations/{station}/measurements", status_code=202)
async def start_measuring(
    model: Viewed, body: MeasuringRequest, act: Acting, present: Present
) -> Json:
    """The same `request_id` again gives the same job and starts nothing."""
    job = await act.do_once(
        body.request_id,
        lambda r: isinstance(r, MeasuringJob) and r.station == model.id and body.asked_for(r),
        lambda now: act.desk.measuring.start(
            act.user, MeasuringJob(station=model.id, **body.model_dump()), now
        ),
    )
    return present.record(job)


@router.get("/measuring-jobs/{measuring_id}")
async def show_measuring(measuring_id: str, act: Acting, present: Present) -> Json:
    return present.record(await act.find(MeasuringJob, measuring_id))


@router.delete("/measuring-jobs/{measuring_id}")
async def cancel_measuring(measuring_id: str, act: Acting, present: Present) -> Json:
    job = await act.find(MeasuringJob, measuring_id)
    await act.do(lambda now: act.desk.measuring.cancel(act.user, job, now))
    return present.record(job)


@router.get("/stations/{station}/readings")
async def list_readings(
    model: Viewed,
    interval: Archived,
    replay: Past,
    system: System,
    present: Present,
    format: SheetFormat | Literal["json"] = "json",
    circuit: Annotated[list[Name] | None, Query(description="Only these circuits")] = None,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 2000,
    cursor: Annotated[int, Query(ge=0, lt=2**31)] = 0,
) -> Response:
    """Rebuilt from the archive, oldest first. A file holds the whole interval, unpaged."""
    events = (
        event
        for event in rebuild(replay, model.id, *interval)
        if circuit is None or isinstance(event, Gap) or event.circuit.name in circuit
    )

    def page() -> str:
        found = list(islice(events, cursor, cursor + limit + 1))
        readings = (_reading(e, present) for e in found[:limit] if isinstance(e, Measurement))
        gaps = (map(present.time, e) for e in found[:limit] if isinstance(e, Gap))
        return encode(
            listing(readings, cursor + limit if len(found) > limit else None)
            | {"gaps": [{"from": start, "to": end} for start, end in gaps]}
        )

    if format == "json":
        return Response(await asyncio.to_thread(page), media_type="application/json")
    since = datetime.fromtimestamp(interval.start, system.zone)
    stem = f"{model.id}-measurements-{since:%Y%m%d-%H%M%S}"
    stem = marked(stem, await is_simulated(system, [model.id], *interval))
    return sheet(stem, format, _COLUMNS, _rows(events, system.zone))


def _facts(measurement: Measurement) -> Json:
    circuit = measurement.circuit
    return circuit.model_dump(include={"group", "unit", "min", "max"}) | {
        "circuit": circuit.name,
        "value": measurement.value,
        "verdict": measurement.verdict,
        "counts": measurement.counts,
    }


def _reading(measurement: Measurement, present: Presenter) -> Json:
    return {"at": present.time(measurement.at)} | _facts(measurement)


def _rows(events: Iterable[Measurement | Gap], zone: tzinfo) -> Iterator[list[Cell]]:
    def row(at: float, facts: Json) -> list[Cell]:
        return [datetime.fromtimestamp(at, zone), *map(facts.get, _COLUMNS[1:])]

    for event in events:
        if isinstance(event, Gap):
            yield row(event.start, {"verdict": "gap from"})
            yield row(event.end, {"verdict": "gap to"})
        else:
            yield row(event.at, _facts(event))
