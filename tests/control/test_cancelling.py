"""The command that closes a signal after ОТг is the one that would otherwise open it."""

from dataclasses import replace

import pytest

from app.link import MishapKind as Kind
from tests.backends.simulator.bench import loop, section
from tests.control.shift import DISPATCHER, Shift, refused


@pytest.fixture(params=["with its lamp", "without"])
def shift(request):
    station = loop()
    if request.param == "without":
        station = replace(station, ts=tuple(row for row in station.ts if row.name != "ОТг"))
    shift = Shift("a", project=section(station))
    shift.outcome(shift.route("Н", "Н1"))
    shift.field.record.received.clear()
    return shift


def test_a_route_is_cancelled_once(shift):
    job = shift.cancel("Н-Н1")
    with refused("already_requested"):
        shift.cancel("Н-Н1")
    assert shift.outcome(shift.command("Ч.ВС")) == "refused busy"
    assert shift.outcome(job) == "done"
    shift.wait(1)
    assert (shift.state("signal:Н"), shift.state("section:1П")) == ("closed", "free")
    assert shift.outcome(shift.cancel("Н-Н1")) == "refused not_set signal:Н"
    assert shift.wire == ["ОТг", "Н.ВС"]


def test_a_blocked_route_can_still_be_cancelled(shift):
    shift.block("signal:Н")
    assert shift.outcome(shift.cancel("Н-Н1")) == "done"


def test_a_route_whose_signal_has_dropped_can_be_cancelled(shift):
    shift.fault(Kind.SIGNAL_DROPS, "signal:Н")
    assert shift.outcome(shift.cancel("Н-Н1")) == "done"
    shift.wait(1)
    assert shift.state("section:1П") == "free"


def test_the_signals_command_stays_back_if_the_group_one_is_lost(shift):
    shift.to_field.cut = True
    job = shift.cancel("Н-Н1")
    shift.to_field.cut = False
    assert shift.outcome(job) == "failed lapsed"
    assert shift.wire == []


def test_a_cancellation_that_was_held_up_does_not_reopen_the_signal(shift):
    shift.fault(Kind.SIGNAL_DROPS, "signal:Н")
    record = shift.responsible("ГРИ", "approved")
    shift.from_field.delay = 2.5
    job = shift.cancel("Н-Н1")
    shift.wait(2.25)
    shift.step("prepare", record)
    assert shift.outcome(job) == "failed lapsed"
    shift.wait(30)
    assert (shift.wire, shift.state("signal:Н")) == (["ОТг", "ГРИп"], "closed")


def test_a_double_click_by_hand_does_not_reopen_the_signal(shift):
    shift.outcome(shift.command("ОТг"))
    first, second = shift.command("Н.ВС"), shift.command("Н.ВС")
    assert (shift.outcome(first), shift.outcome(second)) == ("done", "refused busy")
    assert shift.state("signal:Н") == "closed"


def test_a_closing_command_that_never_left_does_not_spend_the_group_one(shift):
    shift.outcome(shift.command("ОТг"))
    shift.journal.failing = True
    shift.command("Н.ВС")
    shift.journal.failing = False
    again = shift.command("Н.ВС")
    assert (again.cancels, shift.outcome(again)) == (True, "done")


def test_a_new_route_waits_for_a_stray_group_command_to_run_out(shift):
    shift.command("ОТг")
    assert shift.outcome(shift.route("Ч", "Ч2")) == "done"
    assert shift.state("signal:Ч") == "open"


def test_taking_a_route_out_of_the_queue_is_remembered_by_its_request(shift):
    queued = shift.route("Н", "Н1", queue=True)
    assert shift.do(shift.desk.routes.cancel, DISPATCHER, "a", "Н-Н1", "once") is queued
    assert shift.journal.requested("dispatcher", "once").cancellation
    assert shift.wire == []


def test_stopping_a_route_leaves_a_later_request_for_it_in_the_queue():
    shift = Shift("lipki")
    setting = shift.route("Н", "Н2")
    queued = shift.route("Н", "Сосновка", variant=2, queue=True)
    assert "Н-Н2" in queued.routes and queued.open
    shift.do(lambda now: shift.desk.routes.cancel(DISPATCHER, "lipki", "Н-Н2", None, now, setting))
    assert (setting.status, queued.open) == ("cancelled", True)
