"""Finds the tables in a file."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from app.exchange.spreadsheets.grids import Grid, Row, read_grid
from app.exchange.spreadsheets.notes import Place, refusal
from app.exchange.table_import.cells import Reader
from app.exchange.table_import.columns import NOTE, list_kind, meaning
from app.exchange.table_import.lists import read_list
from app.exchange.table_import.matrices import matrix_kind, read_matrix
from app.exchange.table_import.parts import Part
from app.exchange.table_import.wiring import SUFFIXES
from app.railway.phrases import phrase
from app.railway.vocabulary import Vocabulary

MAX_ROWS = 50_000

_TOKEN = re.compile(r'[^\s,;|"]+')


class Source(NamedTuple):
    file: str
    data: bytes
    kind: str = ""
    """`ts` or `tu`; empty for whichever the file holds."""
    encoding: str = ""


class Reading(NamedTuple):
    file: str
    grid: Grid
    parts: list[Part]


def read_source(source: Source, reader: Reader) -> Reading:
    grid = read_grid(source.file, source.data, partial(_score, reader.vocabulary), source.encoding)
    if sum(map(len, grid.sheets)) > MAX_ROWS:
        raise refusal(Place(source.file), phrase("the file has over {count} rows", count=MAX_ROWS))
    parts = [part for sheet in grid.sheets for part in _parts(sheet, source.kind, reader)]
    if not parts:
        text = phrase(
            "no {table} table is found: a list needs headings such as «Блок, Клемма, Импульс» or "
            "«Блок, Ключ, Команда», and a matrix a row of blocks such as 13ТС or 11ТУ",
            table=SUFFIXES.get(source.kind, "ТС/ТУ"),
        )
        raise refusal(Place(source.file), text)
    return Reading(source.file, grid, parts)


def _parts(sheet: Sequence[Row], wanted: str, reader: Reader) -> Iterator[Part]:
    starts = [i for i, row in enumerate(sheet) if list_kind(row) or matrix_kind(row)]
    if not starts:
        reader.warn(sheet[0].place, phrase("this sheet has no table, and is skipped"))
        return
    for row in sheet[: starts[0]]:
        for cell in row.cells():
            if len(row.texts) > 1 and "." in cell.text and reader.fits(cell.text):
                reader.stray(cell)
    for start, end in pairwise([*starts, len(sheet)]):
        header, listed = sheet[start], list_kind(sheet[start])
        kind = listed or matrix_kind(header)
        if wanted in ("", kind):
            yield (read_list if listed else read_matrix)(
                kind, header, sheet[start + 1 : end], reader
            )


def _score(vocabulary: Vocabulary, text: str) -> int:
    tokens = {token for token in _TOKEN.findall(text) if not token.isascii()}
    lexicons = vocabulary.indications, vocabulary.commands
    return sum(
        meaning(token) not in ("", NOTE) or any(lexicon.readings(token) for lexicon in lexicons)
        for token in tokens
    )
