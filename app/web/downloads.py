"""Answers that a browser saves as files."""

import asyncio
from collections.abc import Collection, Iterable, Sequence
from math import inf
from typing import Literal
from urllib.parse import quote

from starlette.responses import StreamingResponse

from app.exchange.spreadsheets.sheets import Rows, csv_chunks, xlsx_chunks
from app.live.system import LiveSystem

SheetFormat = Literal["csv", "xlsx"]

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(name: str, media_type: str, chunks: Iterable[bytes]) -> StreamingResponse:
    """A generator's work is done in a thread, a chunk at a time, as the client reads."""
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return StreamingResponse(chunks, 200, {"Content-Disposition": disposition}, media_type)


async def is_simulated(
    system: LiveSystem, stations: Collection[str] | None, start: float | None, end: float | None
) -> bool:
    """Then or now: the first release's archive has no mark. None sets no limit."""
    interval = -inf if start is None else start, inf if end is None else end
    named = list(system.model.stations if stations is None else stations)
    then = system.store.archive.any_simulated
    return system.health()["simulated"] or await asyncio.to_thread(then, named, *interval)


def marked(stem: str, simulated: bool) -> str:
    """A file outlives its page, so its name says that the data is simulated."""
    return f"{stem}-simulated" if simulated else stem


def sheet(stem: str, form: SheetFormat, header: Sequence[str], rows: Rows) -> StreamingResponse:
    if form == "csv":
        return download(f"{stem}.csv", "text/csv; charset=utf-8", csv_chunks(header, rows))
    return download(f"{stem}.xlsx", _XLSX, xlsx_chunks(header, rows))
