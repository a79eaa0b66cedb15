import unicodedata

import pytest

from app.exchange.problems import Report
from app.exchange.tables import read_ts, read_tu
from app.railway.tables import Array, TsRow, TuRow

PLAIN = "bit,name,flashing\n7,Й.С,\n1000,ГРИп,ГРИм\n"


def read(text, reader=read_ts):
    problems = []
    return reader(text, Report("t.csv", problems)), [(p.line, p.message) for p in problems]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "\ufeff" + PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r").rstrip(),
        PLAIN.replace(",", ";").replace("7", "7,0"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " ,\xa0"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "\n,,\n" + PLAIN.replace("\n", ",,\n \n"),
        PLAIN.replace("7", "7.0").replace("1000", "0x3E8"),
        unicodedata.normalize("NFD", PLAIN),
        '"Name", " FLASHING ",Bit\n"Й.С","",007\nГРИп,ГРИм,1000',
        "bit,name,flashing\n7,Й.С\n1000,ГРИп,ГРИм",
        'bit;Примечание;name;flashing\n7;"a; b,\nc";Й.С;\n1000;;ГРИп;ГРИм',
    ],
)
def test_however_it_is_saved_the_rows_are_the_same(text):
    table, problems = read(text)
    assert (table.rows, problems) == ((TsRow(7, "Й.С"), TsRow(1000, "ГРИп", "ГРИм")), [])


def test_every_column():
    ts, _ = read("inverted,array,terminal,block,flashing,name,bit\nИСТИНА,Extra,t,b,f,n,1")
    assert ts.rows == (TsRow(1, "n", "f", "b", "t", Array.EXTRA, inverted=True),)
    tu, _ = read("Confirmed by,preliminary,key,block,name,code\nc,p,k,b,n,1", read_tu)
    assert tu.rows == (TuRow(1, "n", "b", "k", "p", "c"),)


def test_lines_count_blank_rows_and_line_breaks_in_cells():
    table, _ = read('\nbit,name,note\n\n1,a,"x\r\ny"\n2,b')
    assert table.lines == (4, 6)


@pytest.mark.parametrize("cell", ["7.5", "1.000", '"1,000"', "1 000", "-1", "1e3", "1_0", "٧", "²"])
def test_a_doubtful_number_is_refused(cell):
    _, [(line, message)] = read(f"bit,name\n{cell},a")
    assert (line, message.startswith("bit must be a whole number")) == (2, True)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "must be a header"),
        ("0,a\n1,b", 1, "must be a header"),
        ("\nbit,name,invertd", 2, "unknown column 'invertd' (did you mean inverted?)"),
        ("bit,name,Name", 1, "given twice"),
        ("bit,name\n,a", 2, "bit is empty"),
        ("bit,name\n1,a,b", 2, "'b' stands in a column that the header does not name"),
        ("bit,,name\n1,a,b", 2, "'a' stands in a column that the header does not name"),
        ("bit,name\n1;a", 2, "not '1;a'"),
        ('bit,name\n1,a\n2,"b\n3,c', 3, "stray quotation mark"),
        ("bit,name,array\n1,a,second", 2, "main or extra"),
        ("bit,name,inverted\n1,a,-", 2, "inverted must be"),
    ],
)
def test_what_could_be_misread_is_refused(text, line, cause):
    _, [(found, message)] = read(text)
    assert (found, cause in message) == (line, True), message
