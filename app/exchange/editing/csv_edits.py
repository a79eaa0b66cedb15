"""A table's text as a grid of cells, and back. A row that is not edited keeps its very bytes."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from app.exchange.text import BOM

_PREAMBLE = re.compile(rf'{BOM}?(?:"?sep=.?"?[,;\t]*[\r\n])?(?:[^\w\r\n]*[\r\n])*', re.IGNORECASE)


class Grid(NamedTuple):
    columns: list[str]
    rows: list[list[str]]
    """Each as wide as `columns`. Blank rows are among them."""
    lines: list[int]
    """The line on which each row begins."""


class _Record(NamedTuple):
    cells: list[str]
    line: int
    written: str


class _Sheet(NamedTuple):
    preamble: str
    delimiter: str
    header: _Record
    records: list[_Record]


def read_grid(text: str, standard: Sequence[str]) -> Grid:
    """The file's own columns, then the standard ones that it lacks. Raises `csv.Error`."""
    _, _, header, records = _split(text)
    width = max(len(record.cells) for record in (header, *records))
    columns = _padded(_names(header.cells), width)
    columns += [name for name in standard if name not in columns]
    rows = [_padded(record.cells, len(columns)) for record in records]
    return Grid(columns, rows, [record.line for record in records])


def with_grid(text: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A column that the file lacks is added only if it is used, or is one of the first two."""
    preamble, delimiter, header, records = _split(text)
    present = _names(header.cells)
    kept = [
        position
        for position, name in enumerate(columns)
        if position < max(len(present), 2) or any(row[position].strip() for row in rows)
    ]
    line_end = "\r\n" if "\r\n" in text else "\n"
    written = {tuple(record.cells): record.written for record in records}

    def line(cells: list[str]) -> str:
        out = io.StringIO(newline="")
        csv.writer(out, delimiter=delimiter).writerow(_padded(cells, len(kept)))
        return out.getvalue().removesuffix("\r\n")

    spelt = dict(zip(present, header.cells, strict=True))
    titles = _trimmed([spelt.get(columns[position], columns[position]) for position in kept])
    lines = [header.written if titles == header.cells else line(titles)]
    for row in rows:
        cells = _trimmed([row[position] for position in kept])
        lines.append(written[tuple(cells)] if tuple(cells) in written else line(cells))
    return preamble + line_end.join(lines) + line_end


def _split(text: str) -> _Sheet:
    preamble = found[0] if (found := _PREAMBLE.match(text)) else ""
    lines = io.StringIO(text[len(preamble) :], newline="").readlines()
    skipped = len(re.findall(r"\r\n?|\n", preamble))
    delimiter = next((c for c in "".join(lines[:1]) if c in ",;\t"), ",")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    records, start = [], 0
    for row in reader:
        written = "".join(lines[start : reader.line_num]).rstrip("\r\n")
        records.append(_Record(_trimmed(row), skipped + start + 1, written))
        start = reader.line_num
    header, *rest = records or [_Record([], 1, "")]
    return _Sheet(preamble, delimiter, header, rest)


def _names(titles: list[str]) -> list[str]:
    return ["_".join(title.lower().split()) for title in titles]


def _trimmed(row: Sequence[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))
