from dataclasses import replace

import pytest

from app.control.routes import MAX_QUEUED
from app.link import MishapKind as Kind
from app.railway.plan import RouteKind
from tests.backends.simulator.bench import loop, section
from tests.control.shift import DISPATCHER, RELIEF, SUPERVISOR, Shift, refused


def test_points_are_detected_before_the_signal_is_opened(shift):
    job = shift.route("Н", "Н2")
    shift.wait(2)
    assert shift.wire == ["1.му"]
    assert shift.outcome(job) == "done"
    assert shift.wire == ["1.му", "Н.ВС"]
    assert (shift.state("signal:Н"), shift.state("section:2П")) == ("open", "locked")


def test_shunting_may_end_on_an_occupied_track(shift):
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1П")
    assert shift.outcome(shift.route("М1", "Н1")) == "done"
    assert (shift.wire, shift.state("signal:М1")) == (["М1.МС"], "shunt")


def test_a_variant_takes_its_own_points():
    shift = Shift("yasenets")
    assert shift.outcome(shift.route("Н", "Н1", variant=2)) == "done"
    assert shift.wire == ["1/3.му", "5/7.му", "Н.ВС"]


@pytest.mark.parametrize(
    "more", [{"variant": 2}, {"variant": 0}, {"kind": RouteKind.SHUNT}], ids=str
)
def test_no_such_route(shift, more):
    with refused("unknown_route"):
        shift.route("Н", "Н1", **more)


def test_a_departure_needs_the_line_reversed_first(shift):
    assert shift.outcome(shift.route("Н1", "Сосновка")) == "refused line_direction line:Ч"
    assert shift.outcome(shift.command("Ч.КПсн")) == "done"
    assert shift.outcome(shift.route("Н1", "Сосновка")) == "done"


def test_a_through_pass_opens_the_far_signal_first(shift):
    shift.outcome(shift.command("Ч.КПсн"))
    assert shift.outcome(shift.route("Н", "Сосновка", variant=2)) == "done"
    assert shift.wire[1:] == ["1.му", "2.му", "Н2.С", "Н.ВС"]


def test_a_through_pass_takes_in_what_is_already_set(shift):
    shift.outcome(shift.command("Ч.КПсн"))
    shift.outcome(shift.route("Н", "Н1"))
    assert shift.outcome(shift.route("Н", "Сосновка")) == "done"
    assert shift.wire[1:] == ["Н.ВС", "Н1.С"]


def test_a_route_with_its_own_command_takes_only_that():
    table = [{"entry": "Н", "exit": "Н2", "points": {"1": "minus"}, "command": "М2П"}]
    shift = Shift("a", project=section(loop(routes=table)))
    block = shift.block("section:2П")
    assert shift.outcome(shift.command("М2П")) == "refused blocked section:2П"
    shift.do(shift.desk.protection.lift, DISPATCHER, block)
    assert shift.outcome(shift.route("Н", "Н2")) == "done"
    assert (shift.wire, shift.state("signal:Н")) == (["М2П"], "open")
    shift.automate("Н-Н2")
    shift.outcome(shift.command("ОТг"))
    shift.command("М2П")
    shift.wait(20)
    assert (shift.wire[1:], shift.state("signal:Н")) == (["ОТг", "М2П"], "closed")


def test_many_points_never_overflow_the_kp():
    shift = Shift("yasenets")
    jobs = shift.route("Н", "Н3", variant=2), shift.route("ЧБ", "Ч4", variant=2)
    assert len(shift.wire) == 4
    assert list(map(shift.outcome, jobs)) == ["done", "done"]
    assert len(shift.wire) == len(set(shift.wire)) == 8
    assert not shift.field.record.refused


@pytest.mark.parametrize(
    ("before", "outcome"),
    [
        (lambda s: s.fault(Kind.FALSE_OCCUPANCY, "section:2П"), "occupied section:2П"),
        (lambda s: s.outcome(s.route("Ч", "Ч2")), "locked section:2П"),
        (lambda s: s.outcome(s.command("1.СПир")), "locked section:1СП"),
        (lambda s: s.route("Ч", "Ч2"), "hostile_route signal:Ч"),
        (lambda s: s.outcome(s.route("Н", "Н1")), "signal_open signal:Н"),
        (lambda s: s.outcome(s.responsible("Н.ЗСз")), "point_locked point:1"),
        (lambda s: s.command("1.му"), "point_moving point:1"),
        (lambda s: s.block("point:1"), "blocked point:1"),
        (lambda s: s.block("signal:Н"), "blocked signal:Н"),
        (lambda s: s.block("section:2П"), "blocked section:2П"),
        (lambda s: s.fault(Kind.RESERVE_KEY), "reserve_control"),
        (lambda s: s.responsible("Ч.СА", "armed"), "responsible_under_way"),
    ],
)
def test_a_refusal_names_the_obstacle(shift, before, outcome):
    before(shift)
    job = shift.route("Н", "Н2")
    assert shift.outcome(job) == f"refused {outcome}"
    assert job.commands == ()
    cause = job.stages[-1].cause
    assert (cause.object or "").partition(":")[2] in cause.text.say()


def test_an_occupied_line_stops_a_departure(shift):
    shift.outcome(shift.command("Ч.КПсн"))
    shift.fault(Kind.FALSE_OCCUPANCY, "line:Ч")
    assert shift.outcome(shift.route("Н1", "Сосновка")) == "refused line_occupied line:Ч"


