"""The archive as states and gaps. No connection is held while a caller works on a frame."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from sqlalchemy import (
    Executable,
    LargeBinary,
    Row,
    Select,
    bindparam,
    exists,
    func,
    or_,
    select,
    tuple_,
    union_all,
)

from app.railway.impulses import Impulses
from app.storage.archive.blocks import SIMULATED, decode, to_ms
from app.storage.archive.recent import Ending
from app.storage.archive.runs import State
from app.storage.database import Database
from app.storage.schema import archive_blocks, archive_runs, archive_tail

NO_VERSION = 0


class Frame(NamedTuple):
    """A station from `at` until the next frame. A gap has no impulses, and `NO_VERSION`."""

    at: float
    version: int
    impulses: Impulses | None
    simulated: bool = False


class Span(NamedTuple):
    start: float
    end: float


class Place(NamedTuple):
    """Where reading can go on from. A time alone would not do: the clock may show it twice."""

    run: int
    ms: int


_Record = tuple[int, State]
_UNRECORDED = State(NO_VERSION, None)


def _nearest_block(*, backward: bool) -> Executable:
    """One statement for both tables, so that a block cannot slip from one to the other unseen."""

    def nearest(query: Select[Any]) -> Select[Any]:
        place = (query.selected_columns.start_ms, query.selected_columns.number)
        return query.order_by(*(c.desc() if backward else c for c in place)).limit(1)

    candidates = []
    for table in (archive_blocks, archive_tail):
        query = select(table).where(
            table.c.run_id == bindparam("run_id"),
            table.c.station == bindparam("station"),
            table.c.start_ms <= bindparam("ms")
            if backward
            else tuple_(table.c.start_ms, table.c.number)
            > tuple_(bindparam("ms", type_=table.c.start_ms.type), bindparam("number")),
        )
        candidates.append(select(nearest(query).subquery()))
    return nearest(select(union_all(*candidates).subquery()))


_BLOCK_AT = _nearest_block(backward=True)
_BLOCK_AFTER = _nearest_block(backward=False)
# Zones record side by side, each its own stations.
COVERS = or_(
    archive_runs.c.zone == "",
    *(
        exists().where(table.c.run_id == archive_runs.c.id, table.c.station == bindparam("station"))
        for table in (archive_tail, archive_blocks)
    ),
)
_TURN = func.coalesce(archive_runs.c.precedes, archive_runs.c.id).label("turn")
_RUNS = (
    select(archive_runs, _TURN)
    .where(COVERS)
    .where(archive_runs.c.end_ms >= bindparam("start"), archive_runs.c.start_ms <= bindparam("end"))
    .order_by(_TURN, archive_runs.c.start_ms)
)
_SPAN = select(
    func.min(archive_runs.c.start_ms).label("first"), func.max(archive_runs.c.end_ms).label("last")
).where(archive_runs.c.end_ms.is_not(None))


class ArchiveReader:
    def __init__(self, db: Database) -> None:
        self._db = db

    def span(self) -> Span | None:
        """From the earliest to the latest recorded instant, gaps included."""
        row = self._rows(_SPAN)[0]
        return None if row.first is None else Span(row.first / 1000, row.last / 1000)

    def ending(self, zone: str) -> Ending | None:
        """Where that zone's last run stops. After the clock was set back, others reach further."""
        runs = archive_runs.c
        ends = select(runs.end_ms).where(runs.zone == zone, runs.end_ms.is_not(None))
        found = self._rows(ends.order_by(_TURN.desc(), runs.start_ms.desc()).limit(1))
        if not found:
            return None
        last = found[0].end_ms

        def impulses(station: str) -> Impulses | None:
            frame = self.state_at(station, last / 1000)
            return frame.impulses if frame else None

        return Ending(last / 1000, impulses)

    def state_at(self, station: str, at: float) -> Frame | None:
        """None in a gap. Of a time that the clock has shown twice, the later pass is given."""
        ms = to_ms(at)
        runs = self._rows(_RUNS, station=station, start=ms, end=ms)
        if not runs:
            return None
        _, state = next(self._within_run(runs[-1], station, ms, ms))
        return None if state.impulses is None else Frame(ms / 1000, *state)

    def any_simulated(self, stations: Collection[str], start: float, end: float) -> bool:
        """Whether a block of simulated data reaches into the interval. None is decoded."""
        runs, first, last = archive_runs.c, to_ms(start), to_ms(end)
        within = select(runs.id).where(runs.end_ms >= first, runs.start_ms <= last)
        marked = (
            exists().where(
                table.c.run_id.in_(within),
                table.c.station.in_(stations),
                table.c.start_ms <= last,
                func.coalesce(table.c.end_ms, last) >= first,
                func.substr(table.c.data, 1, 1, type_=LargeBinary) == SIMULATED,
            )
            for table in (archive_tail, archive_blocks)
        )
        return bool(self._rows(select(or_(*marked)))[0][0])

    def frames(self, station: str, start: float, end: float) -> Iterator[Frame]:
        """The state at `start`, then each change up to and including `end`, as they happened.

        `at` goes back only where the clock was set back.
        """
        return (frame for _, frame in self.placed_frames(station, start, end))

    def placed_frames(
        self, station: str, start: float, end: float, resume: Place | None = None
    ) -> Iterator[tuple[Place, Frame]]:
        """With the place of a frame that is no gap as `resume`, it begins with the state there."""
        first, last = _bounds(start, end)
        run, ms = resume or Place(0, first)
        within = Place(run, min(max(ms, first), last))
        return _changes(self._across_runs(station, first, last, within))

    def shown_frames(self, station: str, start: float, end: float) -> Iterator[Frame]:
        """Like `frames`, but only ever forward: each instant is as `state_at` gives it."""
        return (frame for _, frame in _changes(self._latest_passes(station, *_bounds(start, end))))

    def _latest_passes(self, station: str, start: int, end: int) -> Iterator[tuple[int, _Record]]:
        runs = self._rows(_RUNS, station=station, start=start, end=end)[::-1]
        edges = {ms for run in runs for ms in (run.start_ms, run.end_ms + 1) if start < ms <= end}
        for since, following in pairwise([start, *sorted(edges), end + 1]):
            if run := next((r for r in runs if r.start_ms <= since <= r.end_ms), None):
                yield from (
                    (run.turn, r) for r in self._within_run(run, station, since, following - 1)
                )
            else:
                yield 0, _gap(since)

    def _across_runs(
        self, station: str, start: int, end: int, resume: Place
    ) -> Iterator[tuple[int, _Record]]:
        run_id, unrecorded = resume
        for run in self._rows(_RUNS, station=station, start=start, end=end):
            since = max(start, resume.ms) if run.turn == resume.run else start
            until = min(end, run.end_ms)
            if run.turn < resume.run or since > until:
                continue
            if run.start_ms > unrecorded:
                yield run_id, _gap(unrecorded)
            run_id, unrecorded = run.turn, until + 1
            for record in self._within_run(run, station, since, until):
                yield run_id, record
        if unrecorded <= end:
            yield run_id, _gap(unrecorded)

    def _within_run(self, run: Row[Any], station: str, start: int, end: int) -> Iterator[_Record]:
        records = self._from_key_frame(run.id, station, start, end)
        state, following = _gap(start), None
        for record in records:
            if record[0] > start:
                following = record
                break
            state = record
        if run.start_ms <= start:
            yield start, state[1]
        elif following is None or following[0] > run.start_ms:
            yield _gap(run.start_ms)
        if following:
            yield following
            yield from records

    def _from_key_frame(self, run_id: int, station: str, start: int, end: int) -> Iterator[_Record]:
        key = {"run_id": run_id, "station": station}
        found = self._rows(_BLOCK_AT, **key, ms=start)
        found = found or self._rows(_BLOCK_AFTER, **key, ms=start, number=-1)
        while found and found[0].start_ms <= end:
            block = found[0]
            version, simulated = block.version, block.data.startswith(SIMULATED)
            for ms, impulses in decode(block.data, block.start_ms):
                if ms > end:
                    return
                yield _gap(ms) if impulses is None else (ms, State(version, impulses, simulated))
            if block.end_ms is None or block.end_ms >= end:
                return
            found = self._rows(_BLOCK_AFTER, **key, ms=block.start_ms, number=block.number)
            if not found or found[0].start_ms > block.end_ms + 1:
                yield _gap(block.end_ms + 1)  # The next block has been deleted.

    def _rows(self, query: Executable, **values: object) -> list[Row[Any]]:
        with self._db.engine.connect() as connection:
            return list(connection.execute(query, values))


def _bounds(start: float, end: float) -> tuple[int, int]:
    if not start <= end:
        raise ValueError("The interval ends before it starts.")
    return to_ms(start), to_ms(end)


def _gap(ms: int) -> _Record:
    return ms, _UNRECORDED


def _changes(records: Iterator[tuple[int, _Record]]) -> Iterator[tuple[Place, Frame]]:
    last = None
    for run, (ms, state) in records:
        if state != last:
            last = state
            yield Place(run, ms), Frame(ms / 1000, *state)
