"""The states of an alarm, shown on a signal's lamp."""

import pytest

from app.control.access import Role, User
from app.control.refusals import Forbidden, Invalid, Refusal
from app.monitoring.alarms import FOLD_WITHIN, MAX_SHELF, MAX_STAGES, Alarm, Source
from app.monitoring.kinds import AlarmKind, Priority
from app.railway.phrases import phrase
from tests.monitoring.rig import DISPATCHER, Loop

FAIL, MEND = "+Н1.Со 1", "-Н1.Со 1"


@pytest.fixture
def rig():
    return Loop().play(FAIL)


def state(alarm):
    return alarm.active, alarm.acknowledged


def test_an_alarm_that_came_and_went_stays_until_it_is_acknowledged(rig):
    alarm = rig.play(f"{MEND} 900").only()
    assert state(alarm) == (False, False)
    rig.alarms.acknowledge(DISPATCHER, alarm, rig.now)
    assert not rig.listed()
    assert [(stage.status, stage.user) for stage in alarm.stages] == [
        ("raised", ""),
        ("returned", ""),
        ("acknowledged", "dnc"),
    ]


def test_an_acknowledged_alarm_does_not_rearm_as_it_clears(rig):
    alarm = rig.only()
    rig.alarms.acknowledge(DISPATCHER, alarm, rig.now)
    assert state(rig.play("60").only()) == (True, True)
    assert not rig.play(MEND).listed()
    assert state(alarm) == (False, True)


def test_chatter_folds_into_a_count_in_a_record_of_bounded_size(rig):
    alarm = rig.only()
    rig.alarms.acknowledge(DISPATCHER, alarm, rig.now)
    assert rig.play(f"{MEND} {FAIL} " * 200).only() is alarm
    assert (alarm.count, *state(alarm)) == (201, True, False)
    assert len(alarm.stages) == MAX_STAGES
    assert [stage.status for stage in alarm.stages[:2]] == ["raised", "acknowledged"]
    assert rig.book.take_unsaved() == [alarm]


def test_the_same_fault_much_later_is_a_new_alarm(rig):
    first = rig.only()
    rig.alarms.acknowledge(DISPATCHER, first, rig.now)
    second = rig.play(f"{MEND} {FOLD_WITHIN} {FAIL}").only()
    assert (second.id != first.id, second.count) == (True, 1)


def test_a_shelf_covers_chatter_and_then_lapses_to_unacknowledged(rig):
    alarm = rig.only()
    rig.alarms.shelve(DISPATCHER, alarm, 600, "lamp being changed", rig.now)
    rig.alarms.acknowledge(DISPATCHER, alarm, rig.now)
    assert rig.play(f"{MEND} 300 {FAIL}").only().shelved_until is not None
    rig.alarms.acknowledge(DISPATCHER, alarm, rig.now)
    rig.play("300")
    assert (alarm.shelved_until, *state(alarm)) == (None, True, False)


def test_unshelving_a_copy_from_the_journal_leaves_the_shelf_alone(rig):
    alarm = rig.only()
    rig.alarms.shelve(DISPATCHER, alarm, 600, "work", rig.now)
    rig.alarms.unshelve(DISPATCHER, alarm.model_copy(update={"open": False}), rig.now)
    assert rig.play("601").only().shelved_until is None


def test_a_shelf_ends_by_hand_but_not_by_a_step_of_the_wall_clock(rig):
    alarm = rig.only()
    rig.alarms.shelve(DISPATCHER, alarm, 600, "work", rig.now)
    rig.now = rig.now._replace(wall=rig.now.wall + 3600)
    assert rig.play("1").only().shelved_until is not None
    rig.alarms.unshelve(DISPATCHER, alarm, rig.now)
    assert alarm.shelved_until is None


@pytest.mark.parametrize(
    ("seconds", "reason"), [(0, "x"), (MAX_SHELF + 1, "x"), (float("nan"), "x"), (60, " ")]
)
def test_a_shelf_needs_a_period_and_a_reason(rig, seconds, reason):
    with pytest.raises(Invalid):
        rig.alarms.shelve(DISPATCHER, rig.only(), seconds, reason, rig.now)
    assert rig.only().shelved_until is None


def test_an_alarm_that_is_over_cannot_be_shelved(rig):
    alarm = rig.play(MEND).only()
    rig.alarms.acknowledge(DISPATCHER, alarm, rig.now)
    with pytest.raises(Refusal, match="already over"):
        rig.alarms.shelve(DISPATCHER, alarm, 60, "work", rig.now)


@pytest.mark.parametrize(
    ("role", "stations"),
    [(Role.VIEWER, None), (Role.ADMIN, None), (Role.ENERGY, None), (Role.DISPATCHER, {"b"})],
)
def test_only_those_who_answer_for_it_acknowledge(rig, role, stations):
    with pytest.raises(Forbidden):
        rig.alarms.acknowledge(User("x", frozenset({role}), stations), rig.only(), rig.now)
    assert not rig.only().acknowledged


def test_a_dangerous_failure_outranks_a_mere_fault(rig):
    rig.play("-1.пк 11 +5.ПЕн 1")
    assert {alarm.alarm: alarm.priority for alarm in rig.alarms.open()} == {
        "lamp_failed": Priority.MEDIUM,
        "point_lost": Priority.HIGH,
        "crossing": Priority.MEDIUM,
    }


def test_a_restart_neither_repeats_nor_rearms_an_alarm(rig):
    before = rig.only()
    rig.alarms.acknowledge(DISPATCHER, before, rig.now)
    after = rig.restarted("Н1.Со").play("60").only()
    assert (after.id, after.count, *state(after)) == (before.id, 1, True, True)


def test_a_fault_mended_while_the_server_was_down_is_still_seen(rig):
    assert state(rig.restarted().only()) == (False, False)


def test_a_shelf_keeps_its_end_over_a_restart(rig):
    rig.alarms.shelve(DISPATCHER, rig.only(), 100, "work", rig.now)
    again = rig.restarted("Н1.Со", after=60)
    assert again.play("39").only().shelved_until is not None
    assert again.play("2").only().shelved_until is None


def test_an_alarm_about_an_object_that_is_gone_returns_after_a_restart():
    rig = Loop()
    rig.alarms.rise(Source(AlarmKind.POINT_LOST, "a", "point:99"), phrase("Gone."), rig.now)
    assert state(rig.restarted().only()) == (False, False)


def test_closed_alarms_leave_memory_and_open_ones_never_do(rig):
    lamp = rig.only()
    crossing = rig.play("+5.ПЕн 1 -5.ПЕн 1").alarms.open()[1]
    rig.alarms.acknowledge(DISPATCHER, crossing, rig.now)
    rig.book.take_unsaved()
    rig.book.forget_old(rig.play("900").now)
    assert rig.book.remembered(Alarm) == [lamp]
