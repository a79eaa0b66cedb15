import asyncio
from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query
from starlette.responses import JSONResponse, Response

from app.live.frames import Json
from app.storage.journal import Selection
from app.web.api.fields import Name, Time, require_in_order
from app.web.auth import SignedIn
from app.web.downloads import SheetFormat, is_simulated, marked, sheet
from app.web.journals.query import AskedFor
from app.web.journals.table import Row
from app.web.present import Present, listing
from app.web.services import System

router = APIRouter(tags=["journal"])

Kind = Literal[
    "command",
    "route",
    "automatic",
    "control",
    "handover",
    "block",
    "restriction",
    "order",
    "train",
    "alarm",
    "measurement",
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
    first, last = (time.timestamp() if time else None for time in (start, end))
    require_in_order(first, last)
    stations = system.situation.journal_scope(session.user, station)
    return Selection(kind, stations, user, first, last)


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


@router.get("/journals")
async def read_table(
    asked: AskedFor,
    system: System,
    present: Present,
    format: SheetFormat | Literal["json"] = "json",
) -> Response:
    """A journal as its page shows it, in words. A file holds all that the filter finds, unpaged."""
    table, wanted, words = asked.table, asked.wanted, asked.words
    if format != "json":
        stem = f"{table.name}-{words.time(system.clock().wall):%Y%m%d-%H%M%S}"
        header = [words.translate(column.title) for column in table.columns]
        stem = marked(stem, await is_simulated(system, wanted.stations, wanted.start, wanted.end))
        return sheet(stem, format, header, table.whole(system.store, wanted, words))

    def item(row: Row) -> Json:
        cells = (present.time(c.timestamp()) if isinstance(c, datetime) else c for c in row.cells)
        named = {column.key: cell for column, cell in zip(table.columns, cells, strict=True)}
        return named | {"status": row.entry.status}

    page = await asked.page(system.store)
    return JSONResponse(listing(map(item, page.rows), page.next))
