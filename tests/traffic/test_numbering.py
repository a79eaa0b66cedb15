"""No two trains share a temporary number or an id, however many there are."""

from app.traffic.numbering import Numbering
from app.traffic.trains import Spot, Train
from tests.monitoring.rig import DISPATCHER
from tests.traffic.rig import Station


def numbering_of(trains):
    rig = Station()
    return Numbering(rig.core.situation, trains, lambda *_: None, rig.now)


def test_temporary_numbers_grow_a_digit_rather_than_repeat():
    trains = {}
    numbering = numbering_of(trains)
    for key in map(str, range(1100)):
        trains[key] = Train(key, numbering.temporary(), True, ())
    assert [train.number for train in trains.values()] == [f"T{n}" for n in range(1, 1101)]

    restarted = numbering_of(trains)
    restarted.count_from("T1200")
    assert restarted.temporary() == "T1201"


def test_with_few_trains_they_start_again_and_pass_over_those_in_use():
    numbering = numbering_of({"x": Train("x", "T1", True, ())})
    numbering.count_from("T998")
    assert [numbering.temporary(), numbering.temporary()] == ["T999", "T2"]


def test_trains_that_appear_in_one_instant_have_ids_of_their_own():
    rig, ids = Station("1.П"), set()
    for _ in range(300):
        train = rig.tracker.put(DISPATCHER, Spot("a", "section:1П"), "2001", rig.now)
        ids.add(train.id)
        rig.tracker.take_off(DISPATCHER, train, rig.now)
    assert len(ids) == 300
