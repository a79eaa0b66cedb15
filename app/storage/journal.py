"""The journal: every record of the desk and every alarm, each with all its stages."""

import json
import os
import socket
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Row, func, or_, select, true

from app.control.audit import AuditEntry
from app.control.desk import RECORD_TYPES
from app.control.handovers import Handover
from app.control.orders import DispatchOrder
from app.control.records import Record
from app.monitoring.alarms import Alarm
from app.monitoring.node import NodeEvent
from app.storage.database import Database
from app.storage.journal_writes import Entry as Entry
from app.storage.journal_writes import write
from app.storage.schema import journal
from app.storage.spool import Spool
from app.traffic.automatic import Delegation
from app.traffic.notes import GraphNote
from app.traffic.numbering import Renumbering
from app.traffic.planner import Decision

_ALL: tuple[type[Record], ...] = (
    *RECORD_TYPES,
    Alarm,
    NodeEvent,
    AuditEntry,
    Renumbering,
    Decision,
    Delegation,
    GraphNote,
)
TYPES = {record_type.kind: record_type for record_type in _ALL}

_BATCH = 200


def node_name() -> str:
    """What this machine is called in the journal of node status."""
    return os.environ.get("TRAKT_NODE") or socket.gethostname()


def entry_of(record: Record) -> Entry:
    """A record as it is at this moment, safe to hand to another thread."""
    return {
        "id": record.id,
        "kind": record.kind,
        "station": record.station,
        "author": record.user,
        "request_id": record.request_id,
        "at": record.at,
        "open": record.open,
        "body": record.model_dump_json(),
        "status": record.status,
        "changed_at": max(stage.at for stage in record.stages),
    }


@dataclass(frozen=True, slots=True)
class Selection:
    kind: str | tuple[str, ...]
    stations: Collection[str] | None = None
    """None for all. An empty string among them takes in the records about no one station."""
    user: str | None = None
    start: float | None = None
    end: float | None = None
    status: str | None = None
    broad: bool = False
    """Whether `user` and `start` are held against every stage, and not the first alone."""


class Page(NamedTuple):
    records: list[Record]
    next: int | None
    """Where the following, older page begins."""


class Journal:
    def __init__(self, db: Database) -> None:
        self.zone = ""
        self.spool: Spool[list[Entry]] | None = None
        self._db = db

    @property
    def is_behind(self) -> bool:
        """Whether some of what has been saved is only in the spool as yet."""
        return bool(self.spool and self.spool.backlog)

    def save(self, entries: Sequence[Entry]) -> None:
        """All or nothing, and on disk when it returns."""
        rows = [entry | {"zone": self.zone} for entry in entries]
        if self.spool:
            self.spool.put(rows)
        else:
            with self._db.engine.begin() as connection:
                write(connection, rows)

    def open_records(self, stations: Container[str] = ()) -> list[Record]:
        """In a zone, only those about these stations, and its own about none."""
        return [
            _record(row)
            for row in reversed(self._rows(journal.c.open))
            if not self.zone or (row.station in stations if row.station else row.zone == self.zone)
        ]

    def latest_requests(self, count: int) -> list[tuple[str, str]]:
        """Each as its user and its `request_id`, oldest first."""
        c = journal.c
        query = select(c.author, c.request_id).where(c.request_id.is_not(None))
        with self._db.engine.connect() as connection:
            rows = connection.execute(query.order_by(c.seq.desc()).limit(count)).all()
        return [(author, request_id) for author, request_id in reversed(rows)]

    def get(self, record_id: str) -> Record | None:
        return self._latest(journal.c.id == record_id)

    def requested(self, user: str, request_id: str) -> Record | None:
        return self._latest(journal.c.author == user, journal.c.request_id == request_id)

    def last_order_number(self) -> int:
        ours = journal.c.zone.in_(["", self.zone]) if self.zone else true()
        order = self._latest(journal.c.kind == DispatchOrder.kind, ours)
        return order.number if isinstance(order, DispatchOrder) else 0

    def page(self, selection: Selection, limit: int, before: int | None = None) -> Page:
        """Newest first, in the order of entry: a step of the clock reorders nothing."""
        rows = self._rows(*_conditions(selection, before), limit=limit + 1)
        following = rows[limit - 1].seq if len(rows) > limit else None
        return Page([_record(row) for row in rows[:limit]], following)

    def scan(self, selection: Selection, before: int | None = None) -> Iterator[tuple[int, Record]]:
        """As `page`, to the end, each with its place. No connection is held between batches."""
        reach = journal.c.seq >= self._first_changed_since(selection.start)
        while rows := self._rows(*_conditions(selection, before), reach, limit=_BATCH):
            yield from ((row.seq, _record(row)) for row in rows)
            before = rows[-1].seq

    def corrections(self, since: Record) -> dict[int, list[int]]:
        """For each order's number, the numbers of the orders after `since` that correct it."""
        start = select(journal.c.seq).where(journal.c.id == since.id).scalar_subquery()
        # The match only spares parsing the rest: quotes in users' text are escaped in the body.
        correcting = ~journal.c.body.contains('"corrects":null')
        rows = self._rows(journal.c.kind == DispatchOrder.kind, journal.c.seq > start, correcting)
        found: dict[int, list[int]] = {}
        for order in map(_record, reversed(rows)):
            if isinstance(order, DispatchOrder) and order.corrects is not None:
                found.setdefault(order.corrects, []).append(order.number)
        return found

    def _first_changed_since(self, start: float | None) -> int:
        """Spares a scan of the last hour the years before it."""
        if start is None:
            return 0
        # Without the `+ 0`, SQLite would walk the whole table in order, and not the index.
        query = select(func.min(journal.c.seq + 0)).where(journal.c.changed_at >= start)
        with self._db.engine.connect() as connection:
            return connection.scalar(query) or 0

    def _latest(self, *conditions: ColumnElement[bool]) -> Record | None:
        return next(map(_record, self._rows(*conditions, limit=1)), None)

    def _rows(self, *conditions: ColumnElement[bool], limit: int | None = None) -> list[Row[Any]]:
        query = select(journal).where(*conditions).order_by(journal.c.seq.desc()).limit(limit)
        with self._db.engine.connect() as connection:
            return list(connection.execute(query))


def _conditions(selection: Selection, before: int | None) -> Iterator[ColumnElement[bool]]:
    kind, broad = selection.kind, selection.broad
    yield journal.c.kind == kind if isinstance(kind, str) else journal.c.kind.in_(kind)
    if selection.stations is not None:
        # Through the stations' index, each batch of a long scan would sort all their records anew.
        station = journal.c.station.concat("") if broad else journal.c.station
        yield station.in_(selection.stations)
        # A hand-over is filed under no station, and names its own among its places.
        places = (f"[{json.dumps(s, ensure_ascii=False)}," for s in selection.stations if s)
        named = (journal.c.body.contains(place, autoescape=True) for place in places)
        yield or_(journal.c.kind != Handover.kind, *named)
    if selection.user is not None:
        # Quotes in users' text are escaped in the body, so only a field can match.
        field = f'"user":{json.dumps(selection.user, ensure_ascii=False)}'
        took_part = journal.c.body.contains(field, autoescape=True)
        yield took_part if broad else journal.c.author == selection.user
    if selection.start is not None:
        yield (journal.c.changed_at if broad else journal.c.at) >= selection.start
    if selection.end is not None:
        yield journal.c.at <= selection.end
    if selection.status is not None:
        yield journal.c.status == selection.status
    if before is not None:
        yield journal.c.seq < before


def _record(row: Row[Any]) -> Record:
    return TYPES[row.kind].model_validate_json(row.body)
