"""Deletes what is too old, and then the oldest of the rest while the database is too large."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import (
    ColumnElement,
    Select,
    Table,
    and_,
    delete,
    exists,
    func,
    select,
    tuple_,
    union_all,
    update,
)

from app.control.audit import AuditEntry
from app.control.orders import DispatchOrder
from app.storage import feed, space
from app.storage.archive.blocks import to_ms
from app.storage.database import Database
from app.storage.schema import (
    archive_blocks,
    archive_runs,
    archive_tail,
    journal,
    project_versions,
    sign_ins,
    train_events,
    train_feed,
    train_steps,
    trains,
)

DAY = 86_400.0
MEGABYTE = 1 << 20
ALWAYS_KEPT = DAY
"""Whatever the size: a repeated request must be recognised, and the last shift looked into."""
_BATCH = 200
_HEADROOM = 0.9
"""The share of the size limit that is left in use, so that the next purge need not cut again."""

_DELETABLE = and_(~journal.c.open, journal.c.kind.not_in([DispatchOrder.kind, AuditEntry.kind]))


class Limits(NamedTuple):
    """Zero turns a limit off."""

    archive_days: int = 90
    journal_days: int = 400
    megabytes: int = 10_240


@dataclass(slots=True)
class Outcome:
    at: float
    blocks: int = 0
    entries: int = 0
    versions: int = 0
    freed: int = 0
    """Bytes."""
    cut_at: float | None = None
    """Set if the size limit took what was younger than the age limits: all before this time."""
    too_large: bool = False
    """What must be kept exceeds the size limit."""


class Purge:
    """One pass. Each step is a short transaction, so that other writers get their turn."""

    def __init__(self, db: Database, limits: Limits, now: float, running_version: int) -> None:
        self.outcome = Outcome(now)
        self._db = db
        self._limits = limits
        self._now = now
        self._running_version = running_version

    def steps(self) -> Iterator[None]:
        before = space.used(self._db)
        if days := self._limits.archive_days:
            yield from self._archive(self._now - days * DAY)
        if days := self._limits.journal_days:
            yield from self._journals(self._now - days * DAY)
        limit = self._limits.megabytes * MEGABYTE
        if limit and space.used(self._db) > limit:
            yield from self._shrink(limit * _HEADROOM)
            self.outcome.too_large = space.used(self._db) > limit
        self.outcome.freed = max(0, before - space.used(self._db))
        yield from space.give_back(self._db)

    def _shrink(self, target: float) -> Iterator[None]:
        outcome, floor = self.outcome, self._now - ALWAYS_KEPT
        horizon = self._oldest()
        while horizon < floor and space.used(self._db) > target:
            horizon = min(floor, horizon + max(3600, (floor - horizon) / 50))
            deleted = outcome.blocks + outcome.entries
            yield from self._archive(horizon)
            yield from self._journals(horizon)
            if outcome.blocks + outcome.entries > deleted:
                outcome.cut_at = horizon

    def _oldest(self) -> float:
        firsts = (
            select(func.min(archive_runs.c.start_ms) / 1000),
            select(func.min(journal.c.changed_at)).where(_DELETABLE),
            select(func.min(sign_ins.c.at)),
            select(func.min(trains.c.last_at)),
        )
        with self._db.engine.connect() as connection:
            times = [connection.scalar(first) for first in firsts]
        return min((float(at) for at in times if at is not None), default=self._now)

    def _archive(self, before: float) -> Iterator[None]:
        """A block that reaches the limit stays whole: its key frame is the state that follows."""
        ms, runs = to_ms(before), archive_runs.c
        # A zone's newest run is its writer's, however long that has failed to extend it.
        newest = select(func.max(runs.id)).group_by(runs.zone).correlate(None)
        over = and_(func.coalesce(runs.end_ms, runs.start_ms) < ms, runs.id.not_in(newest))
        left_by_crash = archive_tail.c.run_id.in_(select(runs.id).where(over))
        for table, old in (
            (archive_blocks, archive_blocks.c.end_ms < ms),
            (archive_tail, left_by_crash),
        ):
            for count in self._delete(table, old):
                self.outcome.blocks += count
                yield
        for _ in self._delete(archive_runs, over):
            yield
        for _ in self._delete(train_steps, train_steps.c.train.in_(_gone(before))):
            yield
        self._move_starts(ms)
        yield

    def _move_starts(self, ms: int) -> None:
        """A run that has lost its first blocks begins with the earliest that it has left."""
        with self._db.engine.connect() as connection:
            runs = connection.execute(
                select(archive_runs).where(archive_runs.c.start_ms < ms)
            ).all()
        for run in runs:
            tables = (archive_blocks, archive_tail)
            starts = union_all(*(select(t.c.start_ms).where(t.c.run_id == run.id) for t in tables))
            with self._db.engine.begin() as connection:
                first = connection.scalar(select(func.min(starts.subquery().c.start_ms)))
                if first is not None and first > run.start_ms:
                    this = archive_runs.c.id == run.id
                    connection.execute(update(archive_runs).where(this).values(start_ms=first))

    def _journals(self, before: float) -> Iterator[None]:
        for table, old in (
            (journal, and_(_DELETABLE, journal.c.changed_at < before)),
            (sign_ins, sign_ins.c.at < before),
            (train_feed, feed.expired(before)),
            (train_events, train_events.c.train.in_(_gone(before))),
            (train_steps, train_steps.c.train.in_(_gone(before))),
            (trains, trains.c.id.in_(_gone(before))),
        ):
            for count in self._delete(table, old):
                self.outcome.entries += count
                yield
        number = project_versions.c.number
        in_force = select(func.max(number)).where(project_versions.c.at < before).correlate(None)
        unneeded = and_(
            number < in_force.scalar_subquery(),
            number != self._running_version,
            *(~exists().where(t.c.version == number) for t in (archive_tail, archive_blocks)),
        )
        for count in self._delete(project_versions, unneeded):
            self.outcome.versions += count
            yield

    def _delete(self, table: Table, condition: ColumnElement[bool]) -> Iterator[int]:
        """Rows are sought by a reader, so the lock is held only for deleting them."""
        key = list(table.primary_key)
        while True:
            with self._db.engine.connect() as connection:
                rows = connection.execute(select(*key).where(condition).limit(_BATCH)).all()
            if not rows:
                return
            chosen = and_(tuple_(*key).in_(rows), key[0].in_({row[0] for row in rows}))
            with self._db.engine.begin() as connection:
                count = connection.execute(delete(table).where(chosen, condition)).rowcount
            yield count


def _gone(before: float) -> Select[tuple[str]]:
    """A train is kept or deleted whole, and never while it is on the section."""
    left = and_(trains.c.state.is_(None), trains.c.last_at < before)
    return select(trains.c.id).where(left).correlate(None)
