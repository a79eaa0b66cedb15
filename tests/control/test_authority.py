"""Who controls: holders, hand-overs, and the six modes."""

from dataclasses import replace

import pytest

from app.control.access import Role
from app.control.authority import Place
from app.control.handovers import OFFER_LASTS
from app.control.route_jobs import RouteJob
from app.control.routes import Automatic
from app.link import MishapKind as Kind
from tests.control.shift import (
    ADMIN,
    CAST,
    DISPATCHER,
    HUB,
    NEXT_OPERATOR,
    OPERATOR,
    RELIEF,
    SUPERVISOR,
    VIEWER,
    Shift,
    refused,
)


def ask(shift, user):
    return shift.do(shift.desk.handovers.ask, user, shift.place, "")


def test_one_controller_until_they_give_it_up(shift):
    assert shift.take(DISPATCHER) is shift.take(DISPATCHER)
    with refused("held"):
        shift.take(RELIEF)
    with refused("held"):
        shift.do(shift.desk.authority.release, RELIEF, shift.place)
    shift.do(shift.desk.authority.release, DISPATCHER, shift.place)
    assert shift.outcome(shift.command("1.му")) == "refused not_controller"
    with refused("no_right"):
        shift.take(ADMIN)
    shift.take(RELIEF)
    assert (shift.holder(), shift.mode) == ("relief", "dispatcher")


def test_an_offer_changes_nothing_until_it_is_accepted(shift):
    handover = shift.offer(DISPATCHER, RELIEF, shift.place)
    with refused("already_requested"):
        shift.offer(DISPATCHER, SUPERVISOR, shift.place)
    for other in (DISPATCHER, SUPERVISOR):
        with refused("not_yours"):
            shift.accept(other, handover)
    assert shift.holder() == "dispatcher"
    shift.accept(RELIEF, handover)
    with refused("already_over"):
        shift.accept(RELIEF, handover)
    assert (shift.outcome(handover), shift.holder()) == ("accepted", "relief")


@pytest.mark.parametrize(
    ("giver", "taker", "reason"),
    [
        (DISPATCHER, VIEWER, "unfit_taker"),
        (DISPATCHER, DISPATCHER, "unknown_user"),
        (RELIEF, SUPERVISOR, "not_controller"),
    ],
)
def test_a_bad_offer(shift, giver, taker, reason):
    with refused(reason):
        shift.offer(giver, taker, shift.place)


@pytest.mark.parametrize(
    ("event", "outcome"),
    [
        (lambda s, h: s.do(s.desk.handovers.decline, RELIEF, h), "declined"),
        (lambda s, h: s.do(s.desk.handovers.decline, DISPATCHER, h), "withdrawn"),
        (lambda s, h: s.wait(OFFER_LASTS), "expired"),
        (lambda s, h: s.restart(), "cancelled restart"),
        (lambda s, h: s.set_users([u for u in CAST if u != RELIEF]), "cancelled unfit_taker"),
    ],
)
def test_an_offer_that_ends_leaves_control_where_it_was(shift, event, outcome):
    handover = shift.offer(DISPATCHER, RELIEF)
    event(shift, handover)
    assert (shift.outcome(handover), shift.holder()) == (outcome, "dispatcher")


def test_a_shift_goes_over_with_its_open_items():
    shift = Shift("lipki", "ozerki")
    shift.take(DISPATCHER, Place("ozerki"))
    shift.outcome(shift.route("Н", "Н1"))
    shift.automate("Н-Н1")
    block = shift.block("section:2П")
    queued = shift.route("Ч", "Ч2", queue=True)
    responsible = shift.responsible("Н.СА", "approved")
    shift.hand_over(DISPATCHER, RELIEF)
    assert (shift.holder(), shift.holder(Place("ozerki"))) == ("relief", "relief")
    assert shift.outcome(queued) == "cancelled handed_over"
    assert shift.outcome(responsible).startswith("cancelled not_controller")
    [heir], [automatic] = shift.desk.book.open(RouteJob), shift.desk.book.open(Automatic)
    assert heir.user == automatic.user == "relief"
    shift.do(shift.desk.protection.lift, RELIEF, block)
    assert shift.outcome(heir) == "done"
    assert {shift.journal.get(sent).user for sent in heir.commands} == {"relief"}


