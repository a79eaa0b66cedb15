"""The simulator's rings and diagnostics, as the real receiver understands them."""

from collections import Counter

import pytest

from app.link import Mishap
from app.link import MishapKind as Kind
from backends.simulator import Field
from backends.trakt.receiver import Receiver
from tests.backends.simulator.bench import OPTIONS, START, Post, loop, section

STATIONS = loop("a", 0x0310), loop("b", 0x0320), loop("c", 0x0330)


def survey(*mishaps, **options):
    field = Field(section(*STATIONS, options=OPTIONS | options), 1, verbose=True)
    counters = Counter()
    receiver = Receiver(field.links["main"], STATIONS, counters)
    for second in range(25):
        now = START.after(second)
        for _, gateway, data in field.advance(now):
            receiver.receive(gateway, data, now)
        for mishap in mishaps if second == 3 else ():
            field.set_mishap(Mishap(*mishap), True)
    assert counters == {}
    return receiver.diagnostics(now)


@pytest.mark.parametrize("order", ["low_first", "high_first"])
@pytest.mark.parametrize(
    ("mishaps", "spans"),
    [
        ([], "good good good good"),
        ([(Kind.RING, "a", "low end")], "failed good good good"),
        ([(Kind.RING, "b", "c")], "good good failed good"),
        ([(Kind.RING, "c", "high end")], "good good good failed"),
        ([(Kind.RING, "a", "b"), (Kind.RING, "c", "high end")], "good failed unknown unknown"),
        ([(Kind.KP, "b")], "good good good good"),
    ],
)
def test_a_cut_is_found_where_it_was_made(mishaps, spans, order):
    (ring,) = survey(*mishaps, joint_order=order).rings
    assert [stop.onward for stop in ring] == spans.split()


def test_every_channel_and_kp_is_fed():
    found = survey()
    traces = {key: len(probe.sweep.value.traces) for key, probe in found.probes.items()}
    assert traces == {"ts-a": 2, "ts-b": 2, "ts-c": 2, "tu": 1}
    (dump,) = found.stations["a"].dumps.values()
    assert dump.value == bytes.fromhex("18000000 00 ff")


def test_a_kp_is_commanded_round_one_break_but_not_between_two():
    post = Post(section(*STATIONS), station="b")
    post.mishap(Kind.RING, "c")
    assert post.send("1.му") == 4
    post.mishap(Kind.RING, "b", place="a")
    statuses = post.post("2.му")
    post.wait(5)
    assert (statuses, len(post.field.record.received)) == ([], 1)
