"""The health of a link's incoming streams, taken over all stations."""

from collections.abc import Sequence
from math import inf

from app.link import Fault, FaultKind, LinkState
from app.railway.diagnostics import Heard, Stream
from backends.common.ways import Way

MAIN, RESERVE = 0, 1
NAMES = ("main", "reserve")
# Seconds within which the copies of one message arrive.
_SAME_NEWS = 0.3


class Streams:
    """A stream is correct while it has been heard within `interval`.

    A set of equipment works while any of its streams is correct.
    """

    def __init__(self, ways: Sequence[Way], interval: float) -> None:
        self._ways = [way for way in ways if way.hears]
        self._interval = interval
        self._streams = [-inf] * len(self._ways)
        self._sets = [way.set or way.name for way in self._ways]
        self._heard = dict.fromkeys(self._sets, -inf)
        self._working_since = dict.fromkeys(self._sets, inf)
        self._lost = dict.fromkeys(self._sets, False)

    def hear(self, stream: int, now: float) -> None:
        name = self._sets[stream]
        if now - self._heard[name] >= self._interval:
            self._working_since[name] = now
        self._streams[stream] = self._heard[name] = now

    def is_correct(self, stream: int, now: float) -> bool:
        return now - self._streams[stream] < self._interval

    def is_working(self, name: str, now: float) -> bool:
        return now - self._heard.get(name, -inf) < self._interval

    def liveliest(self, now: float) -> list[int]:
        """The correct streams; those that missed the latest news come last."""
        latest = max(self._streams)
        correct = (n for n in range(len(self._ways)) if self.is_correct(n, now))
        return sorted(correct, key=lambda n: latest - self._streams[n] > _SAME_NEWS)

    def active(self, now: float) -> str | None:
        return next((name for name in self._heard if self.is_working(name, now)), None)

    def state(self, now: float) -> LinkState:
        correct = [self.is_correct(stream, now) for stream in range(len(self._ways))]
        if all(correct):
            return LinkState.UP
        return LinkState.DEGRADED if any(correct) else LinkState.DOWN

    def survey(self) -> tuple[Stream, ...]:
        return tuple(
            Stream(way.name, way.far, Heard(True, at, self._interval) if at > -inf else None)
            for way, at in zip(self._ways, self._streams, strict=True)
        )

    def faults(self, now: float) -> list[Fault]:
        """The sets that were lost or came back since the last call."""
        faults = []
        for name, was_lost in self._lost.items():
            lost = not self.is_working(name, now) and (was_lost or self._is_outlived(name))
            if lost != was_lost:
                self._lost[name] = lost
                far = self._ways[self._sets.index(name)].far
                faults.append(Fault(FaultKind.RESERVE_LOST, None, name, lost, far))
        return faults

    def _is_outlived(self, name: str) -> bool:
        """Streams that start or stop together never do so at the very same instant."""
        return any(
            heard - max(self._heard[name], self._working_since[other]) >= self._interval / 2
            for other, heard in self._heard.items()
            if other != name
        )
