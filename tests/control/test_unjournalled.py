"""A request that the journal did not take is answered "nothing was sent", and that stays true."""

import pytest

from app.control.route_jobs import RouteJob
from app.control.routes import Automatic


def fail_journal(shift, request, after=0):
    """The write hangs for `after` seconds, as on a lock, and fails. The next one succeeds."""
    shift.journal.stalled = True
    result = request()
    shift.wait(after)
    save, shift.journal.stalled = shift.journal.save, False

    def fail_once(_):
        shift.journal.save = save
        return False

    shift.journal.save = fail_once
    shift.wait(1)
    return result


@pytest.mark.parametrize("after", [0, 5])
def test_a_started_route_is_refused(shift, after):
    job = fail_journal(shift, lambda: shift.route("Н", "Н1"), after)
    shift.wait(30)
    assert (shift.outcome(job), shift.wire) == ("refused journal_failed", [])


def test_a_queued_route_is_refused(shift):
    shift.outcome(shift.route("Н", "Н1"))
    job = fail_journal(shift, lambda: shift.route("Н", "Н2", queue=True))
    shift.outcome(shift.cancel("Н-Н1"))
    shift.wait(240)
    assert shift.outcome(job) == "refused journal_failed"
    assert shift.wire == ["Н.ВС", "ОТг", "Н.ВС"]


def test_a_route_queued_before_the_failure_stays(shift):
    shift.outcome(shift.route("Н", "Н1"))
    job = shift.route("Н", "Н2", queue=True)
    shift.desk.book.touch(job, shift.now)
    fail_journal(shift, lambda: None)
    assert shift.desk.book.open(RouteJob) == [job]


def test_automatic_working_is_refused(shift):
    shift.outcome(shift.route("Н", "Н1"))
    fail_journal(shift, lambda: shift.automate("Н-Н1"))
    (automatic,) = shift.journal.records(Automatic)
    assert (automatic.open, automatic.status) == (False, "refused")
    assert shift.field.add_train("lipki", "Ясенец")
    shift.wait(300)
    assert shift.wire == ["Н.ВС"]
