"""Rows as CSV or XLSX, in flat memory. Text stays text, whatever it starts with."""

from __future__ import annotations

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

Cell = str | int | float | datetime | None
Rows = Iterable[Sequence[Cell]]

SHEET_ROWS = 1_048_576
"""All that a sheet holds. Further rows go on further sheets."""
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CHUNK_ROWS, _CHUNK_BYTES = 500, 1 << 16
_COLUMN_WIDTH = 24


def csv_chunks(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """UTF-8 with the mark that Excel needs to read it as such. Times carry their offset."""
    yield "\ufeff".encode()
    remaining = chain([header], rows)
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in chunk)
        yield text.getvalue().encode(errors="replace")


def xlsx_chunks(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """A cell has no zone, so each time is written as its own zone's clock showed it."""
    from xlsxwriter import Workbook  # Here, so that a server holds it only once it is wanted.

    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as file:
        options = {"constant_memory": True, "remove_timezone": True, "tmpdir": scratch}
        with Workbook(file, options) as book:
            _fill(book, header, rows)
        file.seek(0)
        yield from iter(partial(file.read, _CHUNK_BYTES), b"")


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, datetime):
        return cell.isoformat(timespec="milliseconds")
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def _fill(book: Workbook, header: Sequence[str], rows: Rows) -> None:
    bold = book.add_format({"bold": True})
    time = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss.000"})

    def new_sheet() -> Worksheet:
        sheet = book.add_worksheet()
        sheet.set_column(0, len(header) - 1, _COLUMN_WIDTH)
        sheet.freeze_panes(1, 0)
        _write(sheet, 0, header, time, bold)
        return sheet

    sheet, line = new_sheet(), 0
    for row in rows:
        line += 1
        if line == SHEET_ROWS:
            sheet, line = new_sheet(), 1
        _write(sheet, line, row, time)


def _write(
    sheet: Worksheet, line: int, row: Sequence[Cell], time: Format, style: Format | None = None
) -> None:
    for column, cell in enumerate(row):
        if isinstance(cell, str):
            # XlsxWriter takes a string in these tags for its own rich-text XML.
            guarded = f"{cell} " if cell.startswith("<r>") and cell.endswith("</r>") else cell
            sheet.write_string(line, column, guarded, style)
        elif isinstance(cell, datetime):
            sheet.write_datetime(line, column, cell, time)
        elif cell is not None:
            sheet.write_number(line, column, cell)
