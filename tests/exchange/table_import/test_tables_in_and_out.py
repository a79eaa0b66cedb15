import io
import zipfile
from datetime import date
from functools import partial

import pytest
from xlsxwriter import Workbook

from app.exchange.folder import read_folder
from app.exchange.problems import ProjectError
from app.exchange.spreadsheets.sheets import csv_chunks, xlsx_chunks
from app.exchange.table_import.exporting import export_table
from app.exchange.table_import.importing import import_tables
from app.exchange.table_import.reading import Source
from tests.cli.shell import call
from tests.exchange.table_import.saving import (
    EXPECTED_V,
    STATION_V,
    as_ods,
    as_text,
    as_xlsx,
    received,
)

KINDS = ("ts", "tu")
HEAD = "Блок;Клемма;Импульс\n"
WAYS = {
    **{
        name: partial(as_text, encoding=name)
        for name in ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866")
    },
    "koi8-r": lambda rows: as_text(each(rows, lambda c: c.replace("№", "N")), "koi8-r"),
    **{f"by {mark!r}": partial(as_text, separator=mark) for mark in ",\t|"},
    "xlsx": as_xlsx,
    "ods": as_ods,
    "titled": lambda rows: as_text([["Станция В, лист 1, 2024"], [], *rows, ["Составил"]]),
    "double-spaced": lambda rows: as_text([line for row in rows for line in (row, [])]),
    "indented": lambda rows: as_text([["", *row] for row in rows]),
    "floats": lambda rows: as_text(each(rows, lambda c: f"{c},0" if c.isdigit() else c)),
    "small blocks": lambda rows: as_text(each(rows, lambda c: c.replace("ТС", " tc"))),
}


def each(rows, change):
    return [list(map(change, row)) for row in rows]


def bring(*contents, files=None, encoding=""):
    data = (c.encode() if isinstance(c, str) else c for c in contents)
    return import_tables(files or {}, "v", [Source("f", d, encoding=encoding) for d in data])


def expected():
    return {f"stations/v/{k}.csv": (EXPECTED_V / f"{k}.csv").read_text("utf-8") for k in KINDS}


@pytest.mark.parametrize("form", ["list", "matrix"])
@pytest.mark.parametrize("way", WAYS)
def test_station_v_comes_out_the_same_however_it_is_saved(way, form):
    made = bring(*(WAYS[way](received(kind, form)) for kind in KINDS))
    assert expected().items() <= made.files.items()


def test_a_matrix_may_have_remarks_and_its_keys_on_the_right():
    made = bring("11ТУ;12ТУ;13ТУ;№ ключа;Remarks\n1.пу;;1.му;2;см. лист 3")
    assert [(row.code, row.name) for row in made.station.tu] == [(1102, "1.пу"), (1302, "1.му")]


def test_one_workbook_may_hold_both_tables():
    made = bring(as_xlsx([["Обложка"]], received("tu", "matrix"), received("ts", "list")))
    assert expected().items() <= made.files.items()


def test_commands_are_paired_when_their_indications_come_later():
    first = bring(as_text(received("tu", "list")))
    assert any("ГРИД looks responsible" in note.text.say() for note in first.warnings)
    second = bring(as_text(received("ts", "list")), files=first.files)
    assert expected().items() <= second.files.items()


def test_headings_go_in_any_order_and_a_block_is_written_once():
    made = bring("NAME,Terminal No.,BLOCK,Object\nпк,13,7ТС,1/3\nмк,1,,1/3\n2.П,33,2ТС,")
    rows = [(row.bit, row.name) for row in made.station.ts]
    assert rows == [(24, "2.П"), (32, "1/3.мк"), (40, "1/3.пк")]


