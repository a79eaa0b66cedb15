import pytest

from app.link import Fault, Reaction, Reading, Verdict
from app.railway.impulses import Bits
from backends.common.outbox import LATE
from backends.mpc2 import Mpc2Link
from backends.mpc2.link import NEEDS_BOTH
from backends.wire import Flashing, Header, Ts, Tu
from tests.backends.common.bench import A, B, Bench

ACCEPTED, REFUSED = 0b010, 0b100


def working(**options):
    bench = Bench(Mpc2Link, ports=["one", "two"], **options)
    both(bench)
    return bench


def both(bench, value=0):
    bench.ts([0], value)
    bench.hear([1])


def test_a_responsible_command_goes_to_both_sets_and_an_ordinary_one_to_one():
    bench = working()
    bench.order(1, "b")
    bench.order(2, "b", responsible=True)
    assert bench.tus() == [(0, 1), (0, 2), (1, 2)]
    reception = bench.dialogue.diagnostics(bench.now).stations["a"].reception
    assert [heard.if_fresh(0) for heard in reception.streams.values()] == [True, True]
    assert bench.state() == ("up", "main")


@pytest.mark.parametrize("left", [0, 1])
def test_with_one_set_only_ordinary_commands_go(left):
    bench = working()
    bench.wait(4, lambda: bench.ts([left]))
    bench.order(1, "b")
    bench.order(2, "b", responsible=True)
    assert (bench.tus(), bench.causes()) == ([(left, 1)], {"2": NEEDS_BOTH})
    names = ("main", "reserve")
    assert bench.state() == ("degraded", names[left])
    assert [fault.subject for fault in bench.reported(Fault)] == [names[1 - left]]


def test_empty_messages_of_any_type_are_life_but_not_ts_and_a_replay_is_not_life():
    def empty_ts():
        return bench.codec._seal(Ts.type, bench.header(), b"")

    bench = working()
    bench.wait(4, lambda: [bench.dialogue.receive(n, empty_ts(), bench.now) for n in (0, 1)])
    assert bench.state() == ("down", None)
    bench.ts([0])
    assert bench.state() == ("up", "main")
    replay = empty_ts()
    bench.wait(4, lambda: (bench.ts([0]), bench.dialogue.receive(1, replay, bench.now)))
    assert bench.state() == ("degraded", "main")


def test_the_clock_tu_fills_each_stations_silence():
    bench = working()
    bench.wait(20, lambda: both(bench))
    bench.order(5)
    bench.order(0)
    bench.wait(45, lambda: both(bench))
    sent = [(int(at), tu.header.receiver, tu.code) for at, n, tu in bench.sent if n == 0]
    assert sent == [(0, A, 0), (0, B, 0), (20, A, 5), (30, B, 0), (50, A, 0), (60, B, 0)]
    assert bench.sent[-1][1:] == (1, Tu(Header(B, 0x0100, int(bench.now.wall) - 5, 6), 0))
    assert bench.causes() == {"0": "the code does not fit a TU"}


def test_a_view_only_link_says_nothing_at_all():
    bench = working(view_only=True)
    bench.wait(61, lambda: both(bench))
    assert not bench.sent


def test_each_receipt_answers_its_own_command():
    bench = working()
    bench.order(1)
    bench.order(2)
    bench.wait(0.5, lambda: both(bench, ACCEPTED))
    assert bench.tus() == [(0, 1)]
    bench.wait(0.25, lambda: both(bench))
    bench.wait(0.25, lambda: both(bench, REFUSED))
    answers = [(each.ticket, each.verdict) for each in bench.reported(Reaction)]
    assert answers == [("1", Verdict.PROGRESS), ("2", Verdict.FAILED)]


def test_a_receipt_that_is_late_or_stuck_answers_nothing_and_blocks_nothing_for_ever():
    bench = working()
    bench.order(1)
    bench.order(2)
    bench.wait(5, lambda: both(bench))
    bench.wait(6, lambda: both(bench, ACCEPTED))
    bench.order(3)
    bench.wait(1, lambda: both(bench, ACCEPTED))
    assert (bench.tus(), bench.causes()) == ([(0, 1), (0, 3)], {"2": LATE})
    assert not bench.reported(Reaction)


def test_flashing_flags_have_a_control_interval_of_their_own():
    bench = working(flashing_interval=1.0)
    bench.hear([0], Flashing(bench.header(), Bits(1, 16)))
    bench.wait(0.875)
    assert bench.reported(Reading)[-1].inputs.flashing == Bits(1, 16)
    bench.wait(0.125)
    assert bench.reported(Reading)[-1].inputs.flashing == Bits()
