import pytest

from app.control.authority import Place
from app.control.protection import Block, Restriction
from tests.control.shift import DISPATCHER, RELIEF, SUPERVISOR, Shift, refused


def restrict(shift, start, end, target="section:1П"):
    start, end = shift.now.wall + start, end and shift.now.wall + end
    restriction = Restriction(station="lipki", object=target, limit=25, start=start, end=end)
    return shift.do(shift.desk.protection.restrict, DISPATCHER, restriction)


def test_a_block_survives_a_restart_with_its_note_until_it_is_lifted(shift):
    note = "<b>{name}</b> =1+1 '; --"
    shift.block("section:1П", note=note)
    shift.restart()
    shift.wait(2)
    job = shift.route("Н", "Н1")
    assert shift.outcome(job) == "refused blocked section:1П"
    assert shift.journal.get(job.id).stages[-1].cause.text.say() == f"1П is blocked: {note}"
    [block] = shift.desk.book.open(Block)
    shift.do(shift.desk.protection.lift, DISPATCHER, block)
    with refused("already_over"):
        shift.do(shift.desk.protection.lift, DISPATCHER, block)
    shift.restart()
    shift.wait(2)
    assert shift.outcome(shift.route("Н", "Н1")) == "done"


@pytest.mark.parametrize(
    ("target", "name"),
    [("point:1", "1.му"), ("signal:Н", "Н.ВС"), ("section:1П", "Н.ВС"), ("section:1П", "Н.ВСп")],
)
def test_a_block_also_stops_single_commands(shift, target, name):
    shift.block(target)
    assert shift.outcome(shift.command(name, reason="test")) == f"refused blocked {target}"


def test_a_line_is_blocked_from_either_end():
    shift = Shift("lipki", "sosnovka")
    shift.take(RELIEF, Place("sosnovka"))
    shift.block("line:Н", RELIEF, station="sosnovka")
    assert shift.outcome(shift.route("Н1", "Сосновка")) == "refused blocked line:Ч"


def test_only_the_controller_or_a_supervisor_has_a_say(shift):
    block = shift.block("point:1", SUPERVISOR)
    with refused("not_controller"):
        shift.block("point:2", RELIEF)
    with refused("not_controller"):
        shift.do(shift.desk.protection.lift, RELIEF, block)


def test_a_restriction_outlives_a_restart_ends_on_time_and_stops_no_route(shift):
    timed, endless = restrict(shift, 10, 60), restrict(shift, 0, None)
    shift.restart()
    shift.wait(2)
    assert shift.outcome(shift.route("Н", "Н1")) == "done"
    assert shift.outcome(timed) == "ended"
    assert shift.now.wall == timed.end
    assert shift.desk.book.open(Restriction) == [endless]


@pytest.mark.parametrize(
    ("request_", "reason"),
    [
        (lambda s: s.block("point:9"), "unknown_object"),
        (lambda s: s.block("mode:station"), "unknown_object"),
        (lambda s: s.block("point:1", note=" "), "note_required"),
        (lambda s: restrict(s, 0, 60, "signal:Н"), "unknown_object"),
        (lambda s: restrict(s, 60, 30), "bad_period"),
        (lambda s: restrict(s, -60, -30), "bad_period"),
    ],
)
def test_bad_requests(shift, request_, reason):
    with refused(reason):
        request_(shift)
