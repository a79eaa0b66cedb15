import pytest

from app.control.access import Role, User
from app.control.refusals import Refusal
from app.link import Fault, FaultKind
from tests.monitoring.rig import DISPATCHER, Loop

MAINTAINER = User("shn", frozenset({Role.MAINTAINER}))


@pytest.fixture
def rig():
    rig = Loop(stations="ab")
    rig.core.hear("main", Fault(FaultKind.COMMANDS_LOCKED, "a", "1/1", True), rig.now)
    return rig


def throw(rig, station):
    rig.hold(station)
    record = rig.core.desk.command(DISPATCHER, station, "1.му", None, "", rig.now)
    return record.stages[-1].cause.reason if record.status == "refused" else record.status


def test_the_lock_outlasts_acknowledging_and_a_restart_until_a_maintainer_lifts_it(rig):
    assert (throw(rig, "a"), throw(rig, "b")) == ("commands_locked", "sent")
    rig.alarms.acknowledge(DISPATCHER, rig.only(), rig.now)
    rig = rig.restarted().play("120")
    alarm = rig.only()
    assert (throw(rig, "a"), alarm.active, alarm.priority) == ("commands_locked", True, "high")
    rig.monitor.lockouts.lift(MAINTAINER, "a", "Relay changed", lambda _: True, rig.now)
    last = alarm.stages[-1]
    assert (last.status, last.user, last.comment) == ("returned", "shn", "Relay changed")
    assert throw(rig, "a") == throw(rig.restarted(), "a") == "sent"


def test_a_command_that_has_not_left_yet_is_stopped(rig):
    assert throw(rig, "b") == "sent"
    batch = rig.core.desk.take_batch()
    rig.core.hear("main", Fault(FaultKind.COMMANDS_LOCKED, "b", "1/1", True), rig.now)
    assert rig.core.release(batch, True, rig.now) == []


@pytest.mark.parametrize(
    ("user", "station", "reason", "mended", "refusal"),
    [
        (DISPATCHER, "a", "x", True, "no_right"),
        (MAINTAINER, "a", " ", True, "reason_required"),
        (MAINTAINER, "a", "x", False, "still_faulty"),
        (MAINTAINER, "b", "x", True, "not_locked"),
    ],
)
def test_a_refused_lifting_leaves_the_lock(rig, user, station, reason, mended, refusal):
    with pytest.raises(Refusal) as caught:
        rig.monitor.lockouts.lift(user, station, reason, lambda _: mended, rig.now)
    assert caught.value.cause.reason == refusal
    assert throw(rig, "a") == "commands_locked"
