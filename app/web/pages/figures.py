"""The figures of a shift, or of any interval."""

from urllib.parse import urlencode

from babel.numbers import format_decimal
from fastapi import APIRouter
from starlette.responses import Response

from app.exchange.spreadsheets.sheets import Cell
from app.traffic.figures.running import ON_TIME
from app.traffic.figures.shifts import Shift, shift_at
from app.web.downloads import is_simulated
from app.web.figures.query import LONGEST_DAYS, Asked
from app.web.journals.query import Worded
from app.web.journals.table import cell_text
from app.web.pages.navigation import GRAPH
from app.web.pages.screen import OnScreen
from app.web.present import Present

router = APIRouter()


@router.get("/graph/figures")
async def figures(screen: OnScreen, asked: Asked, words: Worded, present: Present) -> Response:
    system, period = screen.system, asked.period
    hour = system.model.project.rules.shift_start
    near = asked.shift or shift_at(period.start, hour, system.zone)
    exact = {"from": present.time(period.start), "to": present.time(asked.until)}

    def text(cell: Cell) -> str:
        if isinstance(cell, float):
            return format_decimal(cell, "0.0", locale=screen.language)
        return cell_text(cell)

    return screen.render(
        GRAPH,
        "graph/figures.html",
        settings={"longestDays": LONGEST_DAYS},
        needs_stations=True,
        asked=asked,
        near=near,
        earlier=_query(near.moved(-1)),
        later=_query(near.moved(1)),
        exact=urlencode(exact),
        on_time=round(ON_TIME / 60),
        simulated=await is_simulated(system, None, *period),
        time=words.time,
        text=text,
    )


def _query(shift: Shift) -> str:
    return urlencode({"day": shift.day, "shift": "night" if shift.night else "day"})
