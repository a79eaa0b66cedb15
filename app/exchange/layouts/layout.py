"""What a reader of layouts gives, and how it refuses."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from app.railway.plan import Plan

MAX_LAYOUT_BYTES = 50 * 10**6
MAX_ITEMS = 50_000
"""Of any one sort in a file. A station of 250 points has some 2,500."""


class Layout(NamedTuple):
    plan: Plan
    name: str = ""
    """For a station that the import creates."""
    warnings: Sequence[str] = ()
    shunting: Collection[str] = ()
    """The names of the signals that only shunting movements heed."""


class LayoutError(Exception):
    """Each cause names the item that it is about."""

    def __init__(self, *causes: str, line: int = 1) -> None:
        super().__init__(*causes)
        self.causes = causes
        self.line = line
