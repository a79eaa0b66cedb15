"""What a reader of layouts gives, and how it refuses."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from app.railway.phrases import Phrase, phrase
from app.railway.plan import Plan, Position

MAX_LAYOUT_BYTES = 50 * 10**6
MAX_ITEMS = 50_000
"""Of any one sort in a file. A station of 250 points has some 2,500."""


class Layout(NamedTuple):
    plan: Plan
    name: str = ""
    """For a station that the import creates."""
    warnings: Sequence[Phrase] = ()
    shunting: Collection[str] = ()
    """The names of the signals that only shunting movements heed."""


class LayoutError(Exception):
    """Each cause names the item that it is about."""

    def __init__(self, *causes: Phrase, line: int = 1) -> None:
        super().__init__(*causes)
        self.causes = causes
        self.line = line


def must_lie(point: str, position: Position) -> Phrase:
    """Of a route that states the other position."""
    if position is Position.PLUS:
        return phrase("point {point} must lie plus for it, and is so imported", point=point)
    return phrase("point {point} must lie minus for it, and is so imported", point=point)


def not_encoded(byte: int, encoding: str) -> Phrase:
    return phrase(
        "byte 0x{byte} is not {encoding}; save the file as UTF-8",
        byte=f"{byte:02X}",
        encoding=encoding.upper(),
    )
