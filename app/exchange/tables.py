"""ts.csv and tu.csv, as people and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from sys import intern
from typing import Generic, NamedTuple, TypeVar

from app.exchange.library_text import reworded
from app.exchange.problems import Report, quote, suggestion
from app.exchange.text import tidy
from app.railway.phrases import Phrase, phrase
from app.railway.tables import Array, TsRow, TuRow, intern_number

RowT = TypeVar("RowT")

UNREADABLE = -1
"""Stands for a bit or code already reported, so that the rest of its row can be checked."""

_TS_COLUMNS = ("bit", "name", "flashing", "block", "terminal", "array", "inverted")
_TU_COLUMNS = ("code", "name", "block", "key", "preliminary", "confirmed_by")
_REQUIRED = 2
# Any other unknown column is refused: it may be `inverted` or `preliminary` by another name.
_REMARK = re.compile(r"(comment|note|remark|description)s?|(примечани|комментари|описани)[еийя]")
_DELIMITER = re.compile(r"[,;\t]")
_EXCEL_HINT = re.compile(r'\A"?sep=.?"?[,;\t]*(?=\n)', re.IGNORECASE)
_FIRST_WORDS = re.compile(r"^[^\w\n]*\w.*", re.MULTILINE)
# `1.000` may be a thousand, so it is not forgiven as `7.0` and `7,00` are.
_NUMBER = re.compile(r"([0-9]{1,20})(?:[.,]00?)?|0[xX]([0-9a-fA-F]{1,16})")
_ARRAYS = {"": Array.MAIN, **{array.value: array for array in Array}}
TRUTHS = {
    **dict.fromkeys(("1", "1.0", "true", "yes", "да", "истина"), True),
    **dict.fromkeys(("", "0", "0.0", "false", "no", "нет", "ложь"), False),
}


class Table(NamedTuple, Generic[RowT]):
    rows: tuple[RowT, ...]
    lines: tuple[int, ...]
    """The line on which each row begins."""
    report: Report

    def add(self, entry: int, message: Phrase, *, error: bool = True) -> None:
        self.report.add(self.lines[entry], message, error=error)


class _Record(NamedTuple):
    line: int
    cells: list[str]


def read_ts(text: str, report: Report) -> Table[TsRow] | None:
    records = read_records(text, _TS_COLUMNS, report)
    if records is None:
        return None
    rows = []
    for line, (bit, name, flashing, block, terminal, array, inverted) in records:
        number = _number("bit", bit, line, report)
        which, inverse = _ARRAYS.get(array.lower()), TRUTHS.get(inverted.lower())
        if which is None:
            report.add(line, phrase("array must be main or extra, not {cell}", cell=quote(array)))
            number = UNREADABLE
        if inverse is None:
            report.add(
                line, phrase("inverted must be 1, 0 or empty, not {cell}", cell=quote(inverted))
            )
        rows.append(
            TsRow(number, name, flashing, block, terminal, which or Array.MAIN, bool(inverse))
        )
    return Table(tuple(rows), tuple(record.line for record in records), report)


def read_tu(text: str, report: Report) -> Table[TuRow] | None:
    records = read_records(text, _TU_COLUMNS, report)
    if records is None:
        return None
    rows = (TuRow(_number("code", code, line, report), *rest) for line, (code, *rest) in records)
    return Table(tuple(rows), tuple(record.line for record in records), report)


def _number(column: str, cell: str, line: int, report: Report) -> int:
    if match := _NUMBER.fullmatch(cell):
        return intern_number(int(match[1]) if match[1] else int(match[2], 16))
    if cell:
        report.add(
            line,
            phrase(
                "{column} must be a whole number from 0, not {cell}",
                column=column,
                cell=quote(cell),
            ),
        )
    else:
        report.add(line, phrase("{column} is empty", column=column))
    return UNREADABLE


def read_records(text: str, columns: Sequence[str], report: Report) -> list[_Record] | None:
    """The rows, each with its cells in the order of `columns`. None if there is no telling."""
    records = _split(_EXCEL_HINT.sub("", tidy(text)), report)
    if records is None:
        return None
    header = records[0] if records else _Record(1, [])
    names = ["_".join(cell.lower().split()) for cell in header.cells]
    if complaints := list(_header_faults(names, columns)):
        for complaint in complaints:
            report.add(header.line, complaint)
        return None
    width = len(names)
    unnamed = [position for position, name in enumerate(names) if not name]
    positions = [names.index(column) if column in names else -1 for column in columns]
    rows = []
    for line, cells in records[1:]:
        cells += [""] * (width - len(cells))
        if stray := next(filter(None, [*(cells[i] for i in unnamed), *cells[width:]]), None):
            report.add(
                line,
                phrase(
                    "{cell} stands in a column that the header does not name", cell=quote(stray)
                ),
            )
        rows.append(_Record(line, [intern(cells[i]) if i >= 0 else "" for i in positions]))
    return rows


def _split(text: str, report: Report) -> list[_Record] | None:
    header = _FIRST_WORDS.search(text)
    delimiter = _DELIMITER.search(header[0]) if header else None
    reader = csv.reader(
        io.StringIO(text),
        delimiter=delimiter[0] if delimiter else ",",
        skipinitialspace=True,
        strict=True,
    )
    records = []
    line = 1
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                records.append(_Record(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        report.add(
            line,
            phrase(
                "not valid CSV ({cause}); look for a stray quotation mark",
                cause=reworded(str(error)),
            ),
        )
        return None
    return records


def _header_faults(names: Sequence[str], columns: Sequence[str]) -> Iterator[Phrase]:
    listed = ", ".join(columns)
    if set(names).isdisjoint(columns):
        yield phrase(
            "the first row must be a header that names the columns, from: {listed}", listed=listed
        )
        return
    for name in dict.fromkeys(names):
        if not name or _REMARK.fullmatch(name):
            continue
        if name not in columns:
            yield phrase(
                "unknown column {name}{hint}; use {listed} or note",
                name=quote(name),
                hint=suggestion(name, columns),
                listed=listed,
            )
        elif names.count(name) > 1:
            yield phrase("the column {name} is given twice", name=name)
    for name in columns[:_REQUIRED]:
        if name not in names:
            yield phrase("the column {name} is missing", name=name)
