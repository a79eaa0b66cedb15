"""A station's ТС32 and ТУ16 blocks. A block's name is its place: 13ТС is on lines Y1 and X3."""

import re
from collections import defaultdict
from collections.abc import Iterable

from app.railway.impulses import Bits
from app.railway.project import Station
from app.railway.tables import Array, TsRow
from app.railway.vocabulary import fold
from backends.wire import BitArray, ExtraTs, Flashing

ROWS = tuple(f"Y{n}" for n in range(1, 5))
COLUMNS = tuple(f"X{n}" for n in range(1, 9))
LINES = {
    **{name: 0xFF << len(COLUMNS) * row for row, name in enumerate(ROWS)},
    **{name: 0x01010101 << column for column, name in enumerate(COLUMNS)},
}
"""The places that each line serves. A set of places is a mask, row by row from bit 0."""

_NAME = re.compile(r"([1-4])([1-8])(тс|ту)м?")


def place_of(block: str) -> int | None:
    found = _NAME.fullmatch(fold(block))
    return (int(found[1]) - 1) * len(COLUMNS) + int(found[2]) - 1 if found else None


class Blocks:
    """A row of the tables whose block names no place depends on the adapter alone."""

    def __init__(self, station: Station) -> None:
        names = defaultdict[int, set[str]](set)
        for block in {row.block for row in station.ts} | {row.block for row in station.tu}:
            if (place := place_of(block)) is not None:
                names[place].add(block)
        self.names = {place: "+".join(sorted(names[place])) for place in sorted(names)}
        self.fitted = sum(1 << place for place in names)
        self._inputs = [(_mask(row.block), row) for row in station.ts]
        self._keys = {row.code: _mask(row.block) for row in station.tu}
        self._answering: int | None = self.fitted
        self._lost = dict.fromkeys(Array, 0)

    def impulses(self, places: int | None) -> frozenset[str]:
        """Those read by these blocks. None stands for the whole station."""
        rows = (row for mask, row in self._inputs if places is None or mask & places)
        return frozenset(name for row in rows for name in (row.name, row.flashing) if name)

    def reaches(self, code: int, answering: int | None) -> bool:
        return answering is not None and not self._keys[code] & ~answering

    def readable(self, array: BitArray, answering: int | None) -> BitArray:
        """With the inputs of the other blocks cleared and marked lost. None: nothing answers."""
        if isinstance(array, Flashing):
            return array
        if answering != self._answering:
            rows = [row for mask, row in self._inputs if answering is None or mask & ~answering]
            self._answering, self._lost = answering, {each: _bits(rows, each) for each in Array}
        lost = self._lost[Array.EXTRA if isinstance(array, ExtraTs) else Array.MAIN]
        return type(array)(array.header, Bits(array.bits.value & ~lost, array.bits.size, lost))


def _mask(block: str) -> int:
    place = place_of(block)
    return 0 if place is None else 1 << place


def _bits(rows: Iterable[TsRow], array: Array) -> int:
    return sum({1 << row.bit for row in rows if row.array is array})
