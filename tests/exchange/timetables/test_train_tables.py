import io
from datetime import date, time, timedelta

import pytest
from xlsxwriter import Workbook

from app.exchange.days import days_text
from app.exchange.timetables.running_days import running_days
from tests.exchange.table_import.saving import as_ods, as_text, as_xlsx
from tests.exchange.timetables.samples import KEPT
from tests.exchange.timetables.section import errors, imported, moments, rows

HEAD = "Train;Station;Arrival;Departure\n"


def two_times(first, second):
    return f"{HEAD}1;ber;;{first}\n;oz;{second};\n"


@pytest.mark.parametrize(
    "data",
    [
        *(as_text(KEPT, encoding) for encoding in ("utf-8-sig", "utf-16", "cp1251")),
        as_text(KEPT, separator="\t"),
        as_xlsx(KEPT),
        as_ods(KEPT),
    ],
    ids=["utf-8", "utf-16", "cp1251", "tsv", "xlsx", "ods"],
)
def test_a_table_as_people_keep_it(data):
    assert rows(data) == [
        "6001,ber,,23:50,2П,mon tue wed thu fri",
        "6001,lipki,23:58,24:04,2П,",
        "6001,oz,24:15:30,,,",
        "6002,oz,,07:05,,daily",
        "6002,lipki,07:15,,,",
    ]


@pytest.mark.parametrize(
    ("first", "second", "read"),
    [
        ("07.05", "7-15", ("07:05", "07:15")),
        ("0.25", "7.15", ("00:25", "07:15")),
        ("0,25", "0.295138889", ("06:00", "07:05")),
        ("11:50 PM", "12:10 AM", ("23:50", "24:10")),
        ("23:00", "25:10", ("23:00", "25:10")),
        ("22:00", "29:30", ("22:00", "29:30")),
        ("23:59", "0:00", ("23:59", "24:00")),
    ],
)
def test_spellings_of_time(first, second, read):
    assert rows(two_times(first, second)) == [f"1,ber,,{read[0]},,daily", f"1,oz,{read[1]},,,"]


def test_a_workbooks_own_times_and_numbers():
    def read(first, second, style):
        out = io.BytesIO()
        with Workbook(out) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["train", "station", "departure"])
            sheet.write_row(1, 0, [1, "ber"])
            sheet.write(2, 1, "oz")
            sheet.write_column(1, 2, [first, second], book.add_format({"num_format": style}))
        return [row.split(",")[3] for row in rows(out.getvalue())]

    assert read(time(23, 5), timedelta(hours=25, minutes=10), "[h]:mm") == ["23:05", "25:10"]
    assert read(23 / 24, 25.5 / 24, "h:mm") == ["23:00", "25:30"]
    assert read(23 / 24, 1, "h:mm") == ["23:00", "24:00"]
    assert read(7.05, 7.1, "0.00") == ["07:05", "07:10"]


@pytest.mark.parametrize("text", ["0.25", "7.5", "705", "7:65", "2027-05-07", "13:00 pm", "200:00"])
def test_a_doubtful_time_is_refused_at_its_cell(text):
    (error,) = errors(two_times("0:01", text))
    assert error.startswith(f"f:3: error: C3: '{text}' is not clearly a time")


def test_each_fault_is_told_at_its_row():
    found = errors(
        f"Title\n{HEAD}1;ber;;8:00\n;Лужки;8:10;8:11\n;oz;7:20;\n\n"
        "2;ber;;23:50\n;lipki;0:04;23:59\n1;ber;;9:00\n;oz;9:10;\n1;ber;;10:00\n3;oz;;\n"
    )
    assert [error.split("; ")[0] for error in found] == [
        "f:4: error: B4: no single station answers to 'Лужки'",
        "f:5: error: time runs backwards: 07:20 comes after 08:11",
        "f:8: error: time runs backwards: 23:59 comes after 24:04",
        "f:9: error: A9: train 1 runs on the same day by line 3 too",
        "f:11: error: A11: train 1 is given twice for the same days",
        "f:12: error: give an arrival, a departure or both",
    ]


def test_headings_may_take_two_rows_and_a_cell_under_none_is_told_of():
    text = "Поезд;Станция;Время;\n;;приб.;отпр.\n1;oz;7:00;7:02;7:05\n"
    assert rows(text) == ["1,oz,07:00,07:02,,daily"]
    assert [note.place.cell for note in imported(text).warnings] == ["E3"]


def test_a_formatted_number_is_one_train_and_a_mistyped_one_is_told_of():
    made = imported(f"{HEAD}6 001;ber;;7:00\n6001.0;lipki;7:10;7:11\n6O01;oz;7:20;\n")
    assert [each.number for each in made.timetable.services] == ["6001", "6O01"]
    assert [note.place.cell for note in made.warnings] == ["A4"]


def test_stops_are_mapped_or_left_out():
    text = f"{HEAD}1;Лужки;;8:00\n;Пост 5;8:05;8:05\n;oz;8:10;\n"
    assert rows(text, {"лужки": "Липки", "Пост 5": ""}) == [
        "1,lipki,,08:00,,daily",
        "1,oz,08:10,,,",
    ]
    assert errors(text, {"Лужки": "x", "Пост 5": ""}) == [
        "f:1: error: the project has no station 'x'"
    ]


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("Ежедневно, кроме сб и вс", "mon tue wed thu fri"),
        ("по выходным", "sat sun"),
        ("Пн – Ср", "mon tue wed"),
        ("135", "mon wed fri"),
        ("5-7", "fri sat sun"),
        ("Saturdays only", "sat"),
        (
            "вс с 01.06.2027 по 31.08.2027 кроме 04.07.2027",
            "sun 2027-06-01..2027-08-31 -2027-07-04",
        ),
        ("01.05.2027, 09.05.2027", "none +2027-05-01 +2027-05-09"),
    ],
)
def test_days_of_running(cell, days):
    assert days_text(running_days(cell)) == days


@pytest.mark.parametrize("cell", ["по чётным", "1111100", "кроме", "31.02.2027"])
def test_unclear_days_are_refused(cell):
    (error,) = errors(f"train;station;departure;days\n1;oz;7:00;{cell}\n")
    assert error.startswith("f:2: error: D2:")


def test_the_projects_own_file_keeps_its_repeats():
    text = "train,station,departure,every,trains\n1,oz,7:00,30,2\n"
    assert rows(text) == ["1,oz,,07:00,,daily", "3,oz,,07:30,,daily"]


def test_a_night_train_keeps_to_the_wall_clock_when_it_changes():
    made = imported(two_times("23:30", "4:00"))
    assert moments(made, date(2027, 3, 27)) == ["27 22:30", "28 02:00"]
    assert moments(made, date(2027, 10, 30)) == ["30 21:30", "31 03:00"]
