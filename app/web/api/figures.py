from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Literal

from fastapi import APIRouter
from starlette.responses import JSONResponse, Response

from app.exchange.spreadsheets.sheets import Cell
from app.live.frames import Json
from app.railway.phrases import N_
from app.web.downloads import SheetFormat, is_simulated, sheet
from app.web.figures.query import Asked, Reckoned
from app.web.figures.tables import Row, Table
from app.web.journals.query import Worded
from app.web.present import Present
from app.web.services import System

router = APIRouter(tags=["trains"])


@router.get("/figures")
async def figures(
    asked: Asked,
    system: System,
    words: Worded,
    present: Present,
    format: SheetFormat | Literal["json"] = "json",
) -> Response:
    """A shift's figures, or an interval's. A file has the tables one under another."""
    start, simulated = asked.period.start, await is_simulated(system, None, *asked.period)
    if format != "json":
        _ = words.translate
        header = [_(N_("Shift figures")), system.model.project.name]
        header += [_(N_("Simulated data")) if simulated else ""]
        header += [""] * (max(len(table.columns) for table in asked.tables) - len(header))
        times = [words.time(at) for at in (start, asked.until)]
        ends = _(N_("Interval start")), _(N_("Interval end"))
        scope: list[Sequence[Cell]] = list(zip(ends, times, strict=True))
        return sheet(f"figures-{times[0]:%Y%m%d-%H%M}", format, header, [*scope, *_lines(asked)])

    def item(table: Table, row: Row) -> Json:
        cells = (present.time(c.timestamp()) if isinstance(c, datetime) else c for c in row.cells)
        return {"key": row.key, **dict(zip(table.columns, cells, strict=True))}

    return JSONResponse(
        {"from": present.time(start), "to": present.time(asked.until)}
        | {"complete": asked.until >= asked.period.end, "simulated": simulated}
        | {"notes": asked.notes}
        | {table.name: [item(table, row) for row in table.rows] for table in asked.tables}
    )


def _lines(asked: Reckoned) -> Iterator[Sequence[Cell]]:
    yield from ([note] for note in asked.notes)
    for table in asked.tables:
        yield from ([], [table.title], list(table.columns.values()))
        yield from (row.cells for row in table.rows)
