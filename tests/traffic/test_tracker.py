"""Trains through one passing loop (drawn in `bench.loop`), with impulses set by hand."""

from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from app.control.access import Role, User
from app.control.refusals import Refusal
from app.railway.timetable import DAY, Calendar, Call, Service
from app.traffic.trains import Spot
from tests.monitoring.rig import DISPATCHER, START
from tests.traffic.rig import COMES, ENTERS, GOES, LEAVES, Station


def due(number, seconds, stands=60):
    start = datetime.fromtimestamp(START.wall, UTC)
    at = start.hour * 3600 + start.minute * 60 + seconds
    return Service(number, (Call("a", at, at + stands),))


def test_a_number_steps_with_its_train_and_leaves_with_it():
    rig = Station().play(COMES)
    assert (rig.where(), rig.train.signal) == ({"T1": "1Н"}, "signal:Н")
    assert rig.play("+1.СП -Н.ВС 4 +1.П").where() == {"T1": "1П 1СП 1Н"}
    rig.play(f"4 -1Н.ПУз 4 -1.СП 100 {LEAVES}")
    assert rig.told() == [("arrival", 42, "1П"), ("departure", 147, "1П")]
    assert rig.events[-1][-2:] == ("W", "E")
    assert rig.play(GOES).where() == {}


def test_a_train_that_runs_through_passes():
    assert Station().play(f"{COMES} {ENTERS} 5 {LEAVES}").told() == [("pass", 52, "1П")]


def test_two_trains_cross():
    rig = Station().play(f"{COMES} {ENTERS} -2.пк +2.мк +Ч.ВС +Ч.КПз 10 +1Ч.ПУз 10 -Ч.КПз")
    rig.play("+2.СП -Ч.ВС 4 +2.П 4 -1Ч.ПУз 4 -2.СП 4 -2.мк +2.пк")
    assert rig.play(LEAVES).where() == {"T1": "1Ч", "T2": "2П"}


def test_a_follower_on_the_same_line_gets_its_own_number():
    rig = Station().play("+Н.ВС +Н.КПз 10 +1Н.ПУз 20 " + ENTERS + " 5 +1Н.ПУз 5")
    assert rig.where() == {"T1": "1П", "T2": "1Н Н"}


@pytest.mark.parametrize("name", ["1.П", "1.СП", "1Н.ПУз", "Н.КПз"])
def test_a_false_occupancy_or_a_flicker_makes_no_train(name):
    rig = Station().play(f"+Н.ВС +{name} 60")
    assert rig.where() == {}
    assert rig.play(f"-{name} 3 +{name} 0.5 -{name} 3 +{name} 0.5 -{name} 5").where() == {}


def test_a_false_occupancy_behind_a_train_that_leaves_makes_no_second_one():
    rig = Station().play(f"{COMES} {ENTERS} 60 +1.СП 5 +Н1.С 5 +2.СП -Н1.С 4 +1Ч.ПУз 4")
    assert rig.play("-1.П -2.СП 10").where() == {"T1": "1Ч"}


def test_a_false_occupancy_beyond_an_open_signal_is_no_departure():
    rig = Station().play(f"{COMES} {ENTERS} 60 +Н1.С 5 +2.СП -Н1.С 30 -2.СП 5")
    assert (rig.where(), [e.kind for e in rig.events]) == ({"T1": "1П"}, ["arrival"])


def test_a_false_clear_loses_no_train():
    rig = Station().play(f"{COMES} {ENTERS} 60 -1.П 30")
    assert (rig.where(), rig.train.sure) == ({"T1": "1П"}, False)
    assert rig.play("+Н1.С 5 +2.СП -Н1.С 4").where() == {"T1": "2СП"}
    assert rig.told()[-1] == ("departure", 137, "1П")


def test_a_train_is_found_beyond_a_circuit_that_never_showed_it():
    rig = Station().play(f"{COMES} {ENTERS} 60 +Н1.С 5 -Н1.С 8 +1Ч.ПУз 4 -1.П 1")
    assert (rig.where(), rig.told()[-1]) == ({"T1": "1Ч"}, ("departure", 107, "1П"))


