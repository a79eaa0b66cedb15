"""What a journal is to the page and the export: a source of rows, and a table of columns."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from app.control.access import Role
from app.exchange.spreadsheets.sheets import Cell
from app.storage.store import Store
from app.web.journals.statuses import Status
from app.web.journals.wording import Wording

ItemT = TypeVar("ItemT")

SEARCHED_AT_ONCE = 5000
"""Entries that one page looks through for a text, before it offers to go on."""


class Filter(NamedTuple):
    start: float | None = None
    end: float | None = None
    stations: Collection[str] | None = None
    """None for all. An empty string takes in what is about no one station."""
    user: str | None = None
    status: str | None = None
    text: str = ""


class Entry(NamedTuple, Generic[ItemT]):
    place: int
    """In the order of entry. The next page lies before it."""
    item: ItemT
    status: str = ""
    moment: tuple[str, float] | None = None
    """The station and the time at which the player opens."""


@dataclass(frozen=True)
class Column(Generic[ItemT]):
    key: str
    """Names it in JSON and in CSS."""
    title: str
    cell: Callable[[Entry[ItemT], Wording], Cell]
    folded: bool = False
    """On the page it opens with a click; a file always has it."""


class Row(NamedTuple):
    entry: Entry[object]
    cells: list[Cell]


class Sheet(NamedTuple):
    rows: list[Row]
    next: int | None


@dataclass(frozen=True)
class Table(Generic[ItemT]):
    name: str
    title: str
    read: Callable[[Store, Filter, int | None], Iterator[Entry[ItemT]]]
    """Newest first, from before a place, in flat memory. It applies all of a filter but `text`."""
    columns: Sequence[Column[ItemT]]
    statuses: Mapping[str, Status]
    by_station: bool = True
    roles: frozenset[Role] = frozenset(Role)

    def page(
        self, store: Store, wanted: Filter, words: Wording, limit: int, before: int | None
    ) -> Sheet:
        entries, rows = self.read(store, wanted, before), list[Row]()
        for entry in islice(entries, SEARCHED_AT_ONCE):
            before = entry.place
            if row := self._row(entry, wanted, words):
                rows.append(row)
            if len(rows) == limit:
                break
        return Sheet(rows, before if next(entries, None) else None)

    def whole(self, store: Store, wanted: Filter, words: Wording) -> Iterator[list[Cell]]:
        rows = (self._row(entry, wanted, words) for entry in self.read(store, wanted, None))
        return (row.cells for row in rows if row)

    def _row(self, entry: Entry[ItemT], wanted: Filter, words: Wording) -> Row | None:
        """Text is sought in what the reader sees: the database holds neither language's words."""
        cells = [column.cell(entry, words) for column in self.columns]
        if wanted.text:
            shown = _folded(" ".join(map(cell_text, cells)))
            if not all(word in shown for word in _folded(wanted.text).split()):
                return None
        return Row(Entry(*entry), cells)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%d.%m.%Y %H:%M:%S}"
    return "" if cell is None else str(cell)


def _folded(text: str) -> str:
    return text.casefold().replace("ё", "е")