@pytest.mark.parametrize("damaged", [date(2026, 3, 1), date(2026, 1, 3), "01.мар", "3-Jan"])
def test_a_date_is_repaired_only_if_the_station_has_the_name(damaged):
    book = as_xlsx([["bit", "name"], [4, damaged]])
    with pytest.raises(ProjectError, match="B2: a spreadsheet has turned this cell"):
        bring(book)
    assert bring(book, files=bring("bit,name\n0,1/3").files).station.ts[0].name == "1/3"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEAD + "1ТС;9;1.П", "B2: terminal 9 is no input"),
        (HEAD + "1ТС;05.09.2026;1.П", "B2: a spreadsheet has turned"),
        (HEAD + "1ТУ;1;1.П", "A2: '1ТУ' is not a block"),
        (HEAD + "1ТС;1;1.П\n1ТС;1;2.П", "B3: '1' is already in cell B2"),
        (HEAD + "1ТС;1;1.П\n1ТС;2;1.П", "C3: '1.П' is already in cell C2"),
        (HEAD + "1ТС;1;1.П;1.Пз", "D2: '1.Пз' stands outside"),
        (HEAD + '1ТС;1;"1.П', "f:2: error: this is not valid CSV"),
        ("bit;name;второй\n0;1.П;1.Пз", "C1: the column 'второй' holds impulses"),
        ("bit;name\n1920;1.П", "bit 1920 is beyond"),
        ("гр;1ТС;\n;1.П;2.П\n;1;2\n;3.П;", "B4: no row of terminal numbers"),
        ("гр;1ТС;\n;1.П;2.П\n;1;", "C3: a whole number is needed"),
        ("ключ;1ТУ\n;1.пу", "A2: a whole number is needed"),
        ("", "no ТС/ТУ table"),
        (b"PK\x03\x04 torn", "damaged"),
        ((HEAD + "1ТС;1;Ч1.пк").encode("mac-cyrillic"), "encoding is in doubt"),
    ],
    ids=range(15),
)
def test_a_fault_is_named_with_its_cell(content, cause):
    with pytest.raises(ProjectError, match=cause):
        bring(content)


def test_an_encoding_in_doubt_is_asked_for():
    data = "bit,name\n0,ЛАМПА".encode("cp866")
    with pytest.raises(ProjectError, match="--encoding"):
        bring(data)
    assert bring(data, encoding="cp866").station.ts[0].name == "ЛАМПА"


def test_limits():
    sparse, packed = io.BytesIO(), io.BytesIO()
    with Workbook(sparse) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "bit")
        sheet.write("XFD1048576", "far")
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(21):
            archive.writestr(str(number), bytes(10**7))
    for data, cause in (
        (sparse.getvalue(), "cells"),
        (packed.getvalue(), "unpacks"),
        (b"," * 3_000_000, "cells"),
        (bytes(50_000_001), "over 50 MB"),
    ):
        with pytest.raises(ProjectError, match=cause):
            bring(data)


def test_importing_again_keeps_the_drawing_and_tells_the_difference():
    plan = '# mine\nfixtures = [{ object = "section:2П", at = [0, 0] }]\n'
    files = bring("bit,name,inverted\n0,1.П,1\n1,2.П,").files | {"stations/v/plan.toml": plan}
    made = bring("bit,name\n5,1.П", files=files)
    assert made.files["stations/v/plan.toml"] == plan
    assert made.changes == [("ts", "1.П", "0 inverted", "5 inverted"), ("ts", "2.П", "1", "")]
    assert made.lost == ["section:2П"]


@pytest.mark.parametrize("write", [csv_chunks, xlsx_chunks])
@pytest.mark.parametrize("form", ["list", "matrix"])
@pytest.mark.parametrize("odd", [False, True])
def test_an_export_imports_back(write, form, odd):
    made = bring(*(as_text(received(kind, "list")) for kind in KINDS))
    if odd:
        made = bring(
            "bit,name,flashing,block,terminal,array,inverted\n0,=А,,1ТС,1,,\n3,,Б,1ТС,4,,\n"
            "4,В,,1ТС,5,,1\n4,Г,,,,extra,",
            "code,name,block,key,preliminary,confirmed_by\n101,X,1ТУ,1,,\n102,Y,1ТУ,2,X,В",
        )
    tables = (export_table(made.files, "v", kind, form) for kind in KINDS)
    assert bring(*(b"".join(write(first, rest)) for first, *rest in tables)).files == made.files


def test_the_commands(tmp_path):
    folder, tables = tmp_path / "new", [f"--{k}={STATION_V}/{k}-list.csv" for k in KINDS]
    assert call("import", "tables", folder, "--station", "../v", *tables).status == 1
    assert not folder.exists()
    said = call("import", "tables", folder, "--station", "v", *tables).out
    for words in ("windows-1251", "Клемма = terminal", "point (16)", "not recognised (22)"):
        assert words in said
    before, out = read_folder(folder), tmp_path / "ts.xlsx"
    assert expected().items() <= before.items()
    call("export", "tables", folder, "--station", "v", "--ts", out, "--matrix")
    again = partial(call, "import", "tables", folder, "--station", "v", "--ts", out)
    assert "Nothing has changed." in again().out
    assert again("--tu", out).status == 1
    assert read_folder(folder) == before
