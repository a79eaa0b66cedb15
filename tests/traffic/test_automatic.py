"""Automatic route setting against the simulator, in virtual time."""

from dataclasses import replace

import pytest

from app.control.authority import Place
from app.control.flights import CommandRecord
from app.control.protection import Block
from app.control.refusals import Refusal
from app.control.route_jobs import RouteJob
from app.link import MishapKind
from app.live.adoption import succession
from app.railway.model import ProjectModel
from app.web.journals.wording import Wording
from tests.traffic.automatic_rig import ANNA, BORIS, AutoRig, run_alone, section


@pytest.fixture
def rig():
    rig = AutoRig(section("lipki", "sosnovka"))
    rig.hand_over("lipki", "sosnovka")
    return rig


def come(rig, station="lipki", boundary="Ясенец"):
    assert rig.field.add_train(station, boundary)


def routes(rig, station=None):
    jobs = rig.journal.records(RouteJob)
    return [job.routes[0] for job in jobs if station in (None, job.station)]


def wire(rig):
    return [tu.name for tu in rig.field.record.received]


def block(rig, station, track):
    protection = Block(station=station, object=f"section:{track}", note="men at work")
    rig.do(rig.desk.protection.block, ANNA, protection)
    rig.do(rig.auto.hand_over, ANNA, station)
    return protection


def test_it_runs_the_demo_alone():
    result = run_alone(seed=3, hours=1)
    assert result.faults == []
    assert len(result.delays) >= 10


def test_it_shares_the_line_with_stations_that_others_work():
    result = run_alone(seed=4, hours=0.6, worked=("lipki", "ozerki"))
    assert result.faults == []
    assert len(result.delays) >= 6


def test_a_train_is_taken_through_once_in_the_dispatchers_name(rig):
    come(rig, "sosnovka", "Озерки")
    rig.until(lambda: not rig.field.trains)
    assert routes(rig) == ["Ч-Ч1", "Ч1-Липки", "Ч-Ч1", "Ч1-Ясенец"]
    sent = [(tu.station, tu.name) for tu in rig.field.record.received]
    assert len(sent) == len(set(sent))
    assert ("lipki", "Н.КПсн") in sent
    words = Wording(rig.model, "en")
    for record in rig.journal.records(RouteJob) + rig.journal.records(CommandRecord):
        assert (record.user, record.status) == ("anna", "done")
        assert "Automatically (ARS), for train T1" in words.subject(record)


def test_opposing_trains_cross(rig):
    come(rig)
    come(rig, "sosnovka", "Озерки")
    rig.until(lambda: not rig.field.trains, 900)
    assert len(routes(rig)) == 8


def test_no_train_is_sent_to_a_single_track_that_a_neighbour_may_send_to(rig):
    blocks = [block(rig, "sosnovka", track) for track in ("2П", "3П")]
    come(rig)
    rig.wait(150)
    assert (routes(rig), rig.waits("lipki")) == (["Н-Н1"], ["no_way_through"])
    rig.do(rig.desk.protection.lift, ANNA, blocks[0])
    rig.until(lambda: not rig.field.trains)


def test_a_train_with_no_plan_waits_at_a_junction_before_it_takes_the_main_line():
    rig = AutoRig(section("yasenets", "lipki"), brisk=True)
    rig.hand_over("yasenets", "lipki")
    come(rig, "yasenets", "Берёзовка1")
    rig.wait(280)
    assert (routes(rig), rig.waits("yasenets")) == (["Н-Н1"], ["no_plan"])
    rig.wait(90)
    assert routes(rig, "yasenets") == ["Н-Н1", "Н1-Липки"]


def test_a_blocked_track_is_passed_by(rig):
    block(rig, "lipki", "1П")
    come(rig)
    rig.until(lambda: routes(rig))
    assert routes(rig) == ["Н-Н2"]


def test_a_reversal_that_is_a_responsible_command_is_left_to_people():
    project = section("lipki", "sosnovka")
    lipki, sosnovka = project.stations
    grave = next(row for row in lipki.tu if row.preliminary)
    guard = {"preliminary": grave.preliminary, "confirmed_by": grave.confirmed_by}
    rows = tuple(replace(row, **guard) if row.name == "Н.КПсн" else row for row in lipki.tu)
    rig = AutoRig(replace(project, stations=(replace(lipki, tu=rows), sosnovka)))
    rig.hand_over("lipki", "sosnovka")
    come(rig, "sosnovka", "Озерки")
    rig.wait(240)
    assert rig.waits("lipki") == ["line_direction"]
    assert not [name for name in wire(rig) if "КП" in name]


