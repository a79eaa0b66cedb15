"""The monitor against the simulator, which shares no decision with it."""

import pytest

from app.control.route_checks import is_set
from app.control.route_choice import ways_from
from app.link import Mishap
from app.link import MishapKind as Kind
from app.monitoring.kinds import LINK_KINDS, AlarmKind
from tests.monitoring.rig import DISPATCHER
from tests.monitoring.simulated import Simulated

# Kind, place and subject; the seconds that it takes to show; the alarm and its object.
MISHAPS = [
    (Kind.POINT_LOST, "yasenets", "point:16", 15, "point_lost", "point:16"),
    (Kind.POINT_MOVES, "v", "point:1/3", 10, "uncommanded", "point:1/3"),
    (Kind.LAMP, "lipki", "signal:Ч2", 5, "lamp_failed", "signal:Ч2"),
    (Kind.SIGNAL_DROPS, "dubrava", "signal:Ч", 10, "signal_dropped", "signal:Ч"),
    (Kind.SIGNAL_STICKS, "dubrava", "signal:Н", 60, "signal_stuck", "signal:Н"),
    (Kind.SIGNAL_IGNORED, "berezovka", "signal:Н", 120, "passed_at_danger", "signal:Н"),
    (Kind.SIGNAL_IGNORED, "dubrava", "signal:Н1", 120, "passed_at_danger", "signal:Н1"),
    (Kind.FALSE_OCCUPANCY, "lipki", "section:1СП", 120, "false_occupancy", "section:1СП"),
    (Kind.FALSE_CLEAR, "sosnovka", "section:2-4СП", 300, "false_clear", "section:2-4СП"),
    (Kind.FALSE_CLEAR, "dubrava", "approach:1Н", 300, "false_clear", "approach:1Н"),
    (Kind.FALSE_CLEAR, "berezovka", "section:2П", 120, "false_clear", "section:2-10СП"),
    (Kind.FLICKER, "lipki", "section:1СП", 40, "flicker", "section:1СП"),
    (Kind.FEEDER, "v", "feeder:2", 10, "power", "feeder:2"),
    (Kind.INDICATION, "v", "133.ППа", 5, "crossing", "footpath:133"),
    (Kind.RESERVE_KEY, "v", "", 10, None, None),
    (Kind.MODULE, "dubrava", "input_main", 10, "module_failed", None),
    (Kind.BUS, "dubrava", "CAN-A", 10, "module_failed", None),
    (Kind.BUS, "dubrava", "CAN-B:input_main", 10, "module_failed", None),
    (Kind.MASTER, "lipki", "main_master", 40, "module_failed", None),
    (Kind.USO, "v", "input_main:9", 10, "module_failed", None),
    (Kind.KP, "lipki", "", 60, "link_lost", None),
    (Kind.GATEWAY, "main", "main", 20, "reserve_lost", None),
    (Kind.RING, "lipki", "sosnovka", 30, "ring_broken", None),
]


@pytest.fixture
def rig():
    rig = Simulated(seed=1)
    rig.hold("v")
    rig.wait(20)
    return rig


def test_the_table_has_every_mishap_that_needs_no_command():
    aboard = {Kind.EMERGENCY_STOP, Kind.VALVE, Kind.TRAIN_UNIT}  # Tested with the train's far end.
    aboard |= {Kind.LINE_NOISE, Kind.LINE_JITTER}  # And these with the «Нева» adapter.
    aboard |= {Kind.NOISE, Kind.STRAY_PICK_UP}  # And these with ТУМС.
    assert {row[0] for row in MISHAPS} == set(Kind) - {Kind.POINT_SLOW} - aboard


def test_a_point_that_grows_slow_is_reported_while_it_still_works(rig):
    for throw, name in enumerate(["1/3.му", "1/3.пу"] * 3):
        rig.field.set_mishap(Mishap(Kind.POINT_SLOW, "v", "point:1/3"), throw >= 3)
        command = rig.core.desk.command(DISPATCHER, "v", name, str(throw), "", rig.now)
        rig.wait(15)
        assert command.status == "done"
        assert rig.listed() == ({("point_slow", "point:1/3")} if throw >= 4 else set())


@pytest.mark.parametrize(("kind", "place", "subject", "seconds", "alarm", "item"), MISHAPS)
def test_a_mishap_is_one_alarm_of_the_right_kind(rig, kind, place, subject, seconds, alarm, item):
    rig.field.set_mishap(Mishap(kind, place, subject), True)
    rig.wait(seconds)
    station = "" if kind is Kind.GATEWAY else place
    found = [(a.alarm, a.station, a.object) for a in rig.alarms.open()]
    assert found == ([(alarm, station, item)] if alarm else [])


def test_each_alarm_impulse_of_the_section_raises_and_clears_an_alarm(rig):
    mishaps = [mishap for mishap in rig.field.mishaps() if mishap.kind is Kind.INDICATION]
    for active in (True, False):
        for mishap in mishaps:
            rig.field.set_mishap(mishap, active)
        rig.wait(5)
        assert {alarm.active for alarm in rig.alarms.open()} == {active}
    assert {(a.station, a.object, a.subject) for a in rig.alarms.open()} == {
        (station, item.id, role)
        for station, model in rig.model.stations.items()
        for item in model.objects.values()
        for role, _, meaning in item.bindings
        if meaning and meaning.alarm
    }
    assert {alarm.alarm for alarm in rig.alarms.open()} == {
        "lamp_failed", "trailed", "fuse", "power", "earth", "crossing", "derailment"
    }  # fmt: skip


def test_both_gateways_failing_amid_traffic_is_one_alarm(rig):
    for active in (True, False):
        for gateway in ("main", "reserve"):
            rig.field.set_mishap(Mishap(Kind.GATEWAY, "main", gateway), active)
        rig.wait(90)
        assert (rig.only().alarm, rig.only().active) == (AlarmKind.LINK_LOST, active)


def test_stations_that_fall_silent_amid_traffic_raise_no_logic_alarm(rig):
    for station in rig.model.stations:
        for active in (True, False):
            rig.field.set_mishap(Mishap(Kind.KP, station), active)
            rig.wait(25)
    assert {alarm.alarm for alarm in rig.alarms.open()} <= LINK_KINDS


def test_a_dispatcher_who_sets_and_cancels_routes_raises_nothing(rig):
    rig.stop_traffic()
    rig.hold("lipki")
    rig.wait(5)
    routes, picture = rig.core.desk.routes, rig.pictures["lipki"]
    ways = [way for way in ways_from(picture.model, "Н") if len(way) == 1]
    assert len(ways) > 1
    for way in ways:
        routes.request(DISPATCHER, "lipki", way, way[0].id, False, rig.now)
        rig.wait(20)
        assert is_set(way[0], picture)
        routes.cancel(DISPATCHER, "lipki", way[0].id, None, rig.now)
        rig.wait(20)
        assert picture.state("signal:Н") == "closed"
    assert not rig.listed()


def test_half_an_hour_of_sound_traffic_raises_nothing():
    rig = Simulated(seed=7)
    rig.wait(1800)
    assert sum(movement.move == "arrived" for movement in rig.field.record.movements) > 40
    assert not rig.listed()
