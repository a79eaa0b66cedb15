import asyncio
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query

from app.control.refusals import Invalid
from app.live.frames import Json
from app.railway.phrases import phrase
from app.storage.journal import Selection
from app.web.api.fields import Name, Time
from app.web.auth import SignedIn
from app.web.present import Present, listing
from app.web.services import System

router = APIRouter(tags=["journal"])

Kind = Literal[
    "command", "route", "automatic", "control", "handover", "block", "restriction", "order", "alarm"
]


async def _selection(
    kind: Kind,
    session: SignedIn,
    system: System,
    station: Name | None = None,
    user: Name | None = None,
    start: Annotated[Time | None, Query(alias="from")] = None,
    end: Annotated[Time | None, Query(alias="to")] = None,
) -> Selection:
    if start and end and end < start:
        raise Invalid("bad_range", phrase("The interval ends before it starts."))
    stations = None
    if station:
        system.situation.require_view(session.user, station)
        stations = [station]
    elif session.user.stations is not None:
        stations = ["", *system.situation.visible_to(session.user)]
    times = (time.timestamp() if time else None for time in (start, end))
    return Selection(kind, stations, user, *times)


Selected = Annotated[Selection, Depends(_selection)]


@router.get("/journal/{kind}")
async def read_journal(
    selection: Selected,
    system: System,
    present: Present,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    cursor: Annotated[int | None, Query(ge=0, lt=2**31)] = None,
) -> Json:
    """Newest first, each entry with all its stages. An order also has `corrected_by`."""
    page = await asyncio.to_thread(system.store.journal.page, selection, limit, cursor)
    items = [present.record(record) for record in page.records]
    if items and selection.kind == "order":
        corrections = await asyncio.to_thread(system.store.journal.corrections, page.records[-1])
        items = [item | {"corrected_by": corrections.get(item["number"], [])} for item in items]
    return listing(items, page.next)
