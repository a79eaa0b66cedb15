from dataclasses import replace

import pytest

from app.control.access import Role
from app.link import MishapKind as Kind
from app.railway.project import Rules
from tests.control.rig import demo_part
from tests.control.shift import CAST, DISPATCHER, ENERGY, RELIEF, SUPERVISOR, Shift, refused

STAGES = ["awaiting_approval", "approved", "preparing", "armed"]


def under(**rules):
    return Shift("lipki", project=replace(demo_part("lipki"), rules=Rules(**rules)))


def test_all_pairs_of_station_v():
    shift = Shift("v")
    pairs = [
        (row.preliminary, row.name) for row in demo_part("v").stations[0].tu if row.preliminary
    ]
    assert len(pairs) == 19
    for _, name in pairs:
        assert shift.outcome(shift.responsible(name)) == "done", name
    carried_out = [tu.name for tu in shift.field.record.carried_out]
    assert carried_out == [name for pair in pairs for name in pair]


def test_the_journal_says_who_did_what_and_why(shift):
    record = shift.responsible("Н.ВСп")
    assert shift.outcome(record) == "done"
    assert shift.state("signal:Н") == "call_on"
    stored = shift.journal.get(record.id)
    assert (stored.reason, stored.preliminary, stored.lapses_at) == ("test", "Н.ВСпп", None)
    assert [(stage.status, stage.user) for stage in stored.stages] == [
        ("awaiting_approval", "dispatcher"),
        ("approved", "supervisor"),
        ("preparing", "dispatcher"),
        ("armed", ""),
        ("sent", "dispatcher"),
        ("accepted", ""),
        ("done", ""),
    ]


def test_an_auxiliary_throw_frees_a_point_under_a_false_occupancy(shift):
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1СП")
    assert shift.outcome(shift.responsible("Н.СА")) == "done"
    assert shift.outcome(shift.command("1.му")) == "done"


def test_artificial_release(shift):
    shift.outcome(shift.route("Н", "Н1"))
    assert shift.outcome(shift.command("1.СПир")) == "done"
    assert shift.outcome(shift.responsible("ГРИ")) == "done"
    shift.wait(7)
    assert shift.state("section:1СП") == "free"


def test_emergency_reversal_of_a_line_that_shows_occupied(shift):
    shift.fault(Kind.FALSE_OCCUPANCY, "line:Ч")
    assert shift.outcome(shift.command("Ч.КПсн")) == "failed kp_refused line:Ч"
    assert shift.outcome(shift.responsible("Ч.КПасо")) == "done"


@pytest.mark.parametrize(
    ("target", "states"),
    [
        ("crossing:42", {"42.ПЕз": "closed", "42.ПЕо": "open"}),
        ("locking:Н", {"Н.ЗСз": "locked", "Н.ЗСр": "released"}),
    ],
)
def test_crossings_and_point_locking(target, states):
    shift = Shift("sosnovka")
    for name, state in states.items():
        assert shift.outcome(shift.responsible(name)) == "done"
        assert shift.state(target) == state


def test_it_needs_a_reason_and_a_preliminary_never_goes_alone(shift):
    with refused("reason_required"):
        shift.command("Н.СА", reason=" ")
    assert shift.outcome(shift.command("Н.САп")) == "refused preliminary_alone"


def test_it_takes_two_people_each_with_their_own_steps(shift):
    both = replace(DISPATCHER, roles=frozenset({Role.DISPATCHER, Role.SUPERVISOR}))
    record = shift.responsible("Н.СА", "awaiting_approval")
    for step, user, reason in (
        ("approve", both, "same_user"),
        ("approve", RELIEF, "no_right"),
        ("approve", replace(SUPERVISOR, stations=frozenset({"v"})), "not_your_station"),
        ("cancel", RELIEF, "no_right"),
        ("prepare", SUPERVISOR, "not_yours"),
        ("execute", SUPERVISOR, "not_yours"),
    ):
        with refused(reason):
            shift.step(step, record, user)
    assert shift.wire == []


@pytest.mark.parametrize("stage", [*STAGES, "sent"])
def test_no_step_is_skipped_or_taken_twice(shift, stage):
    record = shift.responsible("Н.СА", stage)
    wire = shift.wire
    due = {"approve": "awaiting_approval", "prepare": "approved", "execute": "armed"}
    for step in (step for step in due if due[step] != stage):
        with refused("wrong_stage"):
            shift.step(step, record, SUPERVISOR if step == "approve" else DISPATCHER)
    assert shift.outcome(shift.command("Н.СА", reason="again")) == "refused already_requested"
    assert shift.wire == wire


@pytest.mark.parametrize(
    ("stage", "lasts"), [(STAGES[0], 120), ("approved", 120), ("preparing", 20)]
)
def test_each_stage_lapses_when_its_countdown_says(shift, stage, lasts):
    record = shift.responsible("Н.СА", stage)
    assert record.lapses_at == shift.now.wall + lasts
    shift.wait(lasts - 0.25)
    assert record.open
    shift.wait(0.25)
    with refused("wrong_stage"):
        shift.step("execute", record)
    assert shift.outcome(record) == "expired lapsed"


