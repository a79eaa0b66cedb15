"""The rows of a station's TS and TU tables."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import lru_cache
from operator import attrgetter

MAX_INPUTS = 1920


@lru_cache(maxsize=4 * MAX_INPUTS)
def intern_number(number: int) -> int:
    """As `sys.intern` does for text: every table counts through the same few thousand."""
    return number


def numbers(greatest: int, values: Iterable[int] = ()) -> "array[int]":
    """The narrowest array for numbers from -1 to `greatest`."""
    return array("h" if greatest < 1 << 15 else "i", values)


class Array(StrEnum):
    MAIN = "main"
    EXTRA = "extra"


@dataclass(frozen=True, slots=True)
class TsRow:
    """One input: `name` is its impulse when steady and `flashing` its impulse when flashing."""

    bit: int
    name: str = ""
    flashing: str = ""
    block: str = ""
    terminal: str = ""
    array: Array = Array.MAIN
    inverted: bool = False

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Tables are packed by pickling, and this is several times quicker than the usual way."""
        return TsRow, _ts_cells(self)


_ts_cells = attrgetter(*(field.name for field in fields(TsRow)))


@dataclass(frozen=True, slots=True)
class TuRow:
    """One command. With a `preliminary` it is a responsible one."""

    code: int
    name: str
    block: str = ""
    key: str = ""
    preliminary: str = ""
    confirmed_by: str = ""
