"""A run is a stretch of unbroken recording in which time only goes forward."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from app.railway.impulses import Impulses
from app.storage.archive.blocks import BlockEncoder
from app.storage.archive.instalments import Instalment, Piece

# Large enough to make key frames cheap, small enough to decode in a millisecond or two.
BLOCK_SIZE = 8000


class State(NamedTuple):
    version: int
    impulses: Impulses | None
    simulated: bool = False


@dataclass(eq=False, slots=True)
class _Block:
    station: str
    number: int
    version: int
    start_ms: int
    encoder: BlockEncoder
    end_ms: int | None = None
    saved: int = 0
    """Bytes."""

    def takes(self, state: State) -> bool:
        alike = self.version == state.version and self.encoder.simulated == state.simulated
        return alike and len(self.encoder.data) < BLOCK_SIZE

    def unsaved(self) -> Piece:
        offset = self.saved if self.end_ms is None else 0
        place = self.station, self.start_ms, self.number
        return Piece(*place, self.version, self.end_ms, offset, bytes(self.encoder.data[offset:]))


class Run:
    """Collects changes in memory until they are saved. A failed save may simply be repeated."""

    def __init__(self, start_ms: int, zone: str, *, overlaps: bool = False) -> None:
        self.end_ms = self._start_ms = start_ms
        self._key, self._zone = secrets.token_hex(8), zone
        self._overlaps = overlaps
        self._saved_end_ms: int | None = None
        self._open: dict[str, _Block] = {}
        self._unsaved: set[_Block] = set()

    def extend(self, ms: int) -> None:
        if ms > self.end_ms:
            self.end_ms = ms

    def add(self, station: str, state: State) -> None:
        """Record a station's state from the present end of the run."""
        block = self._open.get(station)
        if state.impulses is not None and not (block and block.takes(state)):
            number = 0
            if block:
                self._seal(block, self.end_ms - 1)
                number = block.number + 1
            encoder = BlockEncoder(self.end_ms, state.simulated)
            block = _Block(station, number, state.version, self.end_ms, encoder)
            self._open[station] = block
        if block:
            block.encoder.add(self.end_ms, state.impulses)
            self._unsaved.add(block)

    def finish(self) -> None:
        for block in self._open.values():
            self._seal(block, self.end_ms)
        self._open.clear()

    def save(self, write: Callable[[Instalment], None]) -> None:
        if not self._unsaved and self._saved_end_ms == self.end_ms:
            return
        pieces = [block.unsaved() for block in self._unsaved]
        span = self._start_ms, self.end_ms
        write(Instalment(self._key, self._zone, *span, pieces, self._overlaps))
        for block in self._unsaved:
            block.saved = len(block.encoder.data)
        self._unsaved.clear()
        self._saved_end_ms = self.end_ms

    def _seal(self, block: _Block, end_ms: int) -> None:
        block.end_ms = end_ms
        self._unsaved.add(block)
