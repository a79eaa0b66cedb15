from random import Random

import pytest

from backends.neva.counters import NevaCount
from backends.neva.groups import Group, GroupReader
from backends.neva.line import Distortion, render
from tests.backends.neva.air import options

READ = GroupReader(options()).read
ELEMENTS = "1" + "11" + "0" * 17 + "1" + "1"
VALUE = 0b11 | 1 << 19


def slot(elements=ELEMENTS, start=15, spoilt=()):
    heard = list(("." * start + "".join(tone * 5 for tone in elements)).ljust(140, ".")[:140])
    for at, sample in dict(spoilt).items():
        heard[at] = sample
    return "".join(heard).encode()


@pytest.mark.parametrize(
    ("heard", "verdict"),
    [
        (slot(), Group(VALUE, clean=True)),
        (slot(start=2), Group(VALUE, clean=True)),
        (slot(spoilt={42: "1"}), Group(VALUE, clean=False)),
        (slot(spoilt={42: "?"}), Group(VALUE, clean=False)),
        (slot(spoilt={41: "?", 42: "?"}), NevaCount.GARBLED),
        (slot(spoilt=dict.fromkeys(range(42, 67, 5), "1")), NevaCount.GARBLED),
        (slot("0" + ELEMENTS[1:]), NevaCount.GARBLED),
        (slot(ELEMENTS[:-1] + "0"), NevaCount.GARBLED),
        (slot(ELEMENTS[1:]), NevaCount.MISPLACED),
        (slot(ELEMENTS + "1"), NevaCount.MISPLACED),
        (slot(start=0), NevaCount.MISPLACED),
        (slot(start=32), NevaCount.MISPLACED),
        (slot(""), NevaCount.SILENT),
    ],
)
def test_a_slot_gives_a_group_or_a_cause(heard, verdict):
    assert READ(heard) == verdict


def test_random_samples_are_never_a_group():
    random = Random(1)
    for _ in range(3000):
        heard = b"." * 15 + bytes(random.choices(b"01", k=110)) + b"." * 15
        assert READ(heard) is NevaCount.GARBLED


def test_jitter_and_drift_change_no_bit_and_lose_under_one_group_in_a_hundred():
    link, random, line = options(), Random(1), Distortion(shift=10, jitter=0.5, drift=0.01)
    values = [random.getrandbits(20) for _ in range(3000)]
    groups = [(value, READ(render(value, link, line, random))) for value in values]
    read = [(value, group.value) for value, group in groups if isinstance(group, Group)]
    assert all(sent == heard for sent, heard in read)
    assert len(read) > 0.99 * len(values)
