"""A request for a journal, checked: the page, the API and the export take the same query."""

import asyncio
from datetime import UTC, datetime, tzinfo
from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Query, Request

from app.control.refusals import Invalid, NotFound
from app.control.situation import require_role
from app.railway.phrases import phrase
from app.storage.store import Store
from app.web.api.fields import EARLIEST, LATEST, require_in_order
from app.web.auth import SignedIn
from app.web.i18n import language_of
from app.web.journals.catalogue import JOURNALS
from app.web.journals.table import Filter, Sheet, Table
from app.web.journals.wording import Wording
from app.web.services import System

Word = Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$")]


class Asked(NamedTuple):
    table: Table[Any]
    wanted: Filter
    words: Wording
    limit: int
    cursor: int | None

    async def page(self, store: Store) -> Sheet:
        return await asyncio.to_thread(
            self.table.page, store, self.wanted, self.words, self.limit, self.cursor
        )


def interval(start: str, end: str, zone: tzinfo) -> tuple[float | None, float | None]:
    """A time with no offset is the project's. Of an hour shown twice, both passes are taken in."""
    first, last = _time(start, zone, fold=0), _time(end, zone, fold=1)
    require_in_order(first, last)
    return first, last


def _time(text: str, zone: tzinfo, fold: int) -> float | None:
    if not text:
        return None
    try:
        # An offset's `+` arrives as a space from a query that did not escape it.
        time = datetime.fromisoformat(text.replace(" ", "+") if "T" in text else text)
        time = time if time.tzinfo else time.replace(tzinfo=zone, fold=fold)
        if EARLIEST <= time.astimezone(UTC) <= LATEST:
            return time.timestamp()
    except (ValueError, OverflowError):
        pass
    message = phrase("{text} is not an ISO 8601 time between the years 1971 and 2200.", text=text)
    raise Invalid("malformed", message)


async def _words(request: Request, system: System) -> Wording:
    return Wording(system.model, language_of(request))


Worded = Annotated[Wording, Depends(_words)]


async def _filter(
    session: SignedIn,
    system: System,
    start: Annotated[Word, Query(alias="from")] = "",
    end: Annotated[Word, Query(alias="to")] = "",
    station: Word = "",
    user: Word = "",
    status: Word = "",
    text: Word = "",
) -> Filter:
    """An empty value, as a form sends it, filters nothing."""
    stations = system.situation.journal_scope(session.user, station)
    times = interval(start, end, system.zone)
    return Filter(*times, stations, user.strip() or None, status or None, text.strip())


Wanted = Annotated[Filter, Depends(_filter)]
Limit = Annotated[int, Query(ge=1, le=1000)]
Cursor = Annotated[int | None, Query(ge=0, lt=2**31)]


async def asked_for(
    session: SignedIn,
    wanted: Wanted,
    words: Worded,
    journal: str = "commands",
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Asked:
    table = JOURNALS.get(journal)
    if table is None:
        raise NotFound("not_found", phrase("There is no such journal."))
    require_role(session.user, "", *table.roles)
    if wanted.status and wanted.status not in table.statuses:
        text = phrase("This journal has no status {status}.", status=wanted.status)
        raise Invalid("unknown_status", text)
    if not table.by_station:
        wanted = wanted._replace(stations=None)
    return Asked(table, wanted, words, limit, cursor)


AskedFor = Annotated[Asked, Depends(asked_for)]
