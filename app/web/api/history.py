import asyncio
from collections.abc import Iterable, Iterator
from datetime import datetime, tzinfo
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from starlette.responses import Response

from app.exchange.spreadsheets.sheets import Cell
from app.live.archive.history import Gap, History, Toggle
from app.live.frames import Json, encode
from app.live.system import UNWRITTEN
from app.live.train_frames import replayed
from app.storage.archive import Place
from app.web.api.fields import AllViewed, Archived, Time, Viewed
from app.web.downloads import SheetFormat, is_simulated, marked, sheet
from app.web.present import Present, listing
from app.web.services import Past, System

router = APIRouter(tags=["archive"])

HEADER = ("at", "name", "value")
Cursor = Annotated[str | None, Query(pattern=r"^[0-9]{1,9}-[0-9]{1,14}$")]


@router.get("/stations/{station}/history")
async def station_history(
    model: Viewed,
    interval: Archived,
    replay: Past,
    system: System,
    present: Present,
    format: SheetFormat | Literal["json"] = "json",
    name: Annotated[list[str] | None, Query(description="Only these impulses")] = None,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 2000,
    cursor: Cursor = None,
) -> Response:
    """Changes in the order that they happened. A file holds the whole interval, unpaged."""
    resume = Place(*map(int, cursor.split("-"))) if cursor else None
    history = await asyncio.to_thread(History, replay, model.id, *interval, resume)

    def wanted(events: Iterable[Toggle | Gap]) -> Iterator[Toggle | Gap]:
        return (e for e in events if name is None or isinstance(e, Gap) or e.name in name)

    def page() -> Json:
        events = list(wanted(history.read(limit)))
        toggles = (e._asdict() | {"at": present.time(e.at)} for e in events if type(e) is Toggle)
        gaps = (map(present.time, event) for event in events if type(event) is Gap)
        return listing(toggles, history.rest and "{}-{}".format(*history.rest)) | {
            "gaps": [{"from": start, "to": end} for start, end in gaps],
            "initial": history.initial,
            "simulated": history.simulated,
        }

    if format == "json":
        return _json(await asyncio.to_thread(lambda: encode(page())))
    stem = f"{model.id}-{datetime.fromtimestamp(interval.start, system.zone):%Y%m%d-%H%M%S}"
    stem = marked(stem, await is_simulated(system, [model.id], *interval))
    return sheet(stem, format, HEADER, rows_of(wanted(history.read()), system.zone))


@router.get("/replay")
async def replay_window(
    stations: AllViewed, interval: Archived, replay: Past, system: System, present: Present
) -> Response:
    """The socket's frames as they were.

    `to` comes back earlier where there are too many, or, with `present`, where the archive ends.
    """
    now = system.clock().wall

    def window() -> str:
        frames, end = replay.window(stations, *interval)
        times = {
            "from": present.time(interval.start),
            "to": present.time(end),
            "now": present.time(now),
        }
        steps = system.store.trains.steps(interval.start, end)
        trains = replayed(steps, stations, interval.start, system.model, system.zone)
        reached = end > now - UNWRITTEN
        return encode({**times, "present": reached, "frames": frames, "trains": trains})

    return _json(await asyncio.to_thread(window))


@router.get("/replay/step")
async def replay_step(
    stations: AllViewed, at: Time, way: Literal["next", "previous"], replay: Past, present: Present
) -> Json:
    """The time of the nearest change at any of these stations, or null."""
    find = replay.next_change if way == "next" else replay.previous_change
    found = await asyncio.to_thread(find, stations, at.timestamp())
    return {"at": found and present.time(found)}


def _json(text: str) -> Response:
    """These answers are large, so they are serialised beside the event loop."""
    return Response(text, media_type="application/json")


def rows_of(events: Iterable[Toggle | Gap], zone: tzinfo) -> Iterator[tuple[Cell, ...]]:
    for event in events:
        if isinstance(event, Gap):
            yield datetime.fromtimestamp(event.start, zone), None, "gap from"
            yield datetime.fromtimestamp(event.end, zone), None, "gap to"
        else:
            value = "unknown" if event.value is None else int(event.value)
            yield datetime.fromtimestamp(event.at, zone), event.name, value
