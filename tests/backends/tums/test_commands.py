from app.link import Fault, FaultKind, Reaction, Undelivered, Verdict
from app.link import MishapKind as Kind
from app.railway.diagnostics import Condition
from backends.tums.dialogue import LOCKED, STALE


def deafen(bench):
    """TUs reach the far end's socket and are noted, but the station does not hear them."""
    receive = bench.equipment.receive
    bench.equipment.receive = lambda n, data, now: data[0] >> 4 == 9 or receive(n, data, now)
    return receive


def causes(bench):
    return [event.cause for event in bench.reported(Undelivered)]


def test_the_four_tus_of_a_route_leave_within_their_2_s(bench):
    for phase in range(13):
        orders = [bench.order(code, 2) for code in (1, 2, 3, 4)]
        bench.wait(6 + phase * 0.05)
        done = {r.ticket for r in bench.reported(Reaction) if r.verdict is Verdict.DONE}
        assert done >= {order.ticket for order in orders}
    assert bench.equipment.carried_out() == [1, 2, 3, 4] * 13


def test_an_unanswered_tu_is_repeated_twice_and_its_outcome_is_left_open(bench):
    deafen(bench)
    bench.order(1, 9)
    bench.wait(15)
    channels, copies = zip(*bench.tus(), strict=True)
    assert channels == (0, 1, 0) and len(set(copies)) == 1
    assert not bench.reported(Undelivered) and not bench.reported(Reaction)


def test_a_repeat_saves_a_lost_tu_within_2_s(bench):
    receive = deafen(bench)
    bench.order(1, 2)
    bench.wait(0.5)
    bench.equipment.receive = receive
    bench.wait(5)
    assert bench.equipment.carried_out() == [1] and len(bench.tus()) == 2


def test_a_channel_is_blamed_for_a_lost_tu_and_not_for_a_slow_receipt(bench):
    for phase in range(13):
        bench.order(1, 2)
        bench.wait(2.5 + phase * 0.05)
        assert bench.link.status().active == "main"
    deafen(bench)
    bench.order(1, 2)
    bench.wait(2.5)
    assert bench.link.status().active == "reserve"


def test_copies_are_carried_out_once(bench):
    bench.inward = False
    bench.order(1, 9)
    bench.wait(4)
    assert len(bench.tus()) > 1 and bench.equipment.carried_out() == [1]


def test_nothing_is_repeated_after_its_deadline_or_its_successor(bench):
    deafen(bench)
    bench.order(1, 1.2)
    bench.wait(5)
    bench.order(2, 9)
    bench.order(3, 9)
    bench.wait(9)
    assert [tu.output for _, tu in bench.tus()] == [1, 2, 3, 3, 3]


def test_a_tu_held_up_on_the_way_is_not_carried_out(bench):
    receive = deafen(bench)
    bench.order(1, 2)
    bench.wait(2)
    for channel, data in bench.heard:
        receive(channel, data, bench.loop.clock())
    bench.wait(3)
    assert bench.tus() and not bench.equipment.carried_out()


def test_nothing_goes_to_a_stale_station_nor_is_repeated_on_its_return(bench):
    deafen(bench)
    bench.inward = False
    bench.wait(2)
    bench.order(1, 10)
    bench.wait(5)
    bench.order(2, 10)
    bench.inward = True
    bench.wait(10)
    assert [tu.output for _, tu in bench.tus()] == [1] and causes(bench) == [STALE]


def test_tus_avoid_the_noisy_channel(bench):
    for noisy, better in (("main", 1), ("reserve", 0)):
        bench.mishap(Kind.NOISE, subject=noisy)
        bench.wait(15)
        bench.heard.clear()
        bench.order(1, 2)
        bench.wait(3)
        assert bench.tus()[0][0] == better and bench.time_to_show(9) <= 2
        bench.mishap(Kind.NOISE, subject=noisy, active=False)
    assert bench.equipment.carried_out() == [1, 1]
    assert bench.link.status().counters["dropped_crc"]


def test_the_second_half_goes_once_and_within_20_s_of_the_first(bench):
    for code, pause in ((6, 2), (5, 21), (6, 2), (5, 18), (6, 2), (6, 2)):
        bench.order(code, 2, responsible=True)
        bench.wait(pause)
    assert bench.equipment.carried_out() == [5, 5, 6] and len(causes(bench)) == 3


def test_a_stray_pick_up_stops_commands_until_it_is_gone_and_cleared(bench):
    bench.mishap(Kind.STRAY_PICK_UP, "a")
    bench.wait(2)
    assert bench.reported(Fault) == [Fault(FaultKind.COMMANDS_LOCKED, "a", "1/1", True)]
    groups = bench.link.diagnostics().stations["a"].units.value
    assert [len(group.boards) for group in groups] == [16] * 7
    assert groups[0].condition is groups[0].boards[0] is Condition.FAILED
    assert not bench.link.unlock("a")
    bench.mishap(Kind.STRAY_PICK_UP, "a", active=False)
    bench.wait(5)
    bench.order(2, 2)
    bench.wait(3)
    assert causes(bench) == [LOCKED] and not bench.tus()
    assert bench.link.unlock("a")
    bench.order(2, 2)
    bench.wait(10)
    assert bench.equipment.carried_out() == [2] and len(bench.reported(Fault)) == 1


def test_a_short_pick_up_during_an_outage_is_not_missed(bench):
    bench.inward = False
    bench.mishap(Kind.STRAY_PICK_UP, "a")
    bench.wait(0.25)
    bench.mishap(Kind.STRAY_PICK_UP, "a", active=False)
    bench.wait(30)
    assert not bench.link.unlock("a")
    bench.inward = True
    bench.wait(15)
    assert FaultKind.COMMANDS_LOCKED in {fault.kind for fault in bench.reported(Fault)}


def test_a_relay_that_sticks_after_its_command_is_a_stray(bench):
    bench.order(1, 2)
    bench.wait(1)
    bench.mishap(Kind.STRAY_PICK_UP, "a")
    bench.wait(20)
    assert [fault.kind for fault in bench.reported(Fault)] == [FaultKind.COMMANDS_LOCKED]
