from dataclasses import replace
from functools import cache
from itertools import groupby

import pytest

from app.exchange.folder import read_folder
from app.exchange.project import load_project
from app.link import Mishap
from app.link import MishapKind as Kind
from app.railway.onboard import Doors
from app.resources import DEMO_PROJECT
from backends.onboard.codec import decode
from backends.simulator import Field
from tests.backends.simulator.bench import START
from tests.control.rig import demo_part

TIMETABLE = """train,station,arrival,departure,track,days,every,trains,step
301,berezovka,00:01:00,00:01:00,1П,daily,60,24,2
301,yasenets,00:03:00,00:04:10,1П,,,,
"""


@cache
def project():
    timetable = load_project(
        read_folder(DEMO_PROJECT) | {"timetable.csv": TIMETABLE}
    ).project.timetable
    return replace(demo_part("berezovka", "yasenets"), timetable=timetable)


class Ride:
    """From the top of an hour, when a stopping train enters the section."""

    def __init__(self, verbose=True):
        self.field = Field(project(), 1, verbose=verbose, timetabled=True, delays=False)
        self.now = START._replace(wall=START.wall - START.wall % 3600)
        self.field.advance(self.now)

    def packets(self, seconds):
        self.now = self.now.after(seconds)
        return [
            (unit, data) for link, unit, data in self.field.advance(self.now) if link == "train"
        ]

    def states(self, seconds):
        return [decode(self.packets(1)[-1][1])[0] for _ in range(seconds)]

    def mishap(self, kind, subject="", active=True):
        self.field.set_mishap(Mishap(kind, "train", subject), active)


@pytest.fixture
def ride():
    ride = Ride()
    ride.packets(50)
    return ride


def test_both_units_send_the_same_every_50_ms_car_by_car(ride):
    packets = ride.packets(1)
    first, second = ([data for unit, data in packets if unit == n] for n in (0, 1))
    assert first == second
    assert sorted(decode(data)[1].number for data in first) == sorted([1, 2, 3, 4] * 5)
    ride.mishap(Kind.TRAIN_UNIT, "main")
    assert {unit for unit, _ in ride.packets(1)} == {1}


def test_the_feed_follows_a_train_along_the_section_and_through_its_stop(ride):
    states = ride.states(220)
    assert {state.number for state in states} == {323}
    east = [state.position.longitude for state in states]
    assert east == sorted(east)
    # Kilometres: 220 s at up to 90 km/h, with a stop.
    assert 3 < (east[-1] - east[0]) * 66.2 < 4
    assert max(state.speed for state in states) == 90
    shut, released, opened = Doors(), Doors(True), Doors(True, True)
    assert [doors for doors, _ in groupby(s.right for s in states)] == [
        shut,
        released,
        opened,
        shut,
    ]
    assert {state.speed for state in states if state.right.open} == {0}


@pytest.mark.parametrize(("kind", "subject"), [(Kind.EMERGENCY_STOP, ""), (Kind.VALVE, "3")])
def test_an_emergency_stops_the_train_until_it_is_mended(ride, kind, subject):
    ride.mishap(kind, subject)
    ride.packets(45)
    heard = [decode(data) for _, data in ride.packets(1)]
    assert {(state.emergency_stop, state.speed) for state, _ in heard} == {(True, 0)}
    assert "".join({str(car.number) for _, car in heard if car.valve_pulled}) == subject
    ride.mishap(kind, subject, active=False)
    state = ride.states(5)[-1]
    assert state.speed > 0 and not state.emergency_stop


def test_nothing_is_sent_with_no_train_or_in_a_run_with_no_screens(ride):
    ride.field.set_traffic(False)
    ride.packets(1)
    assert ride.packets(1) == []
    assert Ride(verbose=False).packets(60) == []