def test_a_supervisor_takes_over_with_a_reason(shift):
    hold, take_over = shift.take(DISPATCHER), shift.desk.authority.take_over
    with refused("no_right"):
        shift.do(take_over, RELIEF, shift.place, "ill")
    with refused("reason_required"):
        shift.do(take_over, SUPERVISOR, shift.place, " ")
    shift.do(take_over, SUPERVISOR, shift.place, "ill")
    assert (shift.outcome(hold), shift.holder()) == ("taken_over", "supervisor")
    assert shift.journal.get(hold.id).stages[-1].comment == "ill"


@pytest.mark.parametrize(
    "change",
    [{"active": False}, {"roles": frozenset({Role.VIEWER})}, {"stations": frozenset()}, {"id": 99}],
    ids=str,
)
def test_control_ends_with_the_right_to_it(shift, change):
    hold = shift.take(DISPATCHER)
    shift.set_users([replace(DISPATCHER, **change)])
    assert shift.outcome(hold).startswith("revoked")
    assert shift.holder() is None


def test_station_control_is_given_and_comes_back_only_by_consent(shift):
    with refused("held"):
        shift.take(OPERATOR)
    shift.hand_over(DISPATCHER, OPERATOR)
    assert (shift.wire, shift.mode, shift.holder()) == (["СУ", "ВСУ"], "station", "operator")
    assert shift.outcome(shift.route("Н", "Н1", OPERATOR)) == "done"
    assert shift.state("signal:Н") == "open"
    assert shift.outcome(shift.command("СУо")).startswith("refused not_controller")
    with refused("held"):
        shift.take(DISPATCHER)
    shift.accept(OPERATOR, ask(shift, DISPATCHER))
    shift.wait(1)
    assert (shift.wire[-1], shift.mode, shift.holder()) == ("СУо", "dispatcher", "dispatcher")


def test_the_operator_may_ask_first(shift):
    handover = ask(shift, OPERATOR)
    shift.accept(DISPATCHER, handover)
    assert (shift.wire, shift.holder()) == (["СУ"], "dispatcher")
    shift.wait(1)
    shift.accept(OPERATOR, handover)
    shift.wait(1)
    assert (shift.state("mode:station"), shift.holder()) == ("station", "operator")


def test_an_offer_made_by_command_is_accepted_once_and_only_by_the_operator(shift):
    shift.outcome(shift.command("СУ"))
    assert shift.outcome(shift.command("ВСУ")) == "refused operator_only"
    shift.take(OPERATOR)
    shift.take(OPERATOR)
    assert (shift.wire, shift.holder()) == (["СУ", "ВСУ"], "operator")


def test_a_withdrawn_offer_is_withdrawn_at_the_station(shift):
    handover = shift.offer(DISPATCHER, OPERATOR)
    shift.wait(1)
    shift.do(shift.desk.handovers.decline, DISPATCHER, handover)
    shift.wait(1)
    assert (shift.wire, shift.state("mode:station")) == (["СУ", "СУо"], "dispatcher")


@pytest.mark.parametrize(
    "end",
    [
        lambda s, h: s.wait(OFFER_LASTS),
        lambda s, h: s.do(s.desk.handovers.decline, OPERATOR, h),
        lambda s, h: s.set_users([u for u in CAST if u != OPERATOR]),
    ],
)
def test_an_offer_that_falls_through_ends_at_the_station(shift, end):
    handover = shift.offer(DISPATCHER, OPERATOR)
    shift.wait(1)
    end(shift, handover)
    shift.wait(1)
    assert (shift.wire, shift.state("mode:station")) == (["СУ", "СУо"], "dispatcher")
    with refused("held"):
        shift.take(NEXT_OPERATOR)


def test_an_offer_that_falls_through_takes_nothing_from_an_operator_at_the_panel():
    shift = Shift("v")
    handover = shift.offer(DISPATCHER, OPERATOR)
    shift.wait(5)
    shift.do(shift.desk.handovers.decline, OPERATOR, handover)
    shift.wait(1)
    assert (shift.wire, shift.mode) == (["СУ"], "station")


