"""The rows of a station's TS and TU tables."""

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

MAX_INPUTS = 1920


@lru_cache(maxsize=4 * MAX_INPUTS)
def intern_number(number: int) -> int:
    """As `sys.intern` does for text: every table counts through the same few thousand."""
    return number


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


@dataclass(frozen=True, slots=True)
class TuRow:
    """One command. With a `preliminary` it is a responsible one."""

    code: int
    name: str
    block: str = ""
    key: str = ""
    preliminary: str = ""
    confirmed_by: str = ""
