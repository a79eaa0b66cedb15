from random import Random

import pytest

from app.link import LinkState
from backends.common.counters import Counters
from backends.neva import slices
from backends.neva.line import Distortion
from backends.neva.slices import SIZE
from tests.backends.neva.air import CYCLE, Post, cycle, line_set, options

LINK = options()
FULL = options({f"s{n}": line_set(n, 8, n) for n in range(1, 25)})


def both(first, second):
    return cycle(LINK, {(1, 3): first, (1, 4): second})


def test_the_bytes_of_a_slice():
    data = slices.encode(127, 2, {1: b"1.", 3: b"0.", 8: b".1"})
    assert data.hex(" ") == "80 7f 23 00 00 81 00 00 00 0c"
    assert [slices.samples(data, n) for n in (1, 2, 3, 8)] == [b"1.", b"..", b"0.", b".1"]


def test_a_start_in_mid_cycle_waits_for_the_synchronisation():
    post = Post(LINK)
    assert post.values(both(1, 2)[7:]) == []
    assert post.receiver.state(post.now)[0] is LinkState.DEGRADED
    assert post.values(both(3, 4)) == [3 | 4 << 20]
    assert post.receiver.state(post.now) == (LinkState.UP, "main")


def test_a_station_is_as_old_as_its_oldest_group():
    post = Post(LINK)
    (first,) = post.hear(both(1, 2))
    assert first.heard == pytest.approx(2 * 0.224)
    (second,) = post.hear(cycle(LINK, {(1, 3): 1}))
    assert second.heard == pytest.approx(3 * 0.224)
    assert post.hear(cycle(LINK, {(1, 3): 1})) == []
    assert post.counters["silent_groups"] == 2


def test_groups_of_two_cycles_never_show_a_point_in_both_positions():
    post = Post(LINK)
    assert post.values(both(1, 0)) == [1]
    assert post.values(cycle(LINK, {(1, 4): 1})) == []
    assert post.values(both(0, 1)) == [1 << 20]


def test_a_mended_group_renews_but_changes_nothing_until_it_is_repeated():
    def spoilt(data):
        at = (2 * 140 + 62) * SIZE
        return data[:at] + data[at + SIZE :]

    post = Post(LINK)
    assert post.values(both(1, 0) + spoilt(both(1, 0))) == [1, 1]
    assert post.values(spoilt(both(2, 0))) == []
    assert post.values(spoilt(both(2, 0))) == [2]
    assert (post.counters["lost_slices"], post.counters["dropped_unconfirmed"]) == (3, 1)


def test_confirm_outlasts_a_burst_that_turns_a_whole_element():
    post = Post(options(confirm=True))
    assert post.values(both(1, 0) * 2 + both(3, 0) + both(1, 0)) == [1, 1]


def test_other_timings():
    timing = {
        "impulses": 10,
        "start": "10",
        "stop": "",
        "slots": 5,
        "slot_ms": 128,
        "lead_ms": 80,
        "cycle_ms": 800,
    }
    link = options(**timing)
    assert Post(link).values(cycle(link, {(1, 3): 5, (1, 4): 1}) * 2) == [5 | 1 << 10] * 2


def test_a_cycle_of_another_length_is_counted():
    post = Post(options(slots=20, cycle_ms=4480))
    assert set(post.values(both(1, 2) * 3)) <= {1 | 2 << 20}
    assert post.counters["dropped_cycles"] == 3


@pytest.mark.parametrize("slip", [-280, -140, -70, 70, 140, 280])
def test_a_slip_of_the_adapters_own_count_moves_no_group(slip):
    data = cycle(FULL, {(8, n): n for n in range(1, 25)})
    heard = slices.samples(data, 8)
    slipped = data[: 700 * SIZE] + slices.encode(700 + slip, 2000, {8: heard[700:2700]})
    readings = Post(FULL).hear(slipped + data)
    assert [r.inputs.main.value for r in readings] == [*range(1, 6), *range(1, 25)]
    assert all(r.station == f"s{r.inputs.main.value}" for r in readings)


def test_halves_of_two_cycles_are_not_joined_across_a_silence():
    post, cut = Post(LINK), 350 * SIZE
    post.hear(both(0, 0)[:cut])
    post.now += CYCLE
    assert post.values(both(0xFFFFF, 0)[cut:]) == []


def damage(data, random):
    """One slice in a thousand each is lost, doubled or has a bit turned; some cycles lose a run."""
    pieces = [data[at : at + SIZE] for at in range(0, len(data), SIZE)]
    for at in random.sample(range(len(pieces)), 10):
        turned = (int.from_bytes(pieces[at]) ^ 1 << random.randrange(40)).to_bytes(SIZE)
        pieces[at] = random.choice([b"", pieces[at] * 2, turned])
    if random.random() < 0.2:
        at = random.randrange(len(pieces))
        del pieces[at : at + random.choice([3, 20, 140, 280])]
    return b"".join(pieces)


@pytest.mark.parametrize(("noise", "least"), [(0, 0.75), (0.003, 0.6), (0.01, 0.35), (0.05, 0)])
@pytest.mark.parametrize("seed", range(2))
def test_no_wrong_bit_on_a_bad_line(seed, noise, least):
    random, post, count, rounds = Random(seed), Post(FULL), 0, 100
    line = Distortion(shift=8, jitter=0.5, drift=0.01, noise=noise)
    values = {(8, n): random.getrandbits(20) for n in range(1, 25)}
    for _ in range(rounds):
        for place in random.sample(sorted(values), 6):
            values[place] = random.getrandbits(20)
        for reading in post.hear(damage(cycle(FULL, values, line, random), random)):
            assert reading.inputs.main.value == values[8, int(reading.station[1:])]
            count += 1
    assert count >= least * rounds * len(values)
    assert post.counters["dropped_garbled"] + post.counters["dropped_misplaced"]


def test_bytes_that_come_one_by_one_are_batched_whole_and_old_ones_dropped():
    counters = Counters()
    batcher, data = slices.Batcher(counters), both(1, 2)[:650]
    batches = [b for n in range(650) for b in batcher(data[n : n + 1], n * 0.0003)]
    assert [len(batch) for batch in batches] == [100] * 6
    assert batcher(b"", 30) == []
    assert counters["dropped_backlog"] == 1


def test_the_oscilloscope_has_each_group_and_each_cycle_until_they_are_old():
    post = Post(LINK)
    post.hear(both(1, 0))
    probes = post.receiver.diagnostics().probes
    assert {key: p.station for key, p in probes.items()} == {"1": None, "1.03": "a", "1.04": "a"}
    (trace,) = probes["1.03"].sweep.if_fresh(post.now).traces
    assert list(trace.samples) == [10] * 15 + [90] * 10 + [50] * 95 + [90] * 5 + [10] * 15
    assert len(probes["1"].sweep.value.traces[0].samples) == 3360
    assert probes["1"].sweep.if_fresh(post.now + 2 * CYCLE) is None