def test_a_train_that_vanishes_is_found_by_a_change_at_the_next_station():
    rig = Station(next_to="b").play(f"{COMES} {ENTERS} 5 {LEAVES} -1Ч.ПУз 30")
    assert (rig.train.spots, rig.train.sure) == ((Spot("a", "approach:1Ч"),), False)
    rig.on["b"].add("1Н.ПУз")
    rig.play("")
    assert (rig.train.spots, rig.train.sure) == ((Spot("b", "approach:1Н"),), True)


def test_a_circuit_that_shows_a_train_late_does_not_delay_its_departure():
    rig = Station().play(f"{COMES} {ENTERS} 60 +Н1.С 5 -Н1.С 8 +1Ч.ПУз 2 +2.СП 2 -1.П 1")
    assert rig.told()[-1] == ("departure", 107, "1П")


def test_a_train_catches_up_with_its_head_when_a_false_clear_ends():
    rig = Station().play(f"{COMES} +1.П -Н.ВС 8 +1.СП 4 -1Н.ПУз 4 -1.СП 100")
    assert (rig.where(), rig.told()) == ({"T1": "1П"}, [("arrival", 46, "1П")])


@pytest.mark.parametrize(("earlier_trains", "berthed"), [(0, 39), (1, 42)])
def test_an_arrival_in_a_link_loss_is_timed_by_an_earlier_train(earlier_trains, berthed):
    rig = Station().play(f"{COMES} {ENTERS} 100 {LEAVES} {GOES} " * earlier_trains)
    began = rig.now.wall - START.wall
    rig.play(f"{COMES} +1.СП -Н.ВС 4 +1.П 1").silent.add("a")
    rig.play("3 -1Н.ПУз 4 -1.СП 1").silent.clear()
    assert rig.play("100").told()[-1] == ("arrival", began + berthed, "1П")


def test_a_throat_that_changes_hands_in_a_link_loss_mixes_no_trains():
    rig = Station().play(f"{COMES} {ENTERS} -2.пк +2.мк +Ч.ВС +Ч.КПз 10 +1Ч.ПУз 10 -Ч.КПз")
    rig.play("+2.СП -Ч.ВС 4 +2.П 4 -1Ч.ПУз 1").silent.add("a")
    rig.play("3 -2.СП -2.мк 3 +2.пк +Н1.С 6 +2.СП -Н1.С 1").silent.clear()
    assert rig.play("4 +1Ч.ПУз 4 -1.П 4 -2.СП 1").where() == {"T1": "1Ч", "T2": "2П"}


def test_a_train_is_unsure_in_a_link_loss_and_is_found_further_on():
    rig = Station().play(COMES)
    rig.silent.add("a")
    assert not rig.play("5 -Н.ВС -1Н.ПУз +1.П 20").train.sure
    rig.silent.clear()
    assert (rig.play("1").where(), rig.train.sure) == ({"T1": "1П"}, True)


def test_a_restart_keeps_the_number_and_the_time_of_arrival():
    before = Station().play(f"{COMES} {ENTERS} 5")
    rig = Station("1.П", saved=[(before.now.wall, before.train)], now=before.now.after(20))
    assert rig.play("60").told() == [("arrival", 42, "1П")]
    assert rig.play(LEAVES).where() == {"T1": "1Ч"}


def test_a_train_that_stood_there_at_the_start_is_one_once_it_moves():
    rig = Station("1.П").play("60")
    assert rig.where() == {}
    assert rig.play(LEAVES).where() == {"T1": "1Ч"}
    assert rig.told() == [("departure", 65, "1П")]


def test_a_train_reverses():
    rig = Station().play(f"{COMES} {ENTERS} 60 +Ч1.С 5 +1.СП -Ч1.С 4 +1Н.ПУз 4 -1.П 4 -1.СП 1")
    assert rig.where() == {"T1": "1Н"}
    assert (rig.events[-1].kind, rig.events[-1].leaves_by) == ("departure", "W")


def test_shunting_to_another_track_makes_neither_train_nor_event():
    rig = Station().play(f"{COMES} {ENTERS} 60 +Н1.См 5 +2.СП 9 -1.П -Н1.См 4 +1Ч.ПУз 9 -2.СП")
    rig.play("20 -2.пк +2.мк 5 +2.СП 9 -1Ч.ПУз 4 +2.П 9 -2.СП 100")
    assert (rig.where(), [e.kind for e in rig.events]) == ({"T1": "2П"}, ["arrival"])


