"""Writes an edited plan over its old text, with each comment kept beside its entry."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from app.exchange.editing.plan_text import plan_text
from app.exchange.text import tidy
from app.exchange.toml_lines import Place, find_lines
from app.railway.plan import Plan

_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\])*"|\'[^\']*\'|#[^\r\n]*', re.DOTALL
)
_NAMING_KEYS = ("id", "name", "from", "to", "entry", "exit", "object", "text")


def entry_lines(text: str) -> dict[int, Place]:
    """The line on which each list and each of its entries starts, in the order of the text."""
    places = ((line, place) for place, line in find_lines(text).items() if 0 < len(place) <= 2)
    return dict(sorted(places, key=lambda pair: (pair[0], len(pair[1]))))


def rewritten(old: str, plan: Plan) -> str:
    """`old` must be a plan that can be read. The comments of a deleted entry stay in its list."""
    old, new = tidy(old), plan_text(plan)
    comments = list(_comments(old))
    if not comments:
        return new
    before, after = tomllib.loads(old), tomllib.loads(new)
    starts = entry_lines(old)
    lines = {place: line for line, place in entry_lines(new).items()}
    rows = new.split("\n")[:-1]
    above: dict[int, list[str]] = defaultdict(list)
    for line, comment in comments:
        place = next((place for start, place in starts.items() if start >= line), ())
        if line < min(starts, default=line + 1):
            above[1].append(comment)
        else:
            above[lines.get(_successor(place, before, after), len(rows) + 1)].append(comment)
    written: list[str] = []
    for number, row in enumerate([*rows, ""], 1):
        indent = row[: len(row) - len(row.lstrip())]
        written += [*(indent + comment for comment in above[number]), row]
    return "\n".join(written)


def _comments(text: str) -> Iterator[tuple[int, str]]:
    line, counted = 1, 0
    for found in _STRING_OR_COMMENT.finditer(text):
        if found[0].startswith("#"):
            line, counted = line + text.count("\n", counted, found.start()), found.start()
            yield line, found[0]


def _successor(place: Place, before: dict[str, Any], after: dict[str, Any]) -> Place:
    """The same entry by its names; failing that, the one that now has its position."""
    match place:
        case (str(name), int(index)) if name in after:
            names = [_names(entry) for entry in after[name]]
            own = _names(before[name][index])
            return name, names.index(own) if own in names else min(index, len(names) - 1)
    return place


def _names(entry: dict[str, Any]) -> list[object]:
    return [entry.get(key) for key in _NAMING_KEYS]
