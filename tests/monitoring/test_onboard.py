"""Bytes from a train's units through the receiver to what is shown, in virtual time."""

from dataclasses import replace

import pytest

from app.link import LinkState
from app.live.adoption import succession
from app.monitoring.alarms import Alarm
from app.railway.model import ProjectModel
from app.railway.project import LinkSettings, Project
from backends.common.counters import Counters
from backends.onboard import OnboardOptions
from backends.onboard.receiver import Receiver
from tests.backends.onboard.packets import packet
from tests.monitoring.rig import DISPATCHER, Rig

OPTIONS = {"listen": "127.0.0.1:1", "units": ["127.0.0.1:2", "127.0.0.1:3"]}
PROJECT = Project("p", "UTC", {"train": LinkSettings("onboard", OPTIONS)}, ())
MAIN, RESERVE = 0, 1
STOP, VALVE = {"flags": 1}, {"car": 3, "car_flags": 1}


class Feed(Rig):
    def __init__(self, records=()):
        super().__init__(ProjectModel(PROJECT), records=records)
        self.receiver = Receiver(OnboardOptions.model_validate(OPTIONS), Counters())

    def send(self, unit=MAIN, **fields):
        report = self.receiver.receive(unit, packet(**fields), self.now.steady)
        self.core.hear("train", report, self.now)

    def skip(self, seconds):
        self.now = self.now.after(seconds)
        self.links["train"] = self.receiver.state(self.now.steady)[0]
        self.tick()

    def shown(self):
        aboard = self.monitor.onboard.aboard("train", self.now)
        return aboard and (aboard.source, aboard.state.speed, [car.number for car in aboard.cars])


@pytest.fixture
def feed():
    return Feed()


def test_the_second_unit_is_used_after_250_ms_and_nothing_after_250_ms_without_both(feed):
    feed.send(MAIN, speed=1, car=1)
    feed.skip(0.125)
    feed.send(RESERVE, speed=2, car=2)
    feed.skip(0.124)
    assert (feed.shown(), feed.links["train"]) == (("main", 1, [1]), LinkState.UP)
    feed.skip(0.002)
    assert (feed.shown(), feed.links["train"]) == (("reserve", 2, [2]), LinkState.DEGRADED)
    feed.skip(0.123)
    assert feed.shown() == ("reserve", 2, [2])
    feed.skip(0.002)
    assert (feed.shown(), feed.links["train"]) == (None, LinkState.IDLE)
    feed.send(RESERVE, speed=3, car=3)
    feed.send(MAIN, speed=4, car=4)
    assert feed.shown() == ("main", 4, [4])


def test_a_car_that_is_no_longer_described_is_not_shown(feed):
    feed.send(car=2)
    for step in range(1, 17):
        feed.skip(0.21)
        feed.send(car=1)
        assert feed.shown()[2] == ([1, 2] if step < 15 else [1])


@pytest.mark.parametrize("change", [{"number": "0100"}, {"count": 3}])
def test_cars_are_not_carried_over_to_another_train_or_formation(feed, change):
    feed.send(car=2)
    feed.send(car=1, **change)
    assert feed.shown()[2] == [1]


def test_a_train_that_is_away_raises_nothing(feed):
    feed.skip(60)
    feed.send()
    feed.skip(60)
    assert feed.listed() == set()


@pytest.mark.parametrize(
    ("cause", "text"),
    [
        (STOP, "Train 6123 has made an emergency stop."),
        (VALVE, "The emergency valve has been pulled in car 3 of train 6123."),
    ],
)
def test_an_emergency_is_one_alarm_that_only_the_train_can_end(feed, cause, text):
    for unit in (MAIN, RESERVE) * 3:
        feed.send(unit, **cause)
    feed.send(**STOP, **VALVE)
    alarm = feed.only()
    assert (alarm.alarm, alarm.priority, str(alarm.text)) == ("train_emergency", "high", text)
    feed.alarms.acknowledge(DISPATCHER, alarm, feed.now)
    feed.skip(3600)
    feed.send(car=1)
    assert (alarm.active, alarm.count) == (True, 1)
    feed.send(car=3)
    assert feed.listed() == set()


def test_the_unit_that_is_not_in_use_is_not_believed(feed):
    feed.send(MAIN)
    feed.send(RESERVE, **STOP)
    assert feed.listed() == set()
    feed.skip(0.3)
    feed.send(RESERVE, **STOP)
    assert feed.only().active


def test_another_trains_emergency_is_not_hidden_by_an_old_one(feed):
    feed.send(**STOP)
    feed.send(number="0100", **STOP)
    assert {(a.subject, a.active) for a in feed.alarms.open()} == {("6123", False), ("1", True)}


def test_after_a_restart_the_alarm_waits_for_every_car(feed):
    feed.send(**VALVE)
    again = Feed([Alarm.model_validate_json(feed.only().model_dump_json())])
    again.skip(60)
    for car in (1, 2, 4, 3):
        assert again.only().active
        again.send(car=car)
    assert not again.only().active


def test_the_alarm_ends_with_its_link(feed):
    feed.send(**STOP)
    without = ProjectModel(replace(PROJECT, links={}))
    feed.core.adopt(succession(feed.model, without, simulated=False), {}, feed.now)
    assert not feed.only().active
    assert feed.shown() is None
