"""From a KP's raw bit arrays to named impulses, and back."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from app.railway.names import Names
from app.railway.tables import Array, TsRow, intern_number, numbers
from app.railway.tuples import quick

_NONE = -1
_MOST_BITS = 1 << 15
"""Far beyond any array that is sent. A table that names more has been reported."""


class Bits(NamedTuple):
    """A bit array as an integer: input 0 is the lowest bit. Inputs from `size` up are unknown."""

    value: int = 0
    size: int = 0
    lost: int = 0
    """Inputs below `size` that are unknown too, such as those of a failed block."""


class Inputs(NamedTuple):
    """What a KP sends. `flashing` has one flag for each watched input, in ascending order."""

    main: Bits = Bits()
    flashing: Bits = Bits()
    extra: Bits = Bits()


class Impulses(NamedTuple):
    """Bit i stands for `ImpulseTable.names[i]`. An impulse that is not known is never on."""

    on: int = 0
    known: int = 0


def set_bits(mask: int) -> list[int]:
    """Lowest first. The mask is not negative."""
    found = []
    while mask:
        found.append(highest := mask.bit_length() - 1)
        mask ^= 1 << highest
    found.reverse()
    return found


def name_positions(rows: Sequence[TsRow]) -> dict[str, int]:
    return {name: intern_number(i) for i, name in enumerate(_names_of(rows))}


def _names_of(rows: Sequence[TsRow]) -> list[str]:
    return [name for row in rows for name in (row.name, row.flashing) if name]


class _Wiring:
    """One array's inputs. By bit: the positions of its two impulses, and its flashing flag."""

    __slots__ = ("flag", "flashing", "inverted", "size", "steady")

    def __init__(self, rows: Sequence[TsRow], positions: dict[str, int]) -> None:
        self.size = max((row.bit for row in rows), default=-1) + 1
        unwired = numbers(max([len(rows), *positions.values()]), [_NONE])
        self.steady, self.flashing, self.flag = (
            unwired * min(self.size, _MOST_BITS) for _ in range(3)
        )
        self.inverted = 0
        for row in rows:
            if 0 <= row.bit < _MOST_BITS:
                self.steady[row.bit] = positions.get(row.name, _NONE)
                self.flashing[row.bit] = positions.get(row.flashing, _NONE)
                self.inverted |= row.inverted << row.bit

    def read(self, bit: int, bits: Bits, flags: Bits, on: int, known: int) -> tuple[int, int]:
        if bit >= len(self.steady):
            return on, known
        steady = 1 << at if (at := self.steady[bit]) != _NONE else 0
        flashing = 1 << at if (at := self.flashing[bit]) != _NONE else 0
        both, flag = steady | flashing, self.flag[bit]
        if was_on := on & both:
            on ^= was_on
        if bit >= bits.size or bits.lost >> bit & 1 or flag >= flags.size:
            return on, known & ~both
        if flag != _NONE and flags.value >> flag & 1:
            on |= flashing
        elif (bits.value >> bit ^ self.inverted >> bit) & 1:
            on |= steady
        # The same object is quicker to compare, and the archive's queue shares it.
        return on, known if known & both == both else known | both

    def levels(self, on: Collection[int]) -> int:
        return sum(1 << bit for bit, position in enumerate(self.steady) if position in on)


class ImpulseTable:
    """A TS table, indexed for decoding. It keeps no object for each row: there are too many.

    The order of `names` is part of the archive's format: rows as listed, steady name first.
    """

    def __init__(self, rows: Sequence[TsRow]) -> None:
        self.names = Names(_names_of(rows))
        positions = name_positions(rows)
        self._main = _Wiring([row for row in rows if row.array is Array.MAIN], positions)
        self._extra = _Wiring([row for row in rows if row.array is Array.EXTRA], positions)
        watched = (bit for bit, at in enumerate(self._main.flashing) if at != _NONE)
        self._watched = numbers(_MOST_BITS - 1, watched)
        """By flag, the bit of its input."""
        for flag, bit in enumerate(self._watched):
            self._main.flag[bit] = flag
        self.main_size = self._main.size
        self.flashing_size = len(self._watched)
        self.extra_size = self._extra.size

    @cached_property
    def index(self) -> dict[str, int]:
        """Ten times the size of all the rest. For a name or two, `names.position` will do."""
        return {name: intern_number(i) for i, name in enumerate(self.names)}

    def named(self, mask: int) -> list[str]:
        return self.names.at(set_bits(mask))

    def mask(self, names: Collection[str]) -> int:
        return sum(1 << self.index[name] for name in set(names))

    def decode(self, inputs: Inputs) -> Impulses:
        return self.advance(Impulses(), Inputs(), inputs)

    def advance(self, impulses: Impulses, before: Inputs, after: Inputs) -> Impulses:
        """The impulses of `after`, given those of `before`. Only changed inputs are read."""
        on, known = impulses
        main, flags, extra = after
        changed = _difference(before.main, main)
        if flags != before.flashing:
            for flag in set_bits(_difference(before.flashing, flags)):
                if flag < self.flashing_size:
                    changed |= 1 << self._watched[flag]
        for bit in set_bits(changed):
            on, known = self._main.read(bit, main, flags, on, known)
        if extra != before.extra:
            for bit in set_bits(_difference(before.extra, extra)):
                on, known = self._extra.read(bit, extra, flags, on, known)
        return quick(Impulses, (on, known))

    def encode(self, on: Collection[str], *, lit: bool = True) -> Inputs:
        """What a KP would send. `lit` is the phase that flashing inputs are caught in."""
        index = self.index
        positions = {index[name] for name in on if name in index}
        main, flags = self._main.levels(positions), 0
        for flag, bit in enumerate(self._watched):
            if self._main.flashing[bit] in positions:
                flags |= 1 << flag
                main = main & ~(1 << bit) | lit << bit
        return Inputs(
            Bits(main ^ self._main.inverted, self.main_size),
            Bits(flags, self.flashing_size),
            Bits(self._extra.levels(positions) ^ self._extra.inverted, self.extra_size),
        )


def _difference(old: Bits, new: Bits) -> int:
    if old.size == new.size and old.lost == new.lost:
        return old.value ^ new.value
    resized = ((1 << old.size) - 1) ^ ((1 << new.size) - 1)
    return old.value ^ new.value | old.lost ^ new.lost | resized