def test_a_sweep_takes_the_trains_off():
    rig = Station().play(COMES)
    rig.core.expect_sweep(rig.now)
    assert rig.play("-1Н.ПУз 1").where() == {}


def test_a_new_version_keeps_the_trains():
    rig = Station().play(f"{COMES} {ENTERS} 5")
    rig.tracker.renew(rig.monitor.layouts, rig.now)
    assert rig.play(f"60 {LEAVES}").where() == {"T1": "1Ч"}


def test_the_only_close_run_is_taken_and_journalled():
    rig = Station(services=(due("6001", -30), due("2001", 500))).play(f"{COMES} {ENTERS} 60")
    assert (rig.train.number, rig.train.delay) == ("6001", 72)
    assert rig.journal() == [("identified", "T1", "6001", "")]


def test_a_train_after_midnight_takes_the_run_of_the_day_on_which_it_set_out():
    night = START._replace(wall=datetime(2027, 1, 16, 0, 30, tzinfo=UTC).timestamp())
    calls = (Call("a", DAY + 1830, DAY + 1890),)
    friday, saturday = (Calendar(frozenset({weekday})) for weekday in (4, 5))
    services = Service("6001", calls, friday), Service("6003", calls, saturday)
    train = Station(services=services, now=night).play(f"{COMES} {ENTERS} 60").train
    assert (train.number, train.day, train.delay) == ("6001", date(2027, 1, 15), 12)


def test_of_two_close_runs_the_better_is_offered():
    rig = Station(services=(due("2001", -90), due("6001", 30))).play(COMES)
    assert (rig.train.number, rig.train.offer) == ("T1", "6001")
    rig.tracker.numbering.enter(DISPATCHER, rig.train, "6001", rig.now)
    rig.tracker.numbering.remove(DISPATCHER, rig.train, rig.now)
    assert rig.journal() == [("accepted", "T1", "6001", "dnc"), ("removed", "6001", "T2", "dnc")]


def test_a_late_train_takes_the_run_that_is_overdue():
    rig = Station(services=(due("6001", 60), due("2001", 700)))
    assert rig.play(f"400 {COMES}").train.number == "6001"


@pytest.mark.parametrize("seconds", [-400, 400])
def test_a_run_that_may_have_gone_unseen_or_is_not_yet_due_is_only_offered(seconds):
    rig = Station(services=(due("6001", seconds),)).play(f"{COMES} {ENTERS} 60")
    assert (rig.train.number, rig.train.offer) == ("T1", "6001")


def test_an_overdue_run_and_a_due_one_are_told_apart_by_the_stop():
    rig = Station(services=(due("2001", 60, stands=0), due("6001", 400)))
    assert rig.play(f"400 {COMES} {ENTERS}").train.temporary
    assert rig.play(f"5 {LEAVES}").train.number == "2001"


@pytest.mark.parametrize(
    ("user", "place", "number", "reason"),
    [
        (DISPATCHER, "section:1П", "20 01", "bad_number"),
        (DISPATCHER, "section:1П", "T5", "bad_number"),
        (DISPATCHER, "section:1П", "T1005", "bad_number"),
        (DISPATCHER, "section:1П", "2003", "number_in_use"),
        (DISPATCHER, "section:1СП", "2001", "not_occupied"),
        (User("v", frozenset({Role.VIEWER})), "section:1П", "2001", "no_right"),
        (replace(DISPATCHER, stations=frozenset("b")), "section:1П", "2001", "not_your_station"),
    ],
)
def test_a_refused_number_makes_no_train(user, place, number, reason):
    rig = Station("1.П", "2.П")
    rig.tracker.put(DISPATCHER, Spot("a", "section:2П"), "2003", rig.now)
    with pytest.raises(Refusal) as refused:
        rig.tracker.put(user, Spot("a", place), number, rig.now)
    assert (refused.value.cause.reason, rig.where()) == (reason, {"2003": "2П"})