def test_the_last_holders_responsible_command_does_not_hold_up_the_return(shift):
    shift.hand_over(DISPATCHER, OPERATOR)
    shift.responsible("Н.СА", "armed", OPERATOR)
    shift.hand_over(OPERATOR, DISPATCHER)
    assert (shift.wire[-2:], shift.mode) == (["Н.САп", "СУо"], "dispatcher")


def test_a_stale_station_is_not_given_to_its_operator(shift):
    shift.fault(Kind.KP)
    shift.wait(7)
    assert shift.mode == "unknown"
    with refused("stale"):
        shift.offer(DISPATCHER, OPERATOR)


def test_operators_change_shift_while_the_link_is_down(shift):
    shift.hand_over(DISPATCHER, OPERATOR)
    shift.fault(Kind.KP)
    shift.wait(7)
    shift.hand_over(OPERATOR, NEXT_OPERATOR)
    assert shift.holder() == "next"


def test_an_operator_at_the_panel_shuts_the_dispatcher_out():
    shift = Shift("v")
    shift.command("СУ")
    shift.wait(5)
    assert shift.mode == "station"
    assert shift.outcome(shift.command("9.му")) == "refused station_control"


def test_reserve_control_follows_the_key_and_keeps_the_indications(shift):
    shift.fault(Kind.RESERVE_KEY)
    assert (shift.mode, shift.state("point:1")) == ("reserve", "plus")
    assert shift.outcome(shift.command("1.му")) == "refused reserve_control"
    shift.fault(Kind.RESERVE_KEY, active=False)
    assert shift.outcome(shift.command("1.му")) == "done"


@pytest.mark.parametrize("user", [OPERATOR, HUB], ids=lambda user: user.name)
def test_a_free_station_is_not_an_operators_for_the_taking(user):
    with refused("needs_consent"):
        Shift("lipki", holder=user)


def test_control_from_the_hub(shift):
    shift.hand_over(DISPATCHER, HUB)
    assert shift.mode == "hub"
    assert shift.outcome(shift.route("Н", "Н1", HUB)) == "done"
    shift.hand_over(HUB, DISPATCHER)
    assert (shift.mode, shift.wire) == ("dispatcher", ["Н.ВС"])
    shift.hand_over(DISPATCHER, OPERATOR)
    with refused("needs_consent"):
        shift.offer(OPERATOR, HUB)


def test_combined_control_splits_a_station_by_district():
    shift, yard = Shift("yasenets"), Place("yasenets", "yard")
    with refused("unknown_district"):
        shift.offer(DISPATCHER, HUB, Place("yasenets", "dock"))
    shift.hand_over(DISPATCHER, HUB, yard)
    assert (shift.mode, shift.holder(), shift.holder(yard)) == ("combined", "dispatcher", "hub")
    assert shift.outcome(shift.command("16.му")) == "refused not_controller point:16"
    assert shift.outcome(shift.command("9.му", HUB)) == "refused not_controller point:9"
    assert shift.outcome(shift.route("М8", "Тупик7", HUB)) == "done"
    assert shift.outcome(shift.cancel("М8-Тупик7:shunt", HUB)) == "done"
    assert shift.outcome(shift.route("Н", "Н1")) == "done"
    shift.hand_over(HUB, DISPATCHER)
    assert (shift.mode, shift.holder(yard)) == ("dispatcher", "dispatcher")


def test_an_autonomous_station_obeys_only_its_operator():
    shift = Shift("karyernaya", holder=None)
    with refused("autonomous"):
        shift.take(DISPATCHER)
    shift.take(OPERATOR)
    assert shift.mode == "autonomous"
    assert shift.outcome(shift.command("1.му", OPERATOR)) == "done"
    shift.do(shift.desk.authority.take_over, SUPERVISOR, shift.place, "gone home")
    assert shift.outcome(shift.command("1.пу", SUPERVISOR)) == "refused autonomous"


def test_an_operator_sees_the_neighbours_and_no_further():
    situation = Shift("lipki", "sosnovka", "ozerki").core.situation
    assert situation.visible_to(NEXT_OPERATOR) == ["lipki", "sosnovka"]
