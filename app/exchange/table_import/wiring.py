"""How blocks, terminals and keys give bits and codes."""

import re

from app.railway.vocabulary import fold

TERMINALS = (*range(1, 9), *range(13, 29), *range(33, 41))
"""A block's inputs, in the order of their bits."""
KEYS = 100
"""A code is the block's number times this, plus the key."""
SUFFIXES = {"ts": "ТС", "tu": "ТУ"}

_BLOCK = re.compile(r"(?:блок|block)?\s*+№?\s*+([0-9]{1,8})(?:[.,]00?)?[\s-]*([^\W\d]{2})?")
_KINDS = {"": "", "тс": "ts", "тs": "ts", "ту": "tu", "тu": "tu"}


def parse_block(text: str) -> tuple[int, str] | None:
    """The number, and the table that the suffix names, if there is one: `13ТС` is (13, "ts")."""
    match = _BLOCK.fullmatch(text.lower())
    kind = _KINDS.get(fold(match[2] or "")) if match else None
    return (int(match[1]), kind) if match and kind is not None else None


def block_name(number: int, kind: str) -> str:
    return f"{number}{SUFFIXES.get(kind, '')}"