@pytest.mark.parametrize(("after", "status"), [(14.75, "armed"), (15, "expired")])
def test_a_project_may_shorten_the_window(after, status):
    shift = under(responsible_window=15)
    record = shift.responsible("Н.СА", "preparing")
    shift.wait(after)
    assert record.status == status


def test_a_project_may_do_without_approval():
    shift = under(approval=False)
    record = shift.command("Н.СА", reason="test")
    shift.step("prepare", record)
    shift.wait(1)
    shift.step("execute", record)
    assert shift.outcome(record) == "done"


def test_a_slow_journal_cannot_carry_the_executive_command_past_the_window():
    shift = under(responsible_window=15)
    record = shift.responsible("Н.СА", "preparing")
    shift.wait(14.5)
    shift.journal.stalled = True
    shift.step("execute", record)
    shift.wait(0.5)
    shift.journal.stalled = False
    assert shift.outcome(record) == "refused too_late"
    assert shift.wire == ["Н.САп"]


def test_the_kp_keeps_its_own_window(shift):
    record = shift.responsible("Н.СА", "armed")
    shift.wait(18)
    shift.to_field.delay = 3
    shift.step("execute", record)
    assert shift.outcome(record) == "failed kp_refused lamp:Н.СА"
    assert record.reactions[-1].text == "window expired"


def test_nothing_comes_between_the_two(shift):
    other = shift.responsible("Ч.СА", "approved")
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1П")
    queued = shift.route("Н", "Н1", queue=True)
    record = shift.responsible("Н.СА", "preparing")
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1П", active=False)
    for shut_out in (shift.command("2.му"), shift.command("ДГАп", ENERGY)):
        assert shift.outcome(shut_out) == "refused responsible_under_way"
    with refused("responsible_under_way"):
        shift.step("prepare", other)
    shift.wait(5)
    shift.step("execute", record)
    assert shift.outcome(queued) == "done"
    assert shift.wire == ["Н.САп", "Н.СА", "Н.ВС"]


def test_the_preliminary_does_not_overtake_commands_that_wait_in_the_kp(shift):
    record = shift.responsible("Н.СА", "approved")
    shift.command("1.му")
    waiting = shift.command("2.му")
    shift.until(lambda: waiting.status == "accepted")
    with refused("busy"):
        shift.step("prepare", record)


def test_a_cancelled_preliminary_keeps_its_place_in_the_kp(shift):
    shift.step("cancel", shift.responsible("Н.СА", "preparing"))
    records = [shift.command(name) for name in ("1.му", "2.му", "Н.КПсн", "Ч.КПсн")]
    assert list(map(shift.outcome, records)) == [*["done"] * 3, "refused buffer_full"]


def test_a_cancelled_preliminary_gives_its_place_up_though_no_record_is_open(shift):
    shift.step("cancel", shift.responsible("Н.СА", "preparing"))
    assert shift.desk._flights.at("lipki")
    shift.wait(60)
    assert not shift.desk._flights.at("lipki")


def test_a_confirmation_left_from_before_does_not_arm(shift):
    shift.step("cancel", shift.responsible("Н.СА", "armed"))
    shift.to_field.cut = True
    record = shift.responsible("Н.СА", "preparing")
    assert shift.outcome(record) == "expired no_answer"
    assert "armed" not in [stage.status for stage in record.stages]


def test_a_confirmation_that_goes_out_ends_it(shift):
    record = shift.responsible("Н.СА", "armed")
    shift.fault(Kind.KP)
    shift.fault(Kind.KP, active=False)
    assert shift.outcome(record) == "expired unconfirmed"


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize(
    ("event", "reason"),
    [
        (lambda s, record: s.step("cancel", record), ""),
        (lambda s, record: s.step("cancel", record, SUPERVISOR), ""),
        (lambda s, record: s.restart(), "restart"),
        (lambda s, record: s.fault(Kind.KP), "stale"),
        (lambda s, record: s.do(s.desk.authority.release, DISPATCHER, s.place), "not_controller"),
        (lambda s, record: s.set_users([u for u in CAST if u != DISPATCHER]), "no_right"),
    ],
)
def test_the_sequence_ends_with_no_executive_command(shift, stage, event, reason):
    record = shift.responsible("Н.СА", stage)
    shift.from_field.cut = reason == "stale"
    event(shift, record)
    status = "expired" if (stage, reason) == ("preparing", "stale") else "cancelled"
    assert shift.outcome(record) == f"{status} {reason}".strip()
    shift.wait(25)
    assert shift.journal.get(record.id).status == status
    assert "Н.СА" not in shift.wire


@pytest.mark.parametrize("stage", STAGES[1:])
def test_an_approval_falls_with_the_approvers_right(shift, stage):
    record = shift.responsible("Н.СА", stage)
    shift.set_users([replace(u, active=False) if u == SUPERVISOR else u for u in CAST])
    assert shift.outcome(record) == "cancelled approval_void"
    assert "Н.СА" not in shift.wire
