"""A user's CSV, TSV, XLSX, XLS or ODS file as sheets of text cells, whatever the file is called."""

import csv
import io
import json
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from app.exchange.spreadsheets import workbook_reader
from app.exchange.spreadsheets.code_pages import Score, decode_text
from app.exchange.spreadsheets.notes import Place, refusal
from app.exchange.spreadsheets.workbook_reader import MAX_CELLS, MAX_UNPACKED
from app.exchange.text import tidy
from app.railway.phrases import Phrase, phrase

MAX_GRID_BYTES = 50 * 10**6

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WORKBOOK_SECONDS = 10
_OUT_OF_ROOM = re.compile(rb"memory|cell limit", re.IGNORECASE)
_SEPARATORS = ";\t,|"
_HINT = re.compile(r'\A"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_UNSEEN = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad\x1a"))
_TOO_MANY = phrase(
    "the file spans over {count} cells; remove whatever stands far from the table",
    count=f"{MAX_CELLS:_}".replace("_", " "),
)


class Cell(NamedTuple):
    text: str
    """Trimmed. A workbook's whole number has no `.0`, and its date is in ISO form."""
    place: Place


class Row(NamedTuple):
    place: Place
    texts: dict[int, str]
    """By column, without the empty cells."""

    def cell(self, column: int) -> Cell:
        return Cell(self.texts.get(column, ""), self.place._replace(column=column))

    def cells(self) -> list[Cell]:
        return list(map(self.cell, self.texts))


class Grid(NamedTuple):
    sheets: list[list[Row]]
    """Without empty rows and sheets."""
    encoding: str = ""
    """Empty for a workbook, like `separator`."""
    separator: str = ""


def read_grid(file: str, data: bytes, score: Score, encoding: str = "") -> Grid:
    """Raises `GridError`."""
    if len(data) > MAX_GRID_BYTES:
        text = phrase("the file is over {size} MB", size=MAX_GRID_BYTES // 10**6)
        raise refusal(Place(file), text)
    if data.startswith(_WORKBOOK_STARTS):
        named = _workbook(file, data)
        sheets = (_rows(Place(file, name), enumerate(rows, 1)) for name, rows in named)
        return Grid(list(filter(None, sheets)))
    content, encoding = decode_text(file, data, score, encoding)
    if "\0" in content:
        raise refusal(Place(file), phrase("this is neither text nor a workbook"))
    content = tidy(content)
    hint = _HINT.match(content)
    separator = hint[1] if hint and hint[1] != '"' else _separator(content)
    if content.count("\n") + content.count(separator) > MAX_CELLS:
        raise refusal(Place(file), _TOO_MANY)
    rows = _rows(Place(file), _records(file, content[hint.end() if hint else 0 :], separator))
    return Grid([rows] if rows else [], encoding, separator)


def _separator(content: str) -> str:
    """The one on most lines: a title or a decimal comma does not outvote it."""
    sample = _QUOTED.sub("", content[: 1 << 16])
    lines = sample.split("\n")
    return max(_SEPARATORS, key=lambda s: (sum(s in line for line in lines), sample.count(s)))


def _records(file: str, content: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(content), delimiter=separator, skipinitialspace=separator != " ", strict=True
    )
    line = 1
    try:
        for record in reader:
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        text = phrase("this is not valid CSV; look for a stray quotation mark")
        raise refusal(Place(file, line=line), text) from None


def _rows(sheet: Place, records: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows = []
    for line, record in records:
        trimmed = ((i, tidy(raw).translate(_UNSEEN).strip()) for i, raw in enumerate(record) if raw)
        if texts := {column: text for column, text in trimmed if text}:
            rows.append(Row(sheet._replace(line=line), texts))
    return rows


def _workbook(file: str, data: bytes) -> list[tuple[str, list[list[str]]]]:
    command = [sys.executable, "-P", workbook_reader.__file__]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_WORKBOOK_SECONDS)
    except subprocess.TimeoutExpired:
        raise refusal(Place(file), phrase("the workbook takes too long to read")) from None
    if done.returncode:
        broken = phrase("the workbook is damaged, has a password, or is not XLSX, XLS or ODS")
        raise refusal(Place(file), _TOO_MANY if _OUT_OF_ROOM.search(done.stderr) else broken)
    answer = json.loads(done.stdout)
    if "fault" in answer:
        raise refusal(Place(file), _fault(answer["fault"], answer.get("cell", "")))
    return list(answer["sheets"])


def _fault(fault: str, cell: str) -> Phrase:
    if fault == "formula":
        return phrase("the formula in cell {cell} gives an error", cell=cell)
    if fault == "unpacked":
        return phrase("the workbook unpacks to over {size} MB", size=MAX_UNPACKED // 10**6)
    return _TOO_MANY
