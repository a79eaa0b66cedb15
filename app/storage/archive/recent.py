"""A standby's memory of the last seconds, from which it carries on the archive without a gap."""

from collections import defaultdict, deque
from collections.abc import Callable
from math import inf
from typing import NamedTuple

from app.railway.clock import Instant
from app.railway.impulses import Impulses
from app.storage.archive.runs import State

KEPT = 15.0
"""Seconds. A take-over needs under three."""
_MOST = 100_000
_FIRST_CYCLE = 5.0
_SKEW = 2.0
"""Seconds by which two servers' stamps of one change may differ."""


class Heard(NamedTuple):
    now: Instant
    states: dict[str, State]
    """Empty for a mere sign of life."""


class Ending(NamedTuple):
    """Where the archive stops."""

    at: float
    impulses: Callable[[str], Impulses | None]


class Recent:
    def __init__(self) -> None:
        self._before: dict[str, State] = {}
        self._heard: deque[Heard] = deque()

    def record(self, station: str, state: State, now: Instant) -> None:
        self._heard.append(Heard(now, {station: state}))

    def alive(self, now: Instant, *, keep_all: bool = False) -> None:
        """`keep_all` is for the time in which no server writes the archive."""
        heard = self._heard
        heard.append(Heard(now, {}))
        while len(heard) > _MOST or (not keep_all and now.steady - heard[0].now.steady > KEPT):
            self._before.update(heard.popleft().states)

    def copy(self, now: Instant) -> list[Heard]:
        """The first has every station that had been heard by then. None precedes a clock step."""
        self.alive(now, keep_all=True)
        heard, offset = self._heard, now.wall - now.steady
        stepped = (
            n for n, h in enumerate(heard, 1) if abs(h.now.wall - h.now.steady - offset) > _SKEW
        )
        for _ in range(max(stepped, default=0)):
            self._before.update(heard.popleft().states)
        first, *rest = heard
        return [Heard(first.now, self._before | first.states), *rest]


def once_heard(recent: list[Heard]) -> list[Heard]:
    """Less the moments in which a server that had just started was yet to hear the stations."""
    states: dict[str, State] = {}
    opening, begin = states, 0
    for index, (now, news) in enumerate(recent):
        if now.steady - recent[0].now.steady > _FIRST_CYCLE:
            break
        first_heard = news.keys() - states.keys()
        states.update(news)
        if first_heard:
            opening, begin = dict(states), index
    # News that follows with no sign of life between may have lain in the socket. The other server
    # has recorded it already, and the archive would go back to the state before it.
    while begin + 1 < len(recent) and recent[begin + 1].states:
        begin += 1
        opening = opening | recent[begin].states
    return [Heard(recent[begin].now, opening), *recent[begin + 1 :]]


def following(recent: list[Heard], ending: Ending | None) -> list[Heard]:
    """What comes after the archive's end, with no change lost or told twice."""
    first, last = recent[0].now, recent[-1].now
    start = ending.at + 0.001 if ending else inf
    if start < first.wall:
        return recent
    if ending is None or start > last.wall + _SKEW:
        return [Heard(last, {s: state for heard in recent for s, state in heard.states.items()})]
    changes: dict[str, list[int]] = defaultdict(list)
    for index, heard in enumerate(recent):
        for station in heard.states:
            changes[station].append(index)
    joints = {
        station: _joint(recent, indices, station, start, ending.impulses(station))
        for station, indices in changes.items()
    }
    opening = Instant(start, min(last.steady, first.steady + start - first.wall))
    result = [Heard(opening, {s: recent[i].states[s] for s, i in joints.items() if i >= 0})]
    for index, (now, states) in enumerate(recent):
        news = {station: state for station, state in states.items() if index > joints[station]}
        if news or now.wall > start:
            result.append(Heard(now if now.wall > start else opening, news))
    return result


def _joint(
    recent: list[Heard], indices: list[int], station: str, start: float, last: Impulses | None
) -> int:
    """Which of a station's states the archive ends with. Failing a match, the one at `start`."""
    times = [recent[index].now.wall for index in indices]
    matches = [
        (max(since - start, start - until, 0), index)
        for index, since, until in zip(indices, times, [*times[1:], inf], strict=True)
        if recent[index].states[station].impulses == last
    ]
    if matches and min(matches)[0] <= _SKEW:
        return min(matches)[1]
    return max((i for i, since in zip(indices, times, strict=True) if since <= start), default=-1)
