"""A request for figures, checked: the page, the API and the export take the same query."""

import asyncio
from datetime import date
from typing import Annotated, Literal, NamedTuple

from fastapi import Depends, Query

from app.control.refusals import Invalid
from app.railway.phrases import phrase
from app.railway.timetable import DAY
from app.traffic.figures.shifts import Period, Shift, shift_at
from app.web.auth import SignedIn
from app.web.figures.gathering import gather
from app.web.figures.tables import Report, Table
from app.web.journals.query import Word, Worded, interval
from app.web.services import System

LONGEST_DAYS = 31


class Reckoned(NamedTuple):
    shift: Shift | None
    """None for any other interval."""
    period: Period
    until: float
    """The period's end, or the present if that has not come."""
    tables: list[Table]
    notes: list[str]


async def _reckoned(
    session: SignedIn,
    system: System,
    words: Worded,
    day: Annotated[date | None, Query(ge=date(1972, 1, 1), le=date(2199, 1, 1))] = None,
    shift: Literal["day", "night"] = "day",
    start: Annotated[Word, Query(alias="from")] = "",
    end: Annotated[Word, Query(alias="to")] = "",
) -> Reckoned:
    model, now = system.model, system.clock().wall
    hour, chosen = model.project.rules.shift_start, None
    first, last = interval(start, end, system.zone)
    if first is None and last is None:
        chosen = Shift(day, shift == "night") if day else shift_at(now, hour, system.zone)
        period = chosen.period(hour, system.zone)
    elif first is None or day:
        raise Invalid("bad_range", phrase("Give either a shift, or an interval with its start."))
    else:
        period = Period(first, last or max(first, now))
    if period.end - period.start > LONGEST_DAYS * DAY + 3600:
        text = phrase("Figures are worked out for {days} days at most.", days=LONGEST_DAYS)
        raise Invalid("bad_range", text)
    stations, until = system.situation.visible_to(session.user), min(period.end, now)
    await system.train_log.flush()

    def work() -> Reckoned:
        past = Period(period.start, max(period.start, until))
        report = Report(gather(system.store, model, stations, past), words)
        return Reckoned(chosen, period, past.end, report.tables(), report.notes())

    return await asyncio.to_thread(work)


Asked = Annotated[Reckoned, Depends(_reckoned)]
"""The query's `day` and `shift`, or `from` and `to`; by default the present shift."""
