import csv
import io
from datetime import datetime
from itertools import count, islice
from zoneinfo import ZoneInfo

import pytest
from python_calamine import CalamineWorkbook

from app.exchange.spreadsheets import sheets
from app.exchange.spreadsheets.sheets import csv_chunks, xlsx_chunks

NOON = datetime(2026, 3, 1, 12, 0, 0, 250_000, ZoneInfo("Europe/Minsk"))


def from_csv(*rows):
    data = b"".join(csv_chunks(["а", "б"], rows))
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def from_xlsx(*rows):
    book = CalamineWorkbook.from_filelike(io.BytesIO(b"".join(xlsx_chunks(["а", "б"], rows))))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


@pytest.mark.parametrize("text", ["=1+1", "+7", "-7", "@SUM(A1)", "\t=1"])
def test_what_looks_like_a_formula_stays_text(text):
    assert from_csv([text, -7])[1] == [f"'{text}", "-7"]
    assert from_xlsx([text, -7])[0][1] == [text, -7]


def test_names_times_and_awkward_text_survive():
    rows = ["1/3.пк", NOON], ['a,"b"\nc', None]
    assert from_csv(*rows) == [
        ["а", "б"],
        ["1/3.пк", "2026-03-01T12:00:00.250+03:00"],
        ['a,"b"\nc', ""],
    ]
    assert from_xlsx(*rows) == [
        [["а", "б"], ["1/3.пк", NOON.replace(tzinfo=None)], ['a,"b"\nc', ""]]
    ]


def test_text_in_the_writers_own_tags_is_not_taken_for_xml():
    assert from_xlsx(["<r><x></r>", 1])[0][1] == ["<r><x></r> ", 1]


def test_rows_beyond_a_sheet_go_on_the_next(monkeypatch):
    monkeypatch.setattr(sheets, "SHEET_ROWS", 3)
    assert from_xlsx([1, 1], [2, 2], [3, 3]) == [[["а", "б"], [1, 1], [2, 2]], [["а", "б"], [3, 3]]]


def test_csv_is_given_before_its_rows_end():
    endless = csv_chunks(["n"], ([n] for n in count()))
    assert b"\r\n700\r\n" in b"".join(islice(endless, 3))
