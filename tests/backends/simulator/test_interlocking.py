from app.link import MishapKind as Kind
from backends.simulator import Status
from tests.backends.simulator.bench import Post, loop, section

DONE, REFUSED = Status.DONE, Status.REFUSED
TRACK = "point", "section", "signal"


def test_a_point_has_no_detection_while_it_moves(post):
    assert post.send("1.му") == DONE
    post.wait(5)
    assert post.log(*TRACK) == ["0.25 point:1 lost", "3.25 point:1 minus"]


def test_a_route_locks_and_is_released_section_by_section_behind_a_train(post):
    post.send("Ч.КПсн")
    post.send("Н.ВС")
    post.send("Н1.С")
    assert post.field.add_train("a", "W")
    post.wait(120)
    assert post.log(*TRACK, "crossing") == [
        "0.5 section:1П locked",
        "0.5 section:1СП locked",
        "0.5 signal:Н open",
        "0.75 crossing:5 closed",
        "0.75 section:2СП locked",
        "0.75 signal:Н1 open",
        "21.75 section:1СП occupied",
        "21.75 signal:Н closed",
        "25.75 section:1П occupied",
        "35.75 section:1П occupied",
        "35.75 section:1СП free",
        "49.75 section:2СП occupied",
        "49.75 signal:Н1 closed",
        "59.75 section:1П free",
        "63.75 crossing:5 open",
        "63.75 section:2СП free",
    ]
    assert [move for move, _, _ in post.moves()] == ["entered", "arrived", "departed", "left"]


def test_a_signal_takes_the_route_that_the_points_lie_for(post):
    post.send("1.му")
    assert post.send("Н.ВС") == REFUSED
    post.wait(3)
    assert post.send("Н.ВС") == DONE
    assert (post.state("section:1П"), post.state("section:2П")) == ("free", "locked")


def test_a_locked_route_refuses_its_points_and_a_hostile_route(post):
    post.send("Н.ВС")
    assert [post.send(name) for name in ("1.му", "Ч.ВС", "2.му")] == [REFUSED, REFUSED, DONE]
    post.wait(3)
    assert post.send("Ч.ВС") == DONE


def test_a_routes_own_command_throws_the_points_and_cancels_too():
    route = {"entry": "Н", "exit": "Н2", "command": "М2П"}
    post = Post(section(loop(routes=[route])))
    assert post.send("М2П") == DONE
    post.wait(4)
    assert post.log("point", "signal") == [
        "0.25 point:1 lost",
        "3.25 point:1 minus",
        "3.25 signal:Н open",
    ]
    post.send("ОТг")
    post.send("М2П")
    post.wait(1)
    assert (post.state("signal:Н"), post.state("section:2П")) == ("closed", "free")


def test_a_signal_that_lost_a_condition_stays_closed_until_it_is_reopened(post):
    post.send("Н.ВС")
    post.mishap(Kind.POINT_LOST, "point:1")
    assert post.send("Н.ВС") == REFUSED
    post.mishap(Kind.POINT_LOST, "point:1", False)
    assert (post.state("signal:Н"), post.state("section:1СП")) == ("closed", "locked")
    assert post.send("Н.ВС") == DONE
    assert post.state("signal:Н") == "open"


def test_cancelling_waits_only_for_an_approaching_train(post):
    for name in ("Н.ВС", "ОТг", "Н.ВС"):
        post.send(name)
    post.wait(1)
    post.mishap(Kind.FALSE_OCCUPANCY, "approach:1Н")
    for name in ("Н.ВС", "ОТг", "Н.ВС"):
        post.send(name)
    post.wait(10)
    assert post.log("signal", "section:1СП", "lamp") == [
        "0.25 section:1СП locked",
        "0.25 signal:Н open",
        "0.5 lamp:ОТг on",
        "0.75 lamp:ОТг off",
        "0.75 signal:Н closed",
        "1 section:1СП free",
        "2.25 section:1СП locked",
        "2.25 signal:Н open",
        "2.5 lamp:ОТг on",
        "2.75 lamp:ОТг off",
        "2.75 signal:Н closed",
        "8.75 section:1СП free",
    ]


def test_cancellation_lapses_and_never_opens_a_signal(post):
    post.send("ОТг")
    assert post.send("Н.ВС") == REFUSED
    post.send("ОТг")
    post.wait(10)
    assert post.send("Н.ВС") == DONE
    assert post.state("signal:Н") == "open"


