"""Keeps the place in the cycle, and cuts the stream of slices into slots."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from backends.common.counters import Counters
from backends.neva.counters import NevaCount
from backends.neva.options import NevaOptions
from backends.neva.slices import LOST, PERIOD, SIZE, runs

SILENCE = 1.0
"""Seconds without a slice after which the adapter is taken to have stopped."""
_CREDIBLE = 3
"""A shorter run that is far out of turn is noise, and not a slip."""


class Window(NamedTuple):
    """One slot of every sub-channel."""

    cycle: int
    slot: int
    slices: bytes
    at: float
    """When it began, on the steady clock."""


class Cycle:
    """Only the synchronisation gives the place. The slices' count keeps it, through small slips."""

    def __init__(self, options: NevaOptions, counters: Counters) -> None:
        self.heard = -inf
        """When slices last came."""
        self._length, self._slot_length = options.cycle, options.slot
        self._lead, self._slots = options.lead, options.slots
        self._counters = counters
        self._number = 0
        self._tape: bytearray | None = None
        """This cycle's slices so far. None while the place is not known."""
        self._slots_cut = 0
        self._slipped = 0

    def feed(self, data: bytes, now: float) -> Iterator[Window]:
        if now - self.heard > SILENCE:
            self._lose_place()
        stray = len(data)
        for position, run in runs(data):
            stray -= len(run)
            if len(run) >= _CREDIBLE * SIZE:
                self.heard = now
            yield from self._take(position, run, now - stray // SIZE * PERIOD)
        self._counters[NevaCount.BYTES] += stray

    def _take(self, position: int, run: bytes, ended: float) -> Iterator[Window]:
        if self._tape is not None:
            half = self._length // 2
            gap = (position - len(self._tape) // SIZE + half) % self._length - half
            fits = position + len(run) // SIZE <= self._length
            # However they add up, slips never amount to a slot.
            if fits and abs(self._slipped + gap) < self._slot_length // 2:
                yield from self._extend(self._tape, self._mended(gap, run), ended)
                return
            if len(run) < _CREDIBLE * SIZE:
                self._counters[NevaCount.EXTRA_SLICES] += len(run) // SIZE
                return
            self._lose_place()
        if position == 0:
            self._tape = bytearray()
            yield from self._extend(self._tape, run, ended)

    def _mended(self, gap: int, run: bytes) -> bytes:
        if gap >= 0:
            self._slipped += gap
            self._counters[NevaCount.LOST_SLICES] += gap
            return LOST * gap + run
        extra = min(-gap, len(run) // SIZE)
        self._slipped -= extra
        self._counters[NevaCount.EXTRA_SLICES] += extra
        return run[extra * SIZE :]

    def _extend(self, tape: bytearray, run: bytes, ended: float) -> Iterator[Window]:
        tape += run
        while True:
            start = self._lead + self._slots_cut * self._slot_length
            end, count = start + self._slot_length, len(tape) // SIZE
            if self._slots_cut < self._slots and end <= count:
                self._slots_cut += 1
                slices = bytes(tape[start * SIZE : end * SIZE])
                yield Window(
                    self._number, self._slots_cut, slices, ended - (count - start) * PERIOD
                )
            elif count >= self._length:
                del tape[: self._length * SIZE]
                self._begin_next()
            else:
                return

    def _lose_place(self) -> None:
        if self._tape is not None:
            self._counters[NevaCount.CYCLES] += 1
            self._tape = None
            self._begin_next()

    def _begin_next(self) -> None:
        self._number += 1
        self._slots_cut = self._slipped = 0
