"""What the train graph reads, and the notes that are written on it."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Row, and_, func, insert, or_, select, update

from app.control.protection import Block, Restriction
from app.control.records import Record
from app.control.refusals import NotFound, Refusal
from app.monitoring.alarms import Alarm
from app.monitoring.kinds import AlarmKind
from app.railway.phrases import phrase
from app.railway.timetable import DAY
from app.storage.archive.reader import COVERS
from app.storage.database import Database
from app.storage.feed import announce
from app.storage.journal import TYPES, entry_of
from app.storage.schema import archive_runs, journal, train_events, trains
from app.traffic.notes import GraphNote, check_correction, reason_text

_EVENT = train_events.c
_TIME = func.coalesce(_EVENT.corrected_to, _EVENT.at)
_ASKED = {"station", "event", "to", "delay_cause", "text"}
_LAG_MS = 10_000
"""By which a working zone's recording may trail another's."""

Period = tuple[float, float | None]
"""None: it has not ended."""
Mark = tuple[str, str, float, str, float, str]
"""An event's station, kind, time, track, recorded time and delay reason."""


class Thread(NamedTuple):
    id: str
    number: str
    temporary: bool
    day: date | None
    marks: list[Mark]


class Graph:
    def __init__(self, db: Database) -> None:
        self._db = db

    def threads(self, start: float, end: float, stations: Collection[str]) -> list[Thread]:
        """The trains that were on the section in the interval, with events a day beyond it."""
        about = or_(trains.c.last_at >= start, trains.c.state.is_not(None))
        about = and_(about, trains.c.first_at <= end)
        columns = _EVENT.station, _EVENT.kind, _TIME, _EVENT.track, _EVENT.at, _EVENT.delay_reason
        query = select(_EVENT.train, *columns).order_by(_TIME, _EVENT.seq)
        query = query.where(_EVENT.train.in_(select(trains.c.id).where(about)))
        query = query.where(_TIME.between(start - DAY, end + DAY))
        marks: dict[str, list[Mark]] = defaultdict(list)
        with self._db.engine.connect() as connection:
            named = select(*trains.c["id", "number", "temporary", "day"]).where(about)
            found = connection.execute(named.order_by(trains.c.first_at)).all()
            for row in connection.execute(query).all():
                if row[1] in stations:
                    marks[row[0]].append(row[1:])
        return [Thread._make((*row, marks[row.id])) for row in found if row.id in marks]

    def records(self, start: float, end: float) -> list[Record]:
        """Blocks, restrictions and alarms of a lost link that were open in the interval."""
        lost = journal.c.body.contains(f'"alarm":"{AlarmKind.LINK_LOST}"', autoescape=True)
        # Without the concatenation, SQLite would walk every alarm there has ever been.
        kind = journal.c.kind.concat("")
        wanted = or_(kind.in_((Block.kind, Restriction.kind)), and_(kind == Alarm.kind, lost))
        query = select(journal.c.kind, journal.c.body).where(wanted, journal.c.at <= end)
        times: tuple[ColumnElement[bool], ...] = (
            journal.c.open,
            and_(journal.c.changed_at >= start, ~journal.c.open),
        )
        with self._db.engine.connect() as connection:
            rows = [row for when in times for row in connection.execute(query.where(when))]
        return [TYPES[row.kind].model_validate_json(row.body) for row in rows]

    def downtime(
        self, start: float, end: float, stations: Collection[str]
    ) -> dict[str, list[Period]]:
        """For each station, the times after one run of its zone's server and before the next."""
        run = archive_runs.c
        query = select(run.start_ms, run.end_ms, run.zone).where(run.end_ms.is_not(None))
        query = query.order_by(run.start_ms)
        with self._db.engine.connect() as connection:
            runs = connection.execute(query).all()
            own = dict.fromkeys(stations, runs)
            if any(each.zone for each in runs):
                query = query.where(COVERS)
                own = {s: connection.execute(query, {"station": s}).all() for s in stations}
        latest = max((each.end_ms for each in runs), default=0)
        return {
            station: [
                (since, until)
                for since, until in _between(covering, latest)
                if max(since, start) < min(until or end, end)
            ]
            for station, covering in own.items()
        }

    def write(self, event: int, make: Callable[[GraphNote], GraphNote]) -> GraphNote:
        """Changes the event and journals it, both or neither. A repeated request changes nothing.

        `make` is given a note about the event, and fills it in or refuses.
        """
        named = select(train_events, trains.c.number, _TIME.label("time"))
        named = named.join_from(train_events, trains, _EVENT.train == trains.c.id)
        with self._db.exclusive() as connection:
            row = connection.execute(named.where(_EVENT.seq == event)).first()
            if row is None:
                raise NotFound("not_found", phrase("There is no such entry."))
            about = {"station": row.station, "number": row.number, "event_kind": row.kind}
            note = make(GraphNote(**about, event=event, was=row.time, open=False))
            same = journal.c.author == note.user, journal.c.request_id == note.request_id
            if earlier := connection.execute(select(journal).where(*same)).first():
                return _repeated(TYPES[earlier.kind].model_validate_json(earlier.body), note)
            values: dict[str, object] = {"delay_reason": reason_text(note.delay_cause, note.text)}
            if note.to is not None:
                own = select(_EVENT.seq, _TIME).where(_EVENT.train == row.train)
                order = connection.execute(own.order_by(_TIME, _EVENT.seq)).all()
                times = [-math.inf, *(time for _, time in order), math.inf]
                place = [seq for seq, _ in order].index(event)
                check_correction(note.to, row.at, times[place : place + 3 : 2], note.at)
                values = {"corrected_to": note.to, "corrected_why": note.text}
                values |= {"corrected_by": note.user, "corrected_at": note.at}
            connection.execute(update(train_events).where(_EVENT.seq == event).values(values))
            announce(connection, _EVENT.seq == event, note.at)
            connection.execute(insert(journal).values(entry_of(note)))
        return note


def _between(runs: Sequence[Row[Any, Any, Any]], latest_ms: int) -> Iterator[Period]:
    reached = runs[0].end_ms if runs else latest_ms
    for run in runs:
        if run.start_ms > reached + 1:
            yield reached / 1000, run.start_ms / 1000
        reached = max(reached, run.end_ms)
    if latest_ms - reached > _LAG_MS:
        yield reached / 1000, None


def _repeated(earlier: Record, note: GraphNote) -> GraphNote:
    asked = note.model_dump(include=_ASKED)
    if isinstance(earlier, GraphNote) and earlier.model_dump(include=_ASKED) == asked:
        return earlier
    raise Refusal("request_id_reused", phrase("This request_id was used for something else."))
