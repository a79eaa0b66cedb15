"""Trains: who they are, what they have done, and where they were."""

import json
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from sqlalchemy import (
    ColumnElement,
    Connection,
    Row,
    and_,
    bindparam,
    func,
    insert,
    or_,
    select,
    update,
)

from app.storage.bulk import Bulk
from app.storage.database import Database
from app.storage.feed import announce
from app.storage.schema import train_events, train_steps, trains
from app.storage.spool import Spool
from app.traffic.trains import EventKind, Spot, Train, TrainEvent

_TRAIN = TypeAdapter(Train)
_POSITION = TypeAdapter(tuple[tuple[Spot, ...], Spot | None, bool, float | None])
_LAST_EVENT = select(func.coalesce(func.max(train_events.c.seq), 0))
_NAMES = select(*trains.c["id", "number", "temporary", "day"]).where(
    trains.c.id.in_(bindparam("ids", expanding=True))
)
_AT_A_TIME = 100
_UPDATE = update(trains).where(trains.c.id == bindparam("train"))
_MOVE = Bulk(_UPDATE, "train", "last_at", "state")
_ADD_STEPS = Bulk(insert(train_steps), "train", "at", "position")
_ADD_EVENTS = Bulk(insert(train_events), *TrainEvent._fields)
_KINDS = {kind.value: kind for kind in EventKind}


class StoredEvent(NamedTuple):
    """A row of `train_events`, with its train's present number."""

    seq: int
    """Rises in the order of commits, and is never used again."""
    train: str
    station: str
    kind: EventKind
    at: float
    """As it was tracked. A correction leaves it alone."""
    track: str
    came_by: str
    leaves_by: str
    corrected_to: float | None
    corrected_by: str
    corrected_at: float | None
    corrected_why: str
    delay_reason: str
    number: str
    temporary: bool
    day: date | None

    @property
    def time(self) -> float:
        return self.at if self.corrected_to is None else self.corrected_to


class Step(NamedTuple):
    """A train as it was from that moment on. No spots mean that it is gone."""

    at: float
    train: Train


class Batch(NamedTuple):
    zone: str
    steps: list[Step]
    events: list[TrainEvent]


FORM = TypeAdapter(Batch)


class Trains:
    def __init__(self, db: Database) -> None:
        self.zone = ""
        self.spool: Spool[Batch] | None = None
        self._db = db

    def save(self, steps: Sequence[Step], events: Sequence[TrainEvent]) -> None:
        """All or nothing. An event's train has a step here or in an earlier batch."""
        batch = Batch(self.zone, list(steps), list(events))
        if self.spool:
            self.spool.put(batch)
            return
        # One writer at a time, so that no event is committed behind a reader's cursor.
        with self._db.exclusive() as connection:
            write(connection, batch)

    def events(
        self, start: float, end: float, stations: Collection[str] | None = None
    ) -> list[StoredEvent]:
        """Those whose `time` is in the interval, ends included, in the order of that time."""
        c = train_events.c
        tracked = and_(c.at.between(start, end), func.coalesce(c.corrected_to, c.at) == c.at)
        found = self._events(or_(tracked, c.corrected_to.between(start, end)), stations)
        return sorted(found, key=lambda event: (event.time, event.seq))

    def events_of(self, train: str) -> list[StoredEvent]:
        found = self._events(train_events.c.train == train, None)
        return sorted(found, key=lambda event: (event.time, event.seq))

    def present(self) -> list[Step]:
        """The trains that were on the section when the last batch was written."""
        query = select(trains.c.last_at, trains.c.state).where(trains.c.state.is_not(None))
        with self._db.engine.connect() as connection:
            return [Step(at, _TRAIN.validate_json(s)) for at, s in connection.execute(query)]

    def last_temporary(self) -> str:
        ours = select(trains.c.number).where(trains.c.temporary, trains.c.zone == self.zone)
        query = ours.order_by(trains.c.first_at.desc())
        with self._db.engine.connect() as connection:
            return connection.scalar(query.limit(1)) or ""

    def positions(self, at: float) -> list[Train]:
        """Where the trains were at that instant, under their present numbers."""
        return [train for _, train in self.steps(at, at) if train.spots]

    def steps(self, start: float, end: float) -> list[Step]:
        """Each train's last step up to `start`, and all that follow until `end`, oldest first."""
        step, earlier = train_steps.c, train_steps.alias().c
        last = select(func.max(earlier.at)).where(earlier.train == trains.c.id, earlier.at <= start)
        since = func.coalesce(last.correlate(trains).scalar_subquery(), start)
        about = or_(trains.c.last_at >= start, trains.c.state.is_not(None))
        query = (
            select(step.at, step.position, *trains.c["id", "number", "temporary", "day"])
            .join_from(trains, train_steps, step.train == trains.c.id)
            .where(about, trains.c.first_at <= end, step.at.between(since, end))
        )
        with self._db.engine.connect() as connection:
            rows = connection.execute(query.add_columns(step.seq)).all()
        rows = sorted(rows, key=lambda row: (row.at, row.seq))
        opening = {row.id: row for row in rows if row.at <= start}
        return [_step(row) for row in (*opening.values(), *(r for r in rows if r.at > start))]

    def _events(
        self, which: ColumnElement[bool], stations: Collection[str] | None
    ) -> list[StoredEvent]:
        query = (
            select(train_events, *trains.c["number", "temporary", "day"])
            .join_from(train_events, trains, train_events.c.train == trains.c.id)
            .where(which)
        )
        if stations is not None:
            query = query.where(train_events.c.station.in_(stations))
        with self._db.engine.connect() as connection:
            rows = connection.execute(query).all()
        return [StoredEvent._make((*row[:3], _KINDS[row[3]], *row[4:])) for row in rows]


