import pytest

from app.link import Fault, FaultKind, LinkState
from tests.monitoring.rig import Loop


@pytest.fixture
def rig():
    return Loop(stations="abc").play("10")


def report(rig, kind, station, subject, active=True):
    rig.core.hear("main", Fault(kind, station, subject, active), rig.now)


def test_a_dead_link_is_one_alarm_however_it_dies_and_returns(rig):
    report(rig, FaultKind.RESERVE_LOST, None, "main")
    for station in "abc":
        rig.silent.add(station)
        rig.play("0.75")
    rig.links["main"] = LinkState.DOWN
    alarm = rig.play("300").only()
    assert (alarm.alarm, alarm.link, alarm.active) == ("link_lost", "main", True)
    rig.links["main"] = LinkState.UP
    report(rig, FaultKind.RESERVE_LOST, None, "main", active=False)
    for station in "abc":
        rig.silent.remove(station)
        rig.play("2")
    assert not rig.play("30").only().active


def test_one_silent_station_is_its_own_alarm(rig):
    rig.silent.add("b")
    alarm = rig.play("4").only()
    assert (alarm.alarm, alarm.station) == ("link_lost", "b")
    rig.silent.clear()
    assert not rig.play("1").active()


def test_silence_clears_no_alarm_and_what_changed_during_it_raises_none(rig):
    rig.play("+Н1.Со +Н.ВС 1").silent.add("a")
    rig.play("10 -Н.ВС +1.П")
    assert rig.active() == {("lamp_failed", "signal:Н1"), ("link_lost", None)}
    rig.silent.clear()
    assert rig.play("30").listed() == {("lamp_failed", "signal:Н1"), ("link_lost", None)}


@pytest.mark.parametrize(
    ("kind", "station", "subject"),
    [
        (FaultKind.RESERVE_LOST, None, "reserve"),
        (FaultKind.MODULE_FAILED, "a", "input main"),
        (FaultKind.CLOCK_SKEW, "a", ""),
    ],
)
def test_a_fault_of_the_link_comes_and_goes(rig, kind, station, subject):
    report(rig, kind, station, subject)
    assert rig.play("4").active() == {(kind, None)}
    report(rig, kind, station, subject, active=False)
    assert not rig.only().active


@pytest.mark.parametrize("again", [True, False])
def test_after_a_restart_a_fault_lasts_only_if_it_is_reported_again(rig, again):
    report(rig, FaultKind.MODULE_FAILED, "a", "input main")
    rig = rig.restarted()
    if again:
        report(rig, FaultKind.MODULE_FAILED, "a", "input main")
    assert rig.play("31").only().active is again


def test_inputs_that_the_station_does_not_send_are_one_alarm():
    rig = Loop().play("10")
    rig.unreported = {"2.пк", "2.мк", "2.П"}
    alarm = rig.play("20").only()
    assert (alarm.alarm, alarm.text.values) == ("table_mismatch", {"count": "3"})
    rig.unreported = set()
    assert not rig.play("1").active()