def test_a_route_that_the_table_cannot_set_is_not_even_queued():
    station = loop()
    station = replace(station, tu=tuple(row for row in station.tu if row.name != "1.му"))
    shift = Shift("a", project=section(station))
    assert shift.outcome(shift.route("Н", "Н2", queue=True)) == "refused no_command point:1"


def test_a_double_click_sets_it_once(shift):
    first, second = shift.route("Н", "Н2"), shift.route("Н", "Н2")
    assert (shift.outcome(first), second.status) == ("done", "refused")
    assert shift.wire == ["1.му", "Н.ВС"]


def test_a_point_of_a_route_being_set_is_not_thrown_by_hand(shift):
    job = shift.route("Н", "Н2")
    assert shift.outcome(shift.command("1.пу")) == "refused hostile_route point:1"
    assert shift.outcome(job) == "done"


@pytest.mark.parametrize(
    ("meanwhile", "outcome"),
    [
        (lambda s: s.fault(Kind.POINT_LOST, "point:1"), "unknown not_shown point:1"),
        (lambda s: s.fault(Kind.FALSE_OCCUPANCY, "section:2П"), "failed occupied section:2П"),
        (lambda s: s.block("section:2П"), "failed blocked section:2П"),
        (lambda s: s.fault(Kind.KP), "unknown stale"),
        (lambda s: s.restart(), "unknown restart"),
        (lambda s: s.cancel("Н-Н2"), "cancelled"),
        (lambda s: s.hand_over(DISPATCHER, RELIEF), "cancelled not_controller signal:Н"),
    ],
)
def test_the_signal_stays_shut_if_anything_comes_between(shift, meanwhile, outcome):
    job = shift.route("Н", "Н2")
    meanwhile(shift)
    assert shift.outcome(job) == outcome
    shift.wait(40)
    assert shift.wire == ["1.му"]


def test_the_queue_holds_a_route_until_it_is_possible(shift):
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1П")
    job = shift.route("Н", "Н1", queue=True)
    assert shift.outcome(shift.route("Н", "Н1", queue=True)) == "refused already_requested"
    behind = shift.route("Ч", "Ч1", queue=True)
    shift.wait(100)
    assert (job.status, job.stages[-1].cause.object, shift.wire) == ("queued", "section:1П", [])
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1П", active=False)
    assert shift.outcome(job) == "done"
    assert (behind.status, behind.stages[-1].cause.reason) == ("queued", "locked")
    assert shift.wire == ["Н.ВС"]


def test_the_queue_is_bounded(shift):
    for point in ("point:1", "point:2"):
        shift.block(point)
    routes = list(shift.model.stations["lipki"].routes.values())[: MAX_QUEUED + 1]
    jobs = [shift.route(r.entry, r.exit, kind=r.kind, queue=True) for r in routes]
    assert [job.status for job in jobs[:-1]] == ["queued"] * MAX_QUEUED
    assert shift.outcome(jobs[-1]) == "refused queue_full"


@pytest.mark.parametrize(
    ("end", "outcome"),
    [
        (lambda s, job: s.do(s.desk.routes.withdraw, DISPATCHER, job), "cancelled"),
        (lambda s, job: s.cancel("Н-Н1"), "cancelled"),
        (lambda s, job: s.restart(), "cancelled restart"),
        (lambda s, job: s.fault(Kind.KP), "cancelled stale"),
        (
            lambda s, job: s.do(s.desk.authority.take_over, SUPERVISOR, s.place, "ill"),
            "cancelled not_controller signal:Н",
        ),
    ],
)
def test_a_route_that_has_left_the_queue_is_never_set(shift, end, outcome):
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1П")
    job = shift.route("Н", "Н1", queue=True)
    end(shift, job)
    assert shift.outcome(job) == outcome
    shift.fault(Kind.KP, active=False)
    shift.fault(Kind.FALSE_OCCUPANCY, "section:1П", active=False)
    shift.wait(10)
    assert shift.wire == []


def test_automatic_working_sets_the_route_behind_every_train(shift):
    shift.outcome(shift.command("Ч.КПсн"))
    with refused("not_set"):
        shift.automate("Н-Н1")
    with refused("not_a_train_route"):
        shift.automate("М1-Н1:shunt")
    shift.outcome(shift.route("Н", "Сосновка"))
    shift.automate("Н-Н1")
    shift.automate("Н1-Сосновка")
    for _ in range(2):
        assert shift.field.add_train("lipki", "Ясенец")
        shift.until(lambda: not shift.field.trains)
        shift.wait(3)
    assert (shift.wire.count("Н.ВС"), shift.wire.count("Н1.С")) == (3, 3)
    shift.automate("Н-Н1", on=False)
    shift.field.add_train("lipki", "Ясенец")
    shift.until(lambda: not shift.field.trains)
    assert shift.state("signal:Н") == "closed"


@pytest.mark.parametrize(
    "cancel",
    [lambda s: s.cancel("Н-Н1"), lambda s: (s.command("ОТг"), s.command("Н.ВС"))],
    ids=["as a route", "by hand"],
)
def test_a_cancellation_ends_automatic_working(shift, cancel):
    shift.outcome(shift.route("Н", "Н1"))
    shift.automate("Н-Н1")
    cancel(shift)
    shift.wait(20)
    assert (shift.wire, shift.state("signal:Н")) == (["Н.ВС", "ОТг", "Н.ВС"], "closed")
