from collections import Counter
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from app.exchange.problems import Report
from app.exchange.timetable import read_timetable
from app.monitoring.alarms import Alarm
from app.railway.clock import Instant
from backends.simulator import Field, Move
from backends.simulator.brisk import SELDOM
from backends.simulator.schedule import BOARDING, Schedule
from tests.backends.simulator.bench import START, demo, loop, section, shared_model
from tests.control.rig import Rig

ABC = section(loop("a"), loop("b", 0x0320), loop("c", 0x0330))
THROUGH = """1,a,10:05,10:05,
             1,b,10:07,10:10,2П
             1,c,10:12,10:12,"""


def planned(rows, zone="UTC"):
    problems = []
    text = f"train,station,arrival,departure,track,days\n{rows}"
    timetable = read_timetable(text, Report("timetable.csv", problems), {"a", "b", "c"})
    assert problems == []
    return replace(ABC, timezone=zone, timetable=timetable)


class Day:
    """A field that begins at a given time, and tells of its trains by the project's clock."""

    def __init__(self, project, begins="2027-01-15T10:00Z", *, seed=1, delays=False):
        self.field = Field(shared_model(project), seed, timetabled=True, delays=delays)
        self.field.set_repeats(SELDOM)
        self.zone = ZoneInfo(project.timezone)
        self.began = datetime.fromisoformat(begins).timestamp()
        self.now = Instant(self.began, 0.0)
        self.wait(0)

    def wait(self, minutes):
        self.now = self.now.after(60 * minutes)
        self.field.advance(self.now)
        return self

    def log(self, *moves, clock="%H:%M"):
        return [
            f"{datetime.fromtimestamp(self.began + m.at, self.zone):{clock}} {m.number} {m.station}"
            for m in self.field.record.movements
            if m.move in moves
        ]

    def under(self):
        (train,) = self.field.trains
        head = train.legs[-1]
        circuits = head.interlocking.circuits.items()
        return head.interlocking.model.id, *(name for name, c in circuits if c in head.circuits)


def test_a_train_keeps_its_times_its_stop_and_its_track():
    day = Day(planned(THROUGH)).wait(4)
    assert day.field.trains == ()
    assert day.wait(5).under() == ("b", "section:2П")
    assert (day.field.trains[0].number, day.field.trains[0].speed) == ("1", 0)
    assert day.wait(6).log(Move.DEPARTED) == ["10:05 1 a", "10:10 1 b", "10:12 1 c"]
    assert day.field.trains == ()


def test_stations_that_the_timetable_leaves_out_are_passed():
    day = Day(planned("2,c,,10:05\n2,a,10:09,")).wait(12)
    assert day.log(Move.DEPARTED)[:2] == ["10:05 2 c", "10:07 2 b"]
    assert day.log(Move.LEFT)[0].endswith("2 a")


def test_a_train_starts_and_ends_on_a_track_where_there_is_no_way_out():
    day = Day(planned("1,b,,10:02,2П\n1,c,10:05,\n2,c,,10:10\n2,b,10:13,")).wait(1.5)
    assert day.under() == ("b", "section:2П")
    day.wait(15)
    assert day.log(Move.DEPARTED)[0] == "10:02 1 b"
    assert (day.log(Move.REMOVED), day.field.trains) == (["10:13 2 b"], ())


@pytest.mark.parametrize(
    ("begins", "place"), [("10:06", ("b", "line:Н")), ("10:08", ("b", "section:2П"))]
)
def test_a_train_under_way_at_the_start_is_on_the_section(begins, place):
    day = Day(planned(THROUGH), f"2027-01-15T{begins}Z")
    assert day.under() == place
    assert day.wait(8).log(Move.DEPARTED) == ["10:10 1 b", "10:12 1 c"]


def test_a_train_waits_off_stage_while_an_attended_station_holds_the_one_before():
    day = Day(planned("1,a,10:02,10:02\n1,b,10:04,10:04\n3,a,10:05,10:05\n3,b,10:07,10:07"))
    day.field.set_attended("a", True)
    assert day.wait(10).log(Move.ENTERED, Move.ARRIVED) == ["10:01 1 a"]
    day.field.set_attended("a", False)
    assert [line[6:] for line in day.wait(15).log(Move.REMOVED)] == ["1 b", "3 b"]


def test_a_train_added_by_hand_has_no_number_and_finds_its_own_way():
    day = Day(planned(THROUGH), "2027-01-15T03:00Z")
    assert day.field.add_train("a", "W")
    assert [line[5:] for line in day.wait(10).log(Move.LEFT)] == ["  c"]