def write(connection: Connection, batch: Batch, superseded: float | None = None) -> None:
    """Of a server that has lost the lease, only the past before its successor's is kept."""
    zone, steps, events = batch
    if superseded is not None:
        steps = [step for step in steps if step.at < superseded]
        events = [event for event in events if event.at < superseded]
    renamed = _write_trains(connection, zone, steps, current=superseded is None)
    _ADD_STEPS.run(connection, ((train.id, at, _position(train)) for at, train in steps))
    # Two questions, since one with an `or` would read the whole table.
    news = [train_events.c.train.in_(renamed)] if renamed else []
    if events:
        news.append(train_events.c.seq > connection.execute(_LAST_EVENT).scalar_one())
        _ADD_EVENTS.run(connection, ((*e[:2], e.kind.value, *e[3:]) for e in events))
    for which in news:
        announce(connection, which, max([s.at for s in steps] + [e.at for e in events]))


def _write_trains(
    connection: Connection, zone: str, steps: list[Step], *, current: bool
) -> list[str]:
    """Each as its last step has it. Gives those whose stored number differs."""
    last = {step.train.id: step for step in steps}
    stored = _names_of(connection, list(last))
    unlike = {
        t.id: t for _, t in last.values() if (t.id, t.number, t.temporary, t.day) not in stored
    }
    renamed = [key for key, *_ in stored if key in unlike] if unlike else []
    if new := unlike.keys() - renamed:
        first = {step.train.id: step.at for step in reversed(steps)}
        rows = [
            _naming(t) | {"id": t.id, "zone": zone, "first_at": first[t.id], "last_at": at}
            for at, t in last.values()
            if t.id in new
        ]
        connection.execute(insert(trains), rows)
    if current:
        if renamed:
            connection.execute(_UPDATE, [_naming(unlike[key]) | {"train": key} for key in renamed])
        _MOVE.run(connection, ((t.id, at, _state(t)) for at, t in last.values()))
    return renamed


def _names_of(connection: Connection, ids: list[str]) -> set[tuple[Any, ...]]:
    """By the hundred: the drivers keep a statement for each length of list that they have seen."""
    lots = (ids[start : start + _AT_A_TIME] for start in range(0, len(ids), _AT_A_TIME))
    return {tuple(row) for lot in lots for row in connection.execute(_NAMES, {"ids": lot}).all()}


def _naming(train: Train) -> dict[str, object]:
    return {"number": train.number, "temporary": train.temporary, "day": train.day}


def _state(train: Train) -> str | None:
    return _TRAIN.serializer.to_json(train).decode() if train.spots else None


def _position(train: Train) -> str | None:
    values = train.spots, train.behind, train.sure, train.delay
    return _POSITION.serializer.to_json(values).decode() if train.spots else None


def _step(row: Row[Any]) -> Step:
    train = Train(row.id, row.number, row.temporary, (), day=row.day)
    if row.position:
        spots, behind, train.sure, train.delay = json.loads(row.position)
        train.spots, train.behind = tuple(map(Spot._make, spots)), behind and Spot._make(behind)
    return Step(row.at, train)
