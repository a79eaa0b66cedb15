"""The forecast and its advice, on a single line of three stations."""

import pytest

from app.control.protection import Block, Restriction
from app.control.refusals import Refusal
from app.control.route_jobs import RouteJob
from app.railway.model import ProjectModel
from app.railway.timetable import Call, Service
from app.traffic.clearance import all_get_through
from app.traffic.journeys import Journey, itineraries
from app.traffic.network import Network
from app.traffic.planner import Decision
from tests.backends.simulator.bench import START
from tests.traffic.automatic_rig import ANNA, BORIS, AutoRig, section

LINE = ("lipki", "sosnovka", "ozerki")
CLOCK = 11 * 3600
"""The section's time of day at `START`."""


def service(number, stations, first, running=130):
    times = (CLOCK + first + running * index for index in range(len(stations)))
    return Service(number, tuple(Call(s, at, at) for s, at in zip(stations, times, strict=True)))


FREIGHT = service("2001", LINE, 200)
EXPRESS = service("302", LINE[::-1], 370)


def running(*services):
    project = section(*LINE, services=services)
    rig = AutoRig(project, traffic=True, timetabled=True, delays=False, brisk=True)
    rig.hand_over(*LINE)
    return rig


def look(rig):
    rig.core.planner.latest = rig.core.planner.forecaster(rig.now)()
    return rig.core.planner.latest


def departures(rig, number):
    (thread,) = (t for t in look(rig).forecast.threads if t.journey.number == number)
    return [stop.departure and round(stop.departure - START.wall) for stop in thread.stops]


def accept(rig, advice, user=ANNA):
    look(rig)
    return rig.do(rig.core.planner.accept, user, advice.station, advice.id, "request")


def test_a_train_alone_keeps_its_times():
    rig = running(FREIGHT)
    assert departures(rig, "2001") == [200, 330, 460]
    assert look(rig).forecast.conflicts == []


def test_a_train_that_is_kept_standing_is_forecast_late():
    rig = running(FREIGHT)
    rig.do(rig.auto.take_back, ANNA, "lipki")
    rig.wait(399)
    first, *others = departures(rig, "2001")
    assert 400 <= first <= 450
    assert others == [first + 130, first + 260]


def test_a_freight_train_is_advised_to_wait_for_a_passenger_train():
    prospect = look(running(FREIGHT, EXPRESS))
    assert [c[:5] for c in prospect.forecast.conflicts] == [
        ("crossing", "302", "2001", "ozerki", "sosnovka")
    ]
    (advice,) = prospect.advice
    assert (advice.kind, advice.station, advice.order.held) == ("cross", "sosnovka", "2001")
    assert advice.costs == (("2001", 170, 170), ("302", 0, -90))


def test_between_equals_the_shorter_wait_is_advised():
    (advice,) = look(running(FREIGHT, service("2002", LINE[::-1], 370))).advice
    assert (advice.station, advice.order.held, advice.gain) == ("ozerki", "2002", 0)


def test_a_slow_train_is_overtaken_where_there_is_a_third_track():
    slow = service("2001", LINE[1:], 400, running=600)
    (advice,) = look(running(slow, service("301", LINE, 320))).advice
    assert (advice.kind, advice.station, advice.order.first) == ("overtake", "sosnovka", "301")


def test_blocks_and_restrictions_are_respected():
    rig = running(FREIGHT)
    protection = rig.desk.protection
    slow = Restriction(station="sosnovka", object="line:Н", limit=30, start=0, end=None)
    rig.do(protection.restrict, ANNA, slow)
    metres = rig.core.planner.network.gates["sosnovka"][0].metres
    assert departures(rig, "2001")[1] == round(330 + metres * 3.6 / 60)
    rig.do(protection.block, ANNA, Block(station="lipki", object="section:1П", note="x"))
    rig.do(protection.block, ANNA, Block(station="ozerki", object="line:Н", note="x"))
    assert departures(rig, "2001") == [200, None]
    forecast = look(rig).forecast
    assert forecast.threads[0].stops[0].track == "2П"
    assert [(c.kind, c.station, c.end) for c in forecast.conflicts] == [
        ("blocked", "sosnovka", None)
    ]


def test_two_trains_planned_for_one_platform_conflict():
    def stopping(number, arrival, departure, onward):
        calls = Call("ozerki", CLOCK + arrival, CLOCK + departure, "1П"), Call(*onward)
        return Service(number, calls)

    first = stopping("6002", 200, 900, ("sosnovka", CLOCK + 1030, None))
    calls = Call("sosnovka", None, CLOCK + 300), Call("ozerki", CLOCK + 430, CLOCK + 500, "1П")
    (conflict,) = look(running(first, Service("6001", calls))).forecast.conflicts
    assert (*conflict[:4], conflict.track) == ("track", "6001", "6002", "ozerki", "1П")


def test_accepted_advice_binds_the_forecast_and_the_routes():
    rig = running(FREIGHT, EXPRESS)
    (advice,) = look(rig).advice
    with pytest.raises(Refusal, match="anna controls it"):
        accept(rig, advice, BORIS)
    decision = accept(rig, advice)
    assert (departures(rig, "2001"), look(rig).advice) == ([200, 500, 630], [])
    rig.until(lambda: "gives_way" in rig.waits("sosnovka"))
    rig.until(lambda: not decision.open)
    rig.until(lambda: not rig.field.trains)
    line = (["Ч1-Сосновка"], ["Н1-Озерки"])
    assert [j.for_train for j in rig.journal.records(RouteJob) if j.routes in line] == [
        "302",
        "2001",
    ]
    assert [d.status for d in rig.journal.records(Decision)] == ["done"]


def test_stale_advice_is_refused():
    rig = running(FREIGHT, EXPRESS)
    (advice,) = look(rig).advice
    rig.wait(5)
    with pytest.raises(Refusal, match="situation has changed"):
        rig.do(rig.core.planner.accept, ANNA, advice.station, advice.id, "old forecast")
    rig.wait(330)
    with pytest.raises(Refusal, match="situation has changed"):
        accept(rig, advice)
    assert rig.journal.records(Decision) == []


def test_a_decision_survives_a_restart_and_lapses_if_the_train_never_comes():
    rig = AutoRig(section(*LINE, services=(FREIGHT, EXPRESS)))
    rig.hand_over(*LINE)
    accept(rig, look(rig).advice[0])
    rig.restart()
    assert len(rig.desk.book.open(Decision)) == 1
    rig.step_wall_clock(1200)
    rig.wait(3)
    assert [d.status for d in rig.journal.records(Decision)] == ["expired"]


@pytest.mark.parametrize(
    ("eastbound", "closed", "through"),
    [
        (["1П"], [], True),
        (["1П", "2П"], [], False),
        (["1П"], [("lipki", "2П")], False),
    ],
)
def test_the_proof_finds_a_locked_line(eastbound, closed, through):
    network = Network(ProjectModel(section(*LINE)))
    _, east = network.gates["lipki"]
    standing = (itineraries(network, "lipki", None, {east: [t]}, ())[0] for t in eastbound)
    coming = itineraries(network, "lipki", east, network.exits(east), ())[0]
    journeys = [Journey("", coming), *(Journey("", legs, 1, 1) for legs in standing)]
    assert all_get_through(journeys, set(closed)) is through
