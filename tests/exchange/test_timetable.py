from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.exchange.editing.timetable_edits import describe_trains, without_stations
from app.exchange.folder import read_folder, write_folder
from app.exchange.problems import Report
from app.exchange.project import check_project, load_project
from app.exchange.project_zip import read_zip, write_zip
from app.exchange.timetable import read_timetable, timetable_text
from app.live.adoption import succession
from app.railway.timetable import Calendar, Call, Service, Timetable
from app.resources import DEMO_PROJECT

HEADER = "train,station,arrival,departure,track,days,every,trains,step\n"


def read(rows, header=HEADER):
    problems = []
    timetable = read_timetable(header + rows, Report("t", problems), {"a", "b", "lipki"})
    return timetable, [(problem.line, problem.message) for problem in problems]


def test_rows_make_trains():
    timetable, problems = read("1,a,,7:05,1П,mon-fri\n,b,7:10\n,lipki,25:00:30\n1,b,,8:00,,sat-sun")
    calls = Call("a", None, 25_500, "1П"), Call("b", 25_800, 25_800), Call("lipki", 90_030, None)
    assert problems == []
    assert timetable.services == (
        Service("1", calls, Calendar(frozenset(range(5)))),
        Service("1", (Call("b", None, 28_800),), Calendar(frozenset({5, 6}))),
    )


def test_a_train_is_repeated():
    timetable, _ = read("6001,a,,23:00,,,45,3,4\n6001,b,23:10")
    ends = [(service.number, service.last_time / 60) for service in timetable.services]
    assert ends == [("6001", 1390), ("6005", 1435), ("6009", 1480)]


@pytest.mark.parametrize(
    ("rows", "line", "cause"),
    [
        ("1,a,,7:00\n1,lipky,7:10", 3, "no station 'lipky' (did you mean lipki?)"),
        ("1,a,,23:50\n1,b,0:10", 3, "time runs backwards: 00:10 comes after 23:50"),
        ("1,a,7:10,7:00", 2, "time runs backwards"),
        ("1,a,,7:00\n1,b,7:10\n1,a,,9:00\n1,b,9:10", 4, "train 1 runs on the same day by line 2"),
        ("1,a,,7:00,,mon\n1,a,,8:00,,none +2027-01-04", 3, "same day"),
        ("1,a,,7:00,,,60,3\n5,a,,8:00", 3, "train 5 runs on the same day by line 2"),
        ("1,a,,7:60", 2, "'7:60' is not a time"),
        ("1,a,,999:00", 2, "is not a time"),
        ("1,a", 2, "give an arrival"),
        ("=1+1,a,,7:00", 2, "train must be a number"),
        (",a,,7:00", 2, "train must be a number"),
        ("1,a,,7:00,,often", 2, "days cannot hold 'often'"),
        ("1,a,,7:00,,+2027-02-30", 2, "no such date"),
        ("1,a,,7:00,,2027-02-01..2027-01-01", 2, "earlier date first"),
        ("1,a,,7:00,,,60", 2, "must be whole numbers"),
        ("1,a,,7:00,,,9999,9999", 2, "more than a week"),
        ("1,a,,7:00\n1,b,7:10,,,,60", 3, "every belongs on the train's first row"),
    ],
)
def test_a_fault_is_reported_at_its_row_and_other_trains_are_kept(rows, line, cause):
    timetable, [(found, message)] = read(f"{rows}\n99,a,,1:00")
    assert found == line and cause in message
    assert timetable.services[-1].number == "99"


@pytest.mark.parametrize(
    "days", [("..2027-01-04", "2027-01-05.."), ("daily -2027-01-04", "none +2027-01-04")]
)
def test_a_number_may_be_used_again_on_other_days(days):
    timetable, problems = read("\n".join(f"1,a,,7:00,,{each}" for each in days))
    assert (len(timetable.services), problems) == (2, [])


@st.composite
def services(draw):
    times = sorted(draw(st.lists(st.integers(0, 200_000), min_size=6, max_size=6)))
    times[0], times[-1] = (draw(st.sampled_from([None, times[end]])) for end in (0, -1))
    track = st.sampled_from(["", "1П", 'a,"b'])
    calls = [Call(s, *times[2 * n : 2 * n + 2], draw(track)) for n, s in enumerate("aba")]
    dates = st.frozensets(st.dates(), max_size=2)
    period = sorted(draw(st.tuples(st.dates(), st.just(date.max) | st.dates())))
    days = Calendar(draw(st.frozensets(st.integers(0, 6))), *period, draw(dates), draw(dates))
    return Service(str(draw(st.integers(1, 9999))), tuple(calls), days, draw(st.booleans()))


@given(st.lists(services(), max_size=3, unique_by=lambda service: service.number))
def test_every_field_comes_back(planned):
    timetable = Timetable(tuple(planned))
    assert read(timetable_text(timetable), header="") == (timetable, [])


@pytest.mark.parametrize(
    ("day", "from_noon", "expected"),
    [
        ("2027-03-28", False, ["00:50", "01:30", "01:30", "23:00"]),
        ("2027-10-31", False, ["23:50", "00:30", "02:10", "00:00"]),
        ("2027-03-28", True, ["23:50", "00:30", "01:10", "23:00"]),
    ],
)
def test_a_run_never_goes_backwards_when_the_clocks_change(day, from_noon, expected):
    calls = Call("a", 6600, 9000), Call("b", 11_400, 90_000)
    run = Service("1", calls, from_noon=from_noon).run_on(
        date.fromisoformat(day), ZoneInfo("Europe/Berlin")
    )
    times = [time for stop in run.stops for time in (stop.arrival, stop.departure)]
    assert [f"{datetime.fromtimestamp(time, UTC):%H:%M}" for time in times] == expected


def test_the_file_travels_with_the_project_and_a_change_interrupts_nothing(tmp_path):
    files = read_folder(DEMO_PROJECT)
    assert "timetable.csv" in files
    assert read_zip(b"".join(write_zip(files, datetime.now(UTC)))) == files
    write_folder(files, tmp_path)
    assert read_folder(tmp_path) == files
    without = {name: text for name, text in files.items() if name != "timetable.csv"}
    write_folder(without, tmp_path, overwrite=True)
    assert read_folder(tmp_path) == without
    old, new = load_project(files), load_project(without)
    assert old.project.timetable.services and not new.project.timetable.services
    coming = succession(old, new, simulated=True)
    assert (coming.stations, coming.links) == (set(), set())


def test_the_check_of_a_project_reads_its_timetable():
    text = f"{HEADER}1,lipki,,7:00,9П\n2,nowhere,,7:00"
    model, problems = check_project(read_folder(DEMO_PROJECT) | {"timetable.csv": text})
    own = [(p.line, p.error) for p in problems if p.file == "timetable.csv"]
    assert (model, own) == (None, [(2, False), (3, True)])


def test_a_removed_station_takes_its_rows_with_it():
    rows = "1,a,,7:00,,sun,60,2\n,b,7:10,7:11\n,lipki,7:20\n2,b,,8:00\n2,a,8:10\n4,b,,9:00\n"
    timetable, problems = read(without_stations(HEADER + rows, {"a"}), header="")
    assert problems == []
    assert describe_trains(timetable) == {
        "1 (sun)": "b 07:10–07:11; lipki 07:20",
        "3 (sun)": "b 08:10–08:11; lipki 08:20",
        "2 (daily)": "b 08:00",
        "4 (daily)": "b 09:00",
    }
