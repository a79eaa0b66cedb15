from types import SimpleNamespace

import pytest

from app.control.refusals import Refusal
from app.live import tap as limits
from app.live.tap import Ending, Tap
from app.railway.clock import Instant
from app.railway.packets import Packet


class Rig:
    def __init__(self):
        self.now = 0.0
        self.links = {name: SimpleNamespace(tap=None) for name in "ab"}
        self.tap = Tap(self.links, lambda: Instant(0, self.now))

    def hear(self, link="a", size=1, count=1):
        for _ in range(count):
            if tap := self.links[link].tap:
                tap(Packet(bytes(size)))

    def is_tapped(self):
        return any(link.tap for link in self.links.values())


@pytest.fixture
def rig():
    return Rig()


def test_links_are_tapped_only_while_someone_watches(rig):
    assert not rig.is_tapped()
    rig.tap.watch(0)
    rig.hear(count=3)
    assert [tapped.number for tapped in rig.tap.watch(1)] == [3, 2]
    rig.now += limits.WATCH
    rig.hear()
    assert not rig.is_tapped()
    assert rig.tap.watch(0) == []


@pytest.mark.parametrize(("size", "held"), [(1, limits.RECENT_PACKETS), (1 << 15, 64)])
def test_memory_is_bounded(rig, size, held):
    rig.tap.watch(0)
    rig.hear(size=size, count=3000)
    assert len(rig.tap.watch(0)) == held


def test_a_capture_needs_no_watcher_and_ends_in_time(rig):
    rig.tap.start_capture("anna", "a")
    with pytest.raises(Refusal, match="anna is already"):
        rig.tap.start_capture("boris", None)
    rig.now += limits.CAPTURE_SECONDS - 1
    rig.hear("a")
    rig.hear("b")
    rig.now += 1
    rig.hear("a")
    assert (len(rig.tap.capture().packets), rig.tap.capture().ended) == (1, Ending.TIME)
    assert not rig.is_tapped()


@pytest.mark.parametrize(("size", "kept"), [(0, limits.CAPTURE_PACKETS), (1 << 15, 512)])
def test_a_capture_ends_when_full(rig, size, kept):
    rig.tap.start_capture("anna", None)
    rig.hear(size=size, count=kept + 5)
    assert (len(rig.tap.capture().packets), rig.tap.capture().ended) == (kept, Ending.SIZE)
    assert not rig.is_tapped()
