"""From a KP's raw bit arrays to named impulses, and back."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from app.railway.tables import Array, TsRow, intern_number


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


def set_bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class ImpulseTable:
    """A TS table, indexed for decoding.

    The order of `names` is part of the archive's format: rows as listed, steady name first.
    """

    def __init__(self, rows: Sequence[TsRow]) -> None:
        self.names = tuple(name for row in rows for name in (row.name, row.flashing) if name)
        self.index = {name: intern_number(i) for i, name in enumerate(self.names)}
        watched = sorted(row.bit for row in rows if row.flashing and row.array is Array.MAIN)
        self._flags = {bit: intern_number(flag) for flag, bit in enumerate(watched)}
        self._main = {row.bit: row for row in rows if row.array is Array.MAIN}
        self._extra = {row.bit: row for row in rows if row.array is Array.EXTRA}
        self._watched = {flag: self._main[bit] for bit, flag in self._flags.items()}
        self.main_size = max(self._main, default=-1) + 1
        self.flashing_size = len(watched)
        self.extra_size = max(self._extra, default=-1) + 1

    def named(self, mask: int) -> list[str]:
        return [self.names[position] for position in set_bits(mask)]

    def mask(self, names: Collection[str]) -> int:
        return sum(1 << self.index[name] for name in set(names))

    def decode(self, inputs: Inputs) -> Impulses:
        return self.advance(Impulses(), Inputs(), inputs)

    def advance(self, impulses: Impulses, before: Inputs, after: Inputs) -> Impulses:
        """The impulses of `after`, given those of `before`. Only changed inputs are read."""
        on, known = impulses
        for rows, old, new in zip(
            (self._main, self._watched, self._extra), before, after, strict=True
        ):
            if old == new:
                continue
            resized = ((1 << old.size) - 1) ^ ((1 << new.size) - 1)
            for bit in set_bits(old.value ^ new.value | old.lost ^ new.lost | resized):
                if row := rows.get(bit):
                    on, known = self._read(row, after, on, known)
        return Impulses(on, known)

    def encode(self, on: Collection[str], *, lit: bool = True) -> Inputs:
        """What a KP would send. `lit` is the phase that flashing inputs are caught in."""
        arrays = {Array.MAIN: 0, Array.EXTRA: 0}
        flags = 0
        for row in (*self._main.values(), *self._extra.values()):
            level, flag = row.name in on, self._flag(row)
            if flag is not None and row.flashing in on:
                flags |= 1 << flag
                level = lit
            arrays[row.array] |= (level != row.inverted) << row.bit
        return Inputs(
            Bits(arrays[Array.MAIN], self.main_size),
            Bits(flags, self.flashing_size),
            Bits(arrays[Array.EXTRA], self.extra_size),
        )

    def _flag(self, row: TsRow) -> int | None:
        return self._flags.get(row.bit) if row.array is Array.MAIN else None

    def _read(self, row: TsRow, inputs: Inputs, on: int, known: int) -> tuple[int, int]:
        steady = 1 << self.index[row.name] if row.name else 0
        flashing = 1 << self.index[row.flashing] if row.flashing else 0
        both, flag = steady | flashing, self._flag(row)
        on &= ~both
        array = inputs.main if row.array is Array.MAIN else inputs.extra
        unread = row.bit >= array.size or array.lost >> row.bit & 1
        if unread or (flag is not None and flag >= inputs.flashing.size):
            return on, known & ~both
        if flag is not None and inputs.flashing.value >> flag & 1:
            on |= flashing
        elif array.value >> row.bit & 1 != row.inverted:
            on |= steady
        return on, known | both
