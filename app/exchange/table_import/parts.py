"""What lists and matrices are both read into."""

from typing import NamedTuple

from app.exchange.spreadsheets.grids import Cell

Entry = dict[str, Cell]
"""One input or command: its cells by the project's column names. A column may be absent."""


class Part(NamedTuple):
    """One header and what stands under it. A printed table has one for each page."""

    kind: str
    form: str
    columns: list[tuple[Cell, str]]
    """Each heading, and what it was taken for; empty if it is not used."""
    entries: list[Entry]
    blocks: frozenset[int] = frozenset()
    """A matrix's blocks take their bits even when nothing is wired to them."""