def test_a_dropped_signals_route_can_be_cancelled(post):
    post.send("Н.ВС")
    post.mishap(Kind.SIGNAL_DROPS, "signal:Н")
    assert (post.state("signal:Н"), post.state("section:1П")) == ("closed", "locked")
    post.send("ОТг")
    assert post.send("Н.ВС") == DONE
    post.wait(1)
    assert post.state("section:1П") == "free"


def test_a_section_that_missed_the_train_needs_artificial_release(post):
    post.mishap(Kind.FALSE_CLEAR, "section:1СП")
    post.send("Н.ВС")
    post.field.add_train("a", "W")
    post.wait(90)
    assert post.state("section:1СП") == "locked"
    post.send("1.СПир")
    assert post.pair("ГРИ") == DONE
    post.wait(5)
    assert post.state("section:1СП") == "releasing"
    post.wait(1)
    assert post.state("section:1СП") == "free"
    assert "1.Пз" not in post.on


def test_an_auxiliary_throw_serves_one_command_in_its_own_throat(post):
    post.mishap(Kind.FALSE_OCCUPANCY, "section:1СП")
    post.mishap(Kind.FALSE_OCCUPANCY, "section:2СП")
    assert post.send("1.му") == REFUSED
    post.pair("Н.СА")
    assert "Н.СА" in post.on
    assert [post.send(name) for name in ("2.му", "1.му", "1.пу")] == [REFUSED, DONE, REFUSED]
    post.pair("Н.СА")
    post.wait(30)
    assert "Н.СА" not in post.on
    assert post.send("1.пу") == REFUSED


def test_point_locking_holds_its_own_throat(post):
    post.pair("Н.ЗСз")
    assert post.state("locking:Н") == "locked"
    assert [post.send("1.му"), post.send("2.му")] == [REFUSED, DONE]


def test_a_train_passes_a_call_on_slowly(post):
    post.field.add_train("a", "W")
    post.wait(90)
    assert post.state("section:1СП") == "free"
    post.pair("Н.ВСп")
    assert post.state("signal:Н") == "call_on"
    post.until("section:1П", "occupied")
    assert post.field.trains[0].speed == 6
    assert post.state("signal:Н") == "closed"


def test_a_shunt_signal_closes_behind_the_movement_which_stays_in_the_station(post):
    post.send("Н.ВС")
    post.field.add_train("a", "W")
    post.wait(90)
    assert post.send("Н1.См") == DONE
    post.until("section:2СП", "occupied")
    assert post.state("signal:Н1") == "closed"
    post.wait(60)
    assert (post.field.trains[0].speed, post.state("approach:1Ч")) == (0, "free")


def test_a_crossing_closes_by_command_and_stays_closed_for_a_route(post):
    post.pair("5.ПЕз")
    assert post.state("crossing:5") == "closed"
    post.pair("5.ПЕо")
    assert post.state("crossing:5") == "open"
    post.send("Ч.ВС")
    assert post.pair("5.ПЕо") == REFUSED


def test_a_line_turns_only_while_free_and_with_no_departure_set(two):
    assert two.send("Ч.КПсн") == DONE
    assert two.send("Ч1.С", "b") == REFUSED
    two.send("Н1.С")
    assert two.send("Н.КПсн", "b") == REFUSED
    two.send("ОТг")
    two.send("Н1.С")
    two.mishap(Kind.FALSE_OCCUPANCY, "line:Ч")
    assert two.state("line:Н", "b") == "occupied"
    assert two.send("Н.КПсн", "b") == REFUSED
    assert two.pair("Н.КПасо", "b") == DONE
    assert "Ч.КПп" in two.on
    assert "Н.КПо" in two.pictures["b"].on
    assert two.send("Ч1.С", "b") == REFUSED
    two.mishap(Kind.FALSE_OCCUPANCY, "line:Ч", False)
    assert two.send("Ч1.С", "b") == DONE


def test_station_control_is_offered_accepted_and_ended(post):
    assert post.send("ВСУ") == REFUSED
    post.send("СУ")
    post.wait(10)
    post.send("ВСУ")
    assert post.send("1.му") == DONE
    post.send("СУо")
    assert post.log("mode") == [
        "0.5 mode:station offered",
        "10.75 mode:station station",
        "11.25 mode:station dispatcher",
    ]


def test_objects_bound_by_hand_are_driven_through_their_expressions():
    roles = {"plus": "1.пк & !1.мк", "minus": "1.пк & 1.мк"}
    post = Post(section(loop(objects=[{"id": "point:1", "roles": roles}])))
    post.send("1.му")
    post.wait(3)
    assert {"1.пк", "1.мк"} <= post.on
    assert post.state("point:1") == "minus"
