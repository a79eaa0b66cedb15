"""What sets two projects' files apart, line by line."""

from collections.abc import Mapping
from difflib import unified_diff
from itertools import islice
from typing import NamedTuple

from app.exchange.text import BOM

MOST_LINES = 600
"""Shown of one file."""
MOST_IN_ALL = 6000
_MOST_COMPARED = 20_000
"""Lines in a file. The comparison's time can grow with the square of this."""


class FileDifference(NamedTuple):
    path: str
    change: str
    """`added`, `removed` or `changed`."""
    lines: list[str]
    """A unified diff without its heading. Empty where only line ends or the mark differ."""
    cut: bool
    """There is more than is shown."""


def kind_of_change(before: str | None, after: str | None) -> str:
    return "removed" if after is None else "added" if before is None else "changed"


def text_difference(old: Mapping[str, str], new: Mapping[str, str]) -> list[FileDifference]:
    found, room = [], MOST_IN_ALL
    for path in sorted({*old, *new}):
        before, after = old.get(path), new.get(path)
        if before == after:
            continue
        sides = [(text or "").removeprefix(BOM).splitlines() for text in (before, after)]
        most, change = min(room, MOST_LINES), kind_of_change(before, after)
        if not most or max(map(len, sides)) > _MOST_COMPARED:
            found.append(FileDifference(path, change, [], cut=True))
            continue
        lines = list(islice(unified_diff(sides[0], sides[1], n=2, lineterm=""), 2, most + 3))
        found.append(FileDifference(path, change, lines[:most], cut=len(lines) > most))
        room -= len(found[-1].lines)
    return found