def test_it_pauses_on_stale_data_and_goes_on_once_that_is_steady(rig):
    rig.from_field.cut = True
    rig.wait(15)
    come(rig)
    rig.wait(5)
    assert rig.state("lipki") == ("paused", "stale")
    rig.from_field.cut = False
    rig.wait(6)
    assert (rig.state("lipki"), wire(rig)) == (("paused", "stale"), [])
    rig.until(lambda: rig.state("lipki") == ("working", None), 15)


def test_it_sends_no_train_towards_a_stale_station(rig):
    rig.mishap(MishapKind.KP, "sosnovka")
    come(rig)
    rig.wait(120)
    assert (routes(rig), rig.waits("lipki")) == (["Н-Н1"], ["stale"])


def test_it_pauses_for_a_train_that_has_vanished(rig):
    rig.do(rig.auto.take_back, ANNA, "sosnovka")
    come(rig)
    for track in ("1П", "2П", "3П"):
        rig.do(
            rig.desk.protection.block,
            ANNA,
            Block(station="sosnovka", object=f"section:{track}", note="x"),
        )
    rig.wait(120)
    rig.mishap(MishapKind.FALSE_CLEAR, "lipki", "section:1П")
    rig.until(lambda: rig.state("lipki") == ("paused", "unsure_train"), 20)


def test_an_action_by_hand_stops_it_in_mid_route_until_a_person_resumes(rig):
    block(rig, "lipki", "1П")
    come(rig)
    rig.until(lambda: wire(rig))
    rig.do(rig.desk.command, ANNA, "lipki", "2.му", "by hand", "")
    rig.wait(90)
    assert wire(rig) == ["1.му", "2.му"]
    assert rig.state("lipki") == ("suspended", "manual_action")
    assert rig.state("sosnovka") == ("working", None)
    rig.do(rig.auto.hand_over, ANNA, "lipki")
    rig.until(lambda: not rig.field.trains)


def test_somebody_else_can_neither_stop_it_nor_start_it(rig):
    assert rig.do(rig.desk.command, BORIS, "lipki", "2.му", "other", "").status == "refused"
    for action in (rig.auto.hand_over, rig.auto.take_back):
        with pytest.raises(Refusal, match="anna controls it"):
            rig.do(action, BORIS, "lipki")
    assert rig.state("lipki") == ("working", None)


def test_a_refusal_that_repeats_stops_it(rig):
    for module in ("low_main", "low_reserve", "high_main", "high_reserve"):
        rig.mishap(MishapKind.MODULE, "lipki", f"output_{module}")
    come(rig)
    rig.wait(120)
    assert rig.state("lipki") == ("suspended", "refused_again")
    assert routes(rig) == ["Н-Н1"] * 2


def test_a_command_with_no_answer_is_never_sent_again(rig):
    rig.to_field.cut = True
    come(rig)
    rig.wait(120)
    assert rig.state("lipki") == ("suspended", "not_carried_out")
    assert len(rig.journal.records(CommandRecord)) == 1


def test_a_signal_that_drops_is_not_opened_again(rig):
    rig.mishap(MishapKind.SIGNAL_DROPS, "lipki", "signal:Н")
    come(rig)
    rig.wait(90)
    assert rig.state("lipki") == ("suspended", "signal_closed")
    assert routes(rig) == ["Н-Н1"]


def publish(rig):
    coming = succession(rig.model, ProjectModel(rig.model.project), simulated=False)
    rig.do(rig.core.adopt, coming, {"main": 5})


@pytest.mark.parametrize(
    ("event", "state"),
    [
        (AutoRig.restart, ("suspended", "restart")),
        (publish, ("suspended", "project_changed")),
        (lambda rig: rig.mishap(MishapKind.RESERVE_KEY, "lipki"), ("suspended", "reserve_control")),
        (lambda rig: rig.set_users([replace(ANNA, active=False)]), ("off", None)),
        (
            lambda rig: rig.do(rig.desk.authority.take_over, BORIS, Place("lipki"), "x"),
            ("off", None),
        ),
        (lambda rig: rig.do(rig.auto.take_back, ANNA, "lipki"), ("off", None)),
    ],
    ids=["restart", "project", "reserve", "rights", "control", "taken back"],
)
def test_it_sets_nothing_after(rig, event, state):
    event(rig)
    rig.wait(5)
    come(rig)
    rig.wait(60)
    assert (rig.state("lipki"), wire(rig)) == (state, [])


def test_a_hand_over_that_was_not_journalled_sets_nothing():
    rig = AutoRig(section("lipki"))
    rig.journal.failing = True
    rig.hand_over("lipki")
    rig.wait(6)
    rig.journal.failing = False
    come(rig)
    rig.wait(60)
    assert (rig.state("lipki"), wire(rig)) == (("suspended", "journal_failed"), [])
