from app.link import Fault, LinkState, Reading
from backends.wire import Flashing
from tests.backends.trakt.bench import MAIN, RESERVE, B, Bench


def shown(bench):
    return [(reading.inputs.main.value, reading.heard) for reading in bench.take(Reading)]


def run(bench, ids, *streams):
    for id in ids:
        for stream in streams:
            bench.hear(stream, bench.ts(id))
        bench.wait(1)


def status(bench):
    streams, now = bench.receiver.streams, bench.now.steady
    return streams.state(now), streams.active(now)


def faults(bench):
    return [(fault.subject, fault.active) for fault in bench.take(Fault)]


def test_main_then_reserve_then_main():
    bench = Bench()
    assert status(bench) == (LinkState.DOWN, None)
    run(bench, [0], MAIN, RESERVE)
    assert status(bench) == (LinkState.UP, "main")
    run(bench, [1, 2, 3], RESERVE)
    assert status(bench) == (LinkState.DEGRADED, "reserve")
    bench.hear(RESERVE, bench.ts(4))
    run(bench, [4, 5], MAIN)
    assert status(bench) == (LinkState.UP, "main")
    assert shown(bench) == [(0, 0), (2, 2), (3, 3), (4, 4), (5, 5)]
    assert faults(bench) == [("main", True), ("main", False)]


def test_the_reserve_is_applied_at_the_switch_with_its_true_age():
    bench = Bench()
    run(bench, [0], MAIN)
    bench.hear(RESERVE, bench.ts(1), bench.ts(1, 2, kind=Flashing))
    bench.wait(1.75)
    assert {reading.inputs.main.value for reading in bench.take(Reading)} == {0}
    bench.wait(0.25)
    (reading,) = bench.take(Reading)
    assert (reading.inputs.main.value, reading.inputs.flashing.value, reading.heard) == (1, 2, 1)


def test_main_wins_where_the_streams_disagree():
    bench = Bench()
    bench.hear(MAIN, bench.ts(0, 1))
    bench.hear(RESERVE, bench.ts(1, 2))
    bench.hear(MAIN, bench.ts(1, 1))
    assert shown(bench) == [(1, 0), (1, 0)]


def test_a_station_heard_only_on_the_reserve_stays_live():
    bench = Bench()
    for id in range(5):
        bench.hear(MAIN, bench.ts(id))
        bench.hear(RESERVE, bench.ts(id), bench.ts(id, sender=B))
        bench.wait(1)
    assert [r.heard for r in bench.take(Reading) if r.station == "b"] == [0, 1, 2, 3, 4]
    assert status(bench) == (LinkState.UP, "main")


def test_a_lagging_reserve_neither_steps_back_nor_renews_freshness():
    bench = Bench()
    first, second = bench.ts(1), bench.ts(2)
    bench.hear(MAIN, first, second)
    for late in (first, second):
        bench.wait(1)
        bench.hear(RESERVE, late)
    bench.wait(10)
    assert shown(bench) == [(2, 0)]


def test_main_returning_behind_does_not_hold_up_the_reserve():
    bench = Bench()
    for stream, id in [(RESERVE, 5), (MAIN, 4), (RESERVE, 6), (MAIN, 7), (RESERVE, 8)]:
        bench.hear(stream, bench.ts(id))
    assert shown(bench) == [(5, 0), (6, 0), (7, 0)]


def test_a_gateway_stuck_on_one_datagram_is_given_up():
    bench = Bench()
    stuck = bench.ts(0)
    for id in range(5):
        bench.hear(MAIN, stuck)
        run(bench, [id], RESERVE)
    assert status(bench) == (LinkState.DEGRADED, "reserve")


def test_a_reserve_that_never_speaks_is_a_fault():
    bench = Bench()
    run(bench, range(10), MAIN)
    assert faults(bench) == [("reserve", True)]


def test_streams_that_start_and_stop_together_raise_no_fault():
    bench = Bench()
    for start in (0, 20):
        run(bench, [start], MAIN)
        run(bench, range(start + 1, start + 5), MAIN, RESERVE)
        run(bench, [start + 5], RESERVE)
        bench.wait(10)
    assert faults(bench) == []


def test_one_gateway_is_a_whole_link():
    bench = Bench(listen=["127.0.0.1:1"], gateways=["127.0.0.1:2"])
    run(bench, range(10), MAIN)
    assert status(bench) == (LinkState.UP, "main")
    assert faults(bench) == []
