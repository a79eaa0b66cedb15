import pytest

from app.link import Undelivered
from backends.common.outbox import MAX_WAITING
from backends.wire import Composite, Header, Tu
from tests.backends.trakt.bench import A, Bench, T


def codes(bench):
    return [[tu.code for tu in composite.messages] for composite in bench.wire]


def undelivered(bench):
    return [event.ticket for event in bench.take(Undelivered)]


def test_an_order_leaves_at_once_and_once():
    bench = Bench()
    bench.order(1502)
    expected = [Composite(Header(0, 0x0200, T, 0), (Tu(Header(A, 0x0100, T, 1), 1502),))]
    assert bench.wire == expected
    bench.wait(30)
    assert (bench.wire, bench.events) == (expected, [])


def test_orders_held_by_the_rate_gather_with_responsible_ones_first():
    bench = Bench(rate={"count": 2, "seconds": 2}, max_size=16 + 3 * 32)
    for code in range(1, 10):
        bench.order(code, responsible=code in (6, 8))
    bench.wait(1.75)
    assert codes(bench) == [[1], [2]]
    bench.wait(0.25)
    assert codes(bench)[2:] == [[6, 8, 3], [4, 5, 7]]
    bench.wait(2)
    assert codes(bench)[4:] == [[9]]
    assert bench.wire[-1].messages[0].header.time == T + 4


def test_an_order_past_its_deadline_is_never_sent():
    bench = Bench(rate=1)
    bench.order(1, within=0)
    bench.order(2)
    bench.order(3, within=1)
    bench.wait(5)
    assert (codes(bench), undelivered(bench)) == ([[2]], ["t1", "t3"])


def test_a_failed_send_is_not_tried_again():
    bench = Bench()
    bench.reachable = False
    bench.order(1)
    bench.reachable = True
    bench.wait(5)
    assert (codes(bench), undelivered(bench)) == ([], ["t1"])


@pytest.mark.parametrize(("station", "code"), [("x", 1), ("a", -1), ("a", 2**32)])
def test_an_impossible_order_is_undelivered(station, code):
    bench = Bench()
    bench.order(code, station=station)
    assert (codes(bench), undelivered(bench)) == ([], [f"t{code}"])


def test_the_queue_is_bounded():
    bench = Bench(rate=1)
    for code in range(MAX_WAITING + 2):
        bench.order(code)
    assert undelivered(bench) == [f"t{MAX_WAITING + 1}"]


def test_identifiers_wrap():
    bench = Bench(rate=1000)
    for code in range(257):
        bench.order(code)
    assert [composite.messages[0].header.id for composite in bench.wire[-3:]] == [255, 0, 1]
