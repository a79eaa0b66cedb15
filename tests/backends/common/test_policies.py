from backends.common.policies import Acknowledged
from backends.esa11 import Esa11Link
from tests.backends.common.bench import Bench


def repeating():
    bench = Bench(Esa11Link, ts_ports=["ts"], tu_ports=["tu"])
    bench.dialogue.pacing = Acknowledged(timeout=1, repeats=2)
    bench.ts([0])
    return bench


def test_an_unanswered_tu_is_repeated_as_the_same_message_and_then_the_next_goes():
    bench = repeating()
    bench.order(1, within=10)
    bench.order(2, within=10)
    bench.wait(3.5, lambda: bench.ts([0]))
    assert [(at, tu.code) for at, _, tu in bench.sent] == [(0, 1), (1, 1), (2, 1), (3, 2)]
    assert len({tu for _, _, tu in bench.sent[:3]}) == 1


def test_neither_an_answered_tu_nor_a_late_one_is_repeated():
    bench = repeating()
    bench.order(1, within=10)
    bench.answer(0, bench.sent[0][2])
    bench.order(2, within=1.01)
    bench.wait(5, lambda: bench.ts([0]))
    assert bench.tus() == [(1, 1), (1, 2)]
    assert not bench.causes()
