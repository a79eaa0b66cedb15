"""Plain commands, and all that can go wrong between the request and the outcome."""

import asyncio
from dataclasses import replace
from types import SimpleNamespace

import pytest

from app.control.records import REMEMBERED
from app.link import MishapKind as Kind
from app.live.actions import Actions
from app.live.duty import Duty
from app.live.requests import Requests
from tests.control.rig import demo_part
from tests.control.shift import (
    ADMIN,
    CAST,
    DISPATCHER,
    ENERGY,
    HUB,
    MAINTAINER,
    RELIEF,
    SUPERVISOR,
    VIEWER,
    Shift,
    refused,
)


def test_a_command_is_done_only_when_the_indications_show_it(shift):
    record = shift.command("1.му")
    assert shift.state("point:1") == "plus"
    shift.wait(2)
    assert (record.status, record.reactions[-1].text) == ("accepted", "done")
    assert shift.outcome(record) == "done"
    assert shift.state("point:1") == "minus"
    assert [stage.status for stage in record.stages] == ["sent", "accepted", "done"]


def test_one_with_no_indication_is_done_by_its_reaction(shift):
    assert shift.outcome(shift.command("ОТг")) == "done"


def test_one_with_no_indication_and_no_final_reaction_ends_at_accepted():
    project = demo_part("lipki")
    link = project.links["main"]
    statuses = {4: {"text": "passed on", "verdict": "progress"}}
    links = {"main": replace(link, options={**link.options, "statuses": statuses})}
    shift = Shift("lipki", project=replace(project, links=links))
    assert shift.outcome(shift.command("ОТг")) == "accepted"


def test_the_stations_refusal_is_a_failure(shift):
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1СП")
    assert shift.outcome(shift.command("1.му")) == "failed kp_refused point:1"


def test_a_point_that_never_arrives_is_unknown(shift):
    shift.fault(Kind.POINT_LOST, "point:1")
    assert shift.outcome(shift.command("1.му")) == "unknown not_shown"
    assert shift.wire == ["1.му"]


@pytest.mark.parametrize(
    ("name", "outcome"),
    [("1.му", "done"), ("1.пу", "unknown no_answer"), ("ОТг", "unknown no_answer")],
)
def test_with_its_reaction_lost_only_a_new_indication_proves_it(shift, name, outcome):
    shift.reactions_lost = True
    assert shift.outcome(shift.command(name)) == outcome
    shift.wait(30)
    assert shift.wire == [name]


def test_a_lost_command_is_never_sent_again(shift):
    shift.to_field.cut = True
    record = shift.command("1.му")
    shift.to_field.cut = False
    assert shift.outcome(record) == "unknown no_answer"
    assert shift.wire == []


def test_nothing_goes_to_a_stale_station_even_when_it_returns(shift):
    under_way = shift.command("2.му")
    shift.from_field.cut = True
    shift.wait(7)
    assert shift.outcome(under_way) == "unknown stale"
    assert shift.outcome(shift.command("1.му")) == "refused stale"
    assert shift.outcome(shift.route("Н", "Н1", queue=True)) == "refused stale"
    shift.from_field.cut = False
    shift.wait(5)
    assert shift.wire == ["2.му"]


def test_a_fifth_command_finds_no_room(shift):
    records = [shift.command(name) for name in ("1.му", "2.му", "Н.КПсн", "Ч.КПсн", "1.СПир")]
    assert list(map(shift.outcome, records)) == [*["done"] * 4, "refused buffer_full"]


def test_a_command_that_cannot_be_journalled_is_not_sent(shift):
    shift.journal.failing = True
    record = shift.command("1.му")
    shift.wait(1)
    shift.journal.failing = False
    assert shift.outcome(record) == "refused journal_failed"
    assert shift.wire == []


@pytest.mark.parametrize(
    ("meanwhile", "outcome"),
    [
        (lambda s: s.wait(2.25), "refused too_late"),
        (lambda s: s.block("point:1"), "refused blocked point:1"),
        (lambda s: s.set_users([u for u in CAST if u != DISPATCHER]), "refused no_right"),
        (
            lambda s: s.do(s.desk.authority.take_over, SUPERVISOR, s.place, "ill"),
            "refused not_controller point:1",
        ),
    ],
)
def test_it_is_checked_again_after_a_slow_journal(shift, meanwhile, outcome):
    shift.journal.stalled = True
    record = shift.command("1.му")
    meanwhile(shift)
    shift.journal.stalled = False
    assert shift.outcome(record) == outcome
    assert shift.wire == []


def test_a_restart_leaves_it_unknown_and_sends_nothing(shift):
    record = shift.command("1.му")
    shift.restart()
    shift.wait(20)
    assert shift.outcome(record) == "unknown restart"
    assert shift.wire == ["1.му"]


def test_a_step_of_the_wall_clock_moves_no_timeout(shift):
    record = shift.command("1.му")
    shift.wait(0.5)
    shift.step_wall_clock(3600)
    assert shift.outcome(record) == "done"


def test_a_request_sent_again_gives_the_first_command(shift):
    async def written():
        shift.wait(0.25)
        return True

    def send():
        system = SimpleNamespace(
            desk=shift.desk,
            situation=shift.core.situation,
            duty=Duty(),
            version=1,
            tenure=SimpleNamespace(
                scribe=SimpleNamespace(written=written), requests=Requests(shift.desk.book, shift)
            ),
            catch_up=lambda: shift.now,
        )
        return Actions(system, DISPATCHER, shift.now).do_once(
            "same",
            lambda _: True,
            lambda now: shift.desk.command(DISPATCHER, "lipki", "1.му", "same", "", now),
        )

    async def double_click():
        return await asyncio.gather(send(), send())

    records = asyncio.run(double_click())
    shift.wait(REMEMBERED + 10)
    shift.command("2.му")
    assert shift.desk.book.find(records[0].id) is None
    records.append(asyncio.run(send()))
    shift.restart()
    shift.wait(1)
    records.append(asyncio.run(send()))
    assert len({record.id for record in records}) == 1
    assert shift.wire == ["1.му", "2.му"]


def test_of_two_users_at_once_only_the_controller_is_obeyed(shift):
    theirs, ours = shift.command("1.пу", RELIEF), shift.command("1.му")
    assert shift.outcome(theirs) == "refused not_controller point:1"
    assert shift.outcome(ours) == "done"
    assert shift.wire == ["1.му"]


@pytest.mark.parametrize("user", [ADMIN, VIEWER, ENERGY, MAINTAINER], ids=lambda user: user.name)
def test_other_roles_move_no_trains(shift, user):
    with refused("no_right"):
        shift.command("1.му", user)
    with refused("no_right"):
        shift.route("Н", "Н1", user)


def test_power_and_maintenance_have_their_own_people_and_need_no_control():
    shift = Shift("v")
    for name, user in (("ДГАп", ENERGY), ("РКЛ", MAINTAINER)):
        with refused("no_right"):
            shift.command(name)
        assert shift.outcome(shift.command(name, user)) == "done"
    with refused("not_your_station"):
        shift.command("9.му", HUB)


def test_unknown_names(shift):
    with refused("unknown_command"):
        shift.command("99.му")
    with refused("unknown_station"):
        shift.command("1.му", station="nowhere")
