"""The train graph: threads, bands, and one train's events."""

import asyncio
from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Depends, Query
from starlette.responses import Response

from app.control.refusals import Invalid, NotFound
from app.live.frames import Json, encode
from app.railway.phrases import phrase
from app.railway.timetable import DAY, Run
from app.storage.archive import Span
from app.storage.trains import StoredEvent
from app.traffic.notes import read_reason
from app.traffic.trains import EventKind, Train
from app.web.api.fields import Name, Time, require_in_order
from app.web.auth import SignedIn
from app.web.graph.bands import bands_in
from app.web.graph.threads import executed, planned
from app.web.present import Present, Presenter, listing
from app.web.services import System

router = APIRouter(tags=["graph"])

LONGEST = 3 * DAY


async def _viewed_period(
    system: System,
    start: Annotated[Time | None, Query(alias="from")] = None,
    end: Annotated[Time | None, Query(alias="to")] = None,
) -> Span:
    last = end.timestamp() if end else system.clock().wall
    first = start.timestamp() if start else last - DAY
    require_in_order(first, last)
    if last - first > LONGEST:
        raise Invalid("bad_range", phrase("Ask for three days of the graph at most."))
    return Span(first, last)


Period = Annotated[Span, Depends(_viewed_period)]
"""The query's `from` and `to`, by default the last 24 hours. It may reach into the future."""


async def large_answer(work: Callable[[], Json]) -> Response:
    return Response(await asyncio.to_thread(lambda: encode(work())), media_type="application/json")


@router.get("/graph")
async def read_graph(
    period: Period, session: SignedIn, system: System, present: Present
) -> Response:
    """Each train's arrivals, departures and passes in the interval, as corrected."""
    stations = system.situation.visible_to(session.user)
    await system.train_log.flush()

    def work() -> Json:
        items: dict[str, Json] = {}
        for event in system.store.trains.events(*period, stations):
            item = {"id": event.train, "number": event.number, "events": []}
            items.setdefault(event.train, item)["events"].append(_event(event, present))
        return listing(items.values())

    return await large_answer(work)


@router.get("/graph/planned")
async def planned_threads(period: Period, session: SignedIn, system: System) -> Response:
    project, zone = system.model.project, system.zone
    stations = set(system.situation.visible_to(session.user))

    def work() -> Json:
        threads = (planned(run, project, stations) for run in project.timetable.runs(*period, zone))
        return {"threads": [thread for thread in threads if thread["stops"]]}

    return await large_answer(work)


@router.get("/graph/executed")
async def executed_threads(
    period: Period, session: SignedIn, system: System, since: Time | None = None
) -> Response:
    """With `since`, only the trains that have been on the section since then; but every band."""
    model, graph, now = system.model, system.store.graph, system.catch_up().wall
    stations = set(system.situation.visible_to(session.user))
    standing = {t.id for t in system.core.tracker.trains.values() if _stands(t, stations)}
    start = max(period.start, since.timestamp()) if since else period.start
    await system.train_log.flush()

    def work() -> Json:
        threads = graph.threads(start, period.end, stations)
        downtime = graph.downtime(*period, stations)
        return {
            "now": now,
            "threads": [executed(each, model.project, each.id in standing) for each in threads],
            "bands": bands_in(period, graph.records(*period), downtime, model),
        }

    return await large_answer(work)


@router.get("/graph/trains/{thread_id}")
async def train_events(
    thread_id: Name, session: SignedIn, system: System, present: Present
) -> Json:
    """Each event has its `planned` time and its `delay` in seconds, if the timetable has it."""
    stations = system.situation.visible_to(session.user)
    events = await asyncio.to_thread(system.store.trains.events_of, thread_id)
    if not events:
        raise NotFound("not_found", phrase("There is no such entry."))
    events = [event for event in events if event.station in stations] or events
    system.situation.require_view(session.user, events[0].station)
    train = Train(thread_id, events[0].number, events[0].temporary, (), day=events[0].day)
    run = system.core.tracker.numbering.schedule.run_of(train)

    def shown(event: StoredEvent) -> Json:
        due = _due(run, event)
        against = {"planned": due and present.time(due), "delay": due and round(event.time - due)}
        return _event(event, present) | against

    return {"id": thread_id, "number": train.number, "events": list(map(shown, events))}


def _stands(train: Train, stations: set[str]) -> bool:
    event = train.last_event
    if event is None or event.kind is not EventKind.ARRIVAL or event.station not in stations:
        return False
    return train.sure and train.spots[0].station == event.station


def _due(run: Run | None, event: StoredEvent) -> float | None:
    here = [stop for stop in run.stops if stop.station == event.station] if run else []
    times = [stop.arrival if event.kind is EventKind.ARRIVAL else stop.departure for stop in here]
    return min(filter(None, times), key=lambda time: abs(time - event.time), default=None)


def _event(event: StoredEvent, present: Presenter) -> Json:
    cause, text = read_reason(event.delay_reason)
    corrected = event.corrected_to is not None
    return {
        "id": event.seq,
        "station": event.station,
        "kind": event.kind,
        "at": present.time(event.time),
        "track": event.track,
        "original": present.time(event.at) if corrected else None,
        "corrected_by": event.corrected_by or None,
        "correction": event.corrected_why or None,
        "cause": cause or None,
        "cause_text": text,
    }