def test_a_new_timetable_is_taken_up_without_a_second_copy_of_a_running_train():
    day = Day(planned(THROUGH)).wait(6)
    day.field.follow(planned("1,a,10:20,10:20\n1,b,10:22,\n2,c,10:30,10:30\n2,b,10:32,"))
    assert day.wait(30).log(Move.ENTERED) == ["10:04 1 a", "10:29 2 c"]


def test_stopped_traffic_starts_again_where_the_timetable_has_got_to():
    day = Day(planned(THROUGH)).wait(6)
    day.field.set_traffic(False)
    assert day.wait(2).field.trains == ()
    day.field.set_traffic(True)
    assert day.wait(0.1).under() == ("b", "section:2П")


def test_a_night_train_runs_by_the_day_on_which_it_set_out():
    rows = "1,a,23:58,23:58,,fri\n1,b,24:00,24:03\n2,c,24:10,24:10,,fri\n2,b,24:12,24:12"
    friday = Day(planned(rows), "2027-01-15T23:55Z").wait(20)
    assert friday.log(Move.DEPARTED, clock="%a %H:%M") == ["Fri 23:58 1 a", "Sat 00:10 2 c"]
    assert len(Day(planned(rows), "2027-01-16T00:01Z").field.trains) == 1
    assert Day(planned(rows), "2027-01-14T23:55Z").wait(20).log(Move.ENTERED) == []


@pytest.mark.parametrize(
    ("begins", "minutes", "expected"),
    [
        ("2027-03-28T00:45Z", 55, ["01:50+0100 1 a", "03:10+0200 5 a", "03:30+0200 3 a"]),
        ("2027-10-30T23:45Z", 155, ["01:50+0200 1 a", "02:30+0200 3 a", "03:10+0100 5 a"]),
    ],
)
def test_each_train_runs_once_when_the_clocks_change(begins, minutes, expected):
    rows = "1,a,1:50,1:50\n3,a,2:30,2:30\n5,a,3:10,3:10"
    rows = "\n".join(f"{row}\n,b,{row[-4:]}:59," for row in rows.split("\n"))
    day = Day(planned(rows, "Europe/Berlin"), begins).wait(minutes)
    assert day.log(Move.DEPARTED, clock="%H:%M%z") == expected


def test_delays_come_from_the_seed_and_are_mostly_small():
    project = planned("\n".join(f"{n},b,,10:10\n{n},a,10:12," for n in range(200)))
    ways = Day(ABC).field._traffic._regulator.ways
    began = Day(ABC).began

    def delays(seed):
        schedule = Schedule(ways, project, seed, delays=True)
        assert schedule.due(began) == []
        return [e.due - (e.run.start - BOARDING) for e in schedule.due(began + 1800)]

    assert delays(1) == delays(1) != delays(2)
    assert len(delays(1)) == 200 and 0 <= min(delays(1)) <= max(delays(1)) <= 420
    assert 10 <= sum(delay > 60 for delay in delays(1)) <= 35


def test_the_demo_keeps_its_timetable_with_no_conflict_and_no_alarm():
    rig = Rig(demo(), traffic=True, timetabled=True, delays=False, brisk=True)
    counts = []
    for _ in range(75):
        counts.append(len(rig.field.trains))
        rig.wait(60)
    assert min(counts) >= 2 and sum(counts) / len(counts) > 3
    runs = demo().timetable.runs(START.wall, rig.now.wall + 60, ZoneInfo(demo().timezone))
    due = {(run.number, stop.station): stop.departure for run in runs for stop in run.stops}
    departed = [m for m in rig.field.record.movements if m.move is Move.DEPARTED]
    assert len(departed) > 70
    assert max(abs(START.wall + m.at - due[m.number, m.station]) for m in departed) < 30
    assert rig.journal.records(Alarm) == []


@pytest.mark.parametrize("seed", [1, 2])
def test_the_demo_never_locks_up_after_a_station_has_held_everything_back(seed):
    day = Day(demo(), seed=seed, delays=True)
    day.field.set_attended("sosnovka", True)
    day.wait(40).field.set_attended("sosnovka", False)
    day.wait(10).field.record.movements.clear()
    for _ in range(70 * 6):
        trains = day.wait(1 / 6).field.trains
        under = Counter(c for t in trains for c in {c for g in t.legs for c in g.circuits})
        assert max(under.values()) == 1, "two trains share a section or a line"
    assert max(train.stood for train in trains) < 600
    assert len(day.log(Move.LEFT)) >= 14


def test_a_brisk_field_reports_the_same_changes_at_the_same_moments():
    def changes(brisk):
        seen = []

        def shown(station, change, now):
            seen.append((now, station.id, change.on, change.off))

        Rig(demo(), traffic=True, timetabled=True, brisk=brisk, shown=shown).wait(300)
        return [entry for entry in seen if entry[0].steady > START.steady + 1]

    assert changes(True) == changes(False) != []
