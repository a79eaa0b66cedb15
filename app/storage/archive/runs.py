"""A run is a stretch of unbroken recording in which time only goes forward."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection, Engine, Table, bindparam, delete, insert, update

from app.railway.impulses import Impulses
from app.storage.archive.blocks import BlockEncoder
from app.storage.schema import archive_blocks, archive_runs, archive_tail

# Large enough to make key frames cheap, small enough to decode in a millisecond or two.
BLOCK_SIZE = 8000

_BLOCK_KEY = ("run_id", "station", "start_ms", "number")
_DELETE = {
    table: delete(table).where(*(table.c[name] == bindparam(name) for name in _BLOCK_KEY))
    for table in (archive_tail, archive_blocks)
}
_EXTEND = update(archive_runs).where(archive_runs.c.id == bindparam("run_id"))


class State(NamedTuple):
    version: int
    impulses: Impulses | None


@dataclass(eq=False, slots=True)
class _Block:
    station: str
    number: int
    version: int
    start_ms: int
    encoder: BlockEncoder
    end_ms: int | None = None


class Run:
    """Collects changes in memory until they are saved. A failed save may simply be repeated."""

    def __init__(self, start_ms: int) -> None:
        self.end_ms = self._start_ms = start_ms
        self._id: int | None = None
        self._saved_end_ms: int | None = None
        self._open: dict[str, _Block] = {}
        self._unsaved: set[_Block] = set()

    def extend(self, ms: int) -> None:
        self.end_ms = max(self.end_ms, ms)

    def add(self, station: str, state: State) -> None:
        """Record a station's state from the present end of the run."""
        block = self._open.get(station)
        if state.impulses is not None and (
            block is None or block.version != state.version or len(block.encoder.data) >= BLOCK_SIZE
        ):
            number = 0
            if block:
                self._seal(block, self.end_ms - 1)
                number = block.number + 1
            block = _Block(station, number, state.version, self.end_ms, BlockEncoder(self.end_ms))
            self._open[station] = block
        if block:
            block.encoder.add(self.end_ms, state.impulses)
            self._unsaved.add(block)

    def finish(self) -> None:
        for block in self._open.values():
            self._seal(block, self.end_ms)
        self._open.clear()

    def save(self, engine: Engine) -> None:
        if not self._unsaved and self._saved_end_ms == self.end_ms:
            return
        if self._id is None:
            # Readers pass over a run that has no end yet.
            opening = insert(archive_runs).values(start_ms=self._start_ms)
            with engine.begin() as connection:
                run_id = connection.scalar(opening.returning(archive_runs.c.id))
            self._id = run_id
        growing = [block for block in self._unsaved if block.end_ms is None]
        sealed = [block for block in self._unsaved if block.end_ms is not None]
        with engine.begin() as connection:
            connection.execute(_EXTEND, {"run_id": self._id, "end_ms": self.end_ms})
            self._replace(connection, archive_tail, list(self._unsaved), growing)
            self._replace(connection, archive_blocks, sealed, sealed)
        self._unsaved.clear()
        self._saved_end_ms = self.end_ms

    def _seal(self, block: _Block, end_ms: int) -> None:
        block.end_ms = end_ms
        self._unsaved.add(block)

    def _replace(
        self, connection: Connection, table: Table, old: list[_Block], new: list[_Block]
    ) -> None:
        if old:
            connection.execute(_DELETE[table], [self._key(block) for block in old])
        if new:
            connection.execute(insert(table), [self._row(block) for block in new])

    def _key(self, block: _Block) -> dict[str, object]:
        values = (self._id, block.station, block.start_ms, block.number)
        return dict(zip(_BLOCK_KEY, values, strict=True))

    def _row(self, block: _Block) -> dict[str, object]:
        data = bytes(block.encoder.data)
        return {**self._key(block), "end_ms": block.end_ms, "version": block.version, "data": data}
