import random

import pytest

from app.link import Reading
from tests.backends.trakt.bench import MAIN, RESERVE, Bench


def shown(bench):
    return [reading.inputs.main.value for reading in bench.take(Reading)]


def run(bench, ids, streams=(MAIN, RESERVE), **header):
    """One TS a second."""
    messages = []
    for id in ids:
        messages.append(bench.ts(id, **header))
        for stream in streams:
            bench.hear(stream, messages[-1])
        bench.wait(1)
    return messages


def test_identifiers_wrap_even_within_a_second():
    bench = Bench()
    for id in range(600):
        bench.hear_both(bench.ts(id, id % 2))
    assert shown(bench) == [0, 1] * 300
    assert bench.drops() == {}


def test_repeats_and_stragglers_are_dropped():
    bench = Bench()
    for id in (254, 254, 256, 255, 257):
        bench.hear(MAIN, bench.ts(id))
    assert shown(bench) == [254, 256, 257]
    assert bench.drops() == {"repeat": 1, "old": 1}


def test_any_identifier_is_taken_after_an_outage():
    bench = Bench()
    run(bench, [10])
    bench.wait(200)
    run(bench, [210])
    assert shown(bench) == [10, 210]


@pytest.mark.parametrize("skew", [-4, -60, -1767225600])
@pytest.mark.parametrize("first_id", [0, 50])
@pytest.mark.parametrize("streams", [(MAIN,), (RESERVE,), (MAIN, RESERVE)])
def test_a_restart_or_a_clock_step_is_followed_before_the_station_goes_stale(
    skew, first_id, streams
):
    bench = Bench()
    run(bench, range(40, 50))
    shown(bench)
    run(bench, range(first_id, first_id + 6), streams, skew=skew)
    assert shown(bench) == list(range(first_id + 2, first_id + 6))


@pytest.mark.parametrize("stream", [MAIN, RESERVE])
def test_a_replayed_recording_does_not_revive_a_silent_station(stream):
    bench = Bench()
    recording = run(bench, range(20), [MAIN])
    bench.wait(10)
    shown(bench)
    for message in recording:
        bench.hear(stream, message)
        bench.wait(1)
        assert bench.receiver.streams.active(bench.now.steady) is None
    assert shown(bench) == []


def test_news_that_is_long_overdue_does_not_revive_a_station():
    bench = Bench()
    run(bench, [1])
    held_up = bench.ts(2)
    bench.wait(30)
    bench.hear_both(held_up)
    assert (shown(bench), bench.drops()) == ([1], {"old": 2})


def test_overdue_news_is_refused_on_a_line_that_was_already_slow():
    bench = Bench()
    run(bench, [1])
    slow, held_up = bench.ts(2), bench.ts(3)
    bench.wait(4)
    bench.hear_both(slow)
    bench.wait(30)
    bench.hear_both(held_up)
    assert shown(bench) == [1, 2]


def test_stragglers_that_fill_a_gap_are_no_restart():
    bench = Bench()
    run(bench, [254])
    missed = run(bench, range(255, 261), streams=())
    run(bench, [261], [MAIN])
    for message in missed:
        bench.hear(RESERVE, message)
        bench.wait(1)
    assert shown(bench) == [254, 261]


def test_a_gap_across_a_clock_step_does_not_hide_a_restart():
    bench = Bench()
    run(bench, [40])
    run(bench, [100], skew=3600)
    run(bench, range(60, 64))
    assert shown(bench) == [40, 100, 62, 63]


def test_a_clock_set_back_into_a_gap_is_followed():
    bench = Bench()
    run(bench, [110])
    bench.wait(60)
    run(bench, [100])
    run(bench, range(111, 115), skew=-40)
    assert shown(bench) == [110, 100, 113, 114]


def test_one_old_datagram_over_and_over_is_no_restart():
    bench = Bench()
    old = bench.ts(0, skew=-500)
    run(bench, [9])
    for _ in range(20):
        bench.hear_both(old)
        bench.wait(1)
    assert shown(bench) == [9]


def test_a_burst_of_old_datagrams_is_no_restart():
    bench = Bench()
    run(bench, [99])
    bench.wait(30)
    for id in range(20):
        bench.hear(MAIN, bench.ts(id, skew=id - 500))
    assert shown(bench) == [99]


def test_an_old_run_beside_a_live_kp_is_no_restart():
    bench = Bench()
    for id in range(10):
        bench.hear(MAIN, bench.ts(100 + id))
        run(bench, [id], skew=-500)
    assert shown(bench) == list(range(100, 110))


def test_a_replay_from_before_a_restart_changes_nothing():
    bench = Bench()
    unseen = bench.ts(39, skew=-1)
    recording = run(bench, range(40, 50))
    run(bench, range(5), skew=-3600)
    shown(bench)
    bench.hear_both(unseen, *recording)
    run(bench, [5], skew=-3600)
    assert shown(bench) == [5]


def test_a_clock_set_right_after_a_restart_is_followed_at_once():
    bench = Bench()
    run(bench, range(40, 50))
    run(bench, range(5), skew=-3600)
    shown(bench)
    run(bench, [5])
    assert shown(bench) == [5]


def test_one_stamp_from_the_future_does_not_lock_a_station_out():
    bench = Bench()
    run(bench, [1], [MAIN], skew=10**6)
    run(bench, range(2, 7), [RESERVE])
    assert shown(bench) == [1, 4, 5, 6]


def test_nor_does_one_that_is_followed_by_a_run_from_the_past():
    bench = Bench()
    run(bench, [1], [MAIN], skew=10**6)
    run(bench, range(2, 6), [MAIN], skew=-30)
    assert shown(bench) == [1, 4, 5]
    run(bench, [36], [MAIN])
    assert shown(bench) == [36]


@pytest.mark.parametrize("seed", range(5))
def test_loss_delay_and_repeats_never_step_back_or_starve(seed):
    chance, bench, due = random.Random(seed), Bench(), {}
    for step in range(1000):
        for stream in (MAIN, RESERVE, chance.choice([MAIN, RESERVE])):
            if chance.random() < 0.7:
                delay = chance.choice([0, 0, 0, 1, 3, 40])
                due.setdefault(step + delay, []).append((stream, bench.ts(step)))
        for stream, message in due.pop(step, []):
            bench.hear(stream, message)
        bench.wait(0.5)
    values = shown(bench)
    assert values == sorted(set(values))
    assert len(values) > 500
    assert bench.counters["restarts"] == 0
