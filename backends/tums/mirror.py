"""The hub's copy of the station's clock and of its image. Times are steady seconds."""

from math import inf

from app.railway.clock import Instant
from backends.tums.frames import TICKS, WRAP, Call, Clock, Report, crc, ticks_between

_CALL_EVERY = 2.5
_ANSWER_WITHIN = 2.0
_CHECK_EVERY = 60.0
_MOST_LAG = 10.0


class StationClock:
    """Dates a report by its stamp. It is set by a call and its answer, which no replay can give."""

    def __init__(self) -> None:
        self.simulated = False
        self._call = 0
        self._called = self._set = -inf
        self._awaited = False
        self._tick = self._first_tick = 0

    def call(self, now: Instant, *, in_doubt: bool) -> Call | None:
        """The call to send, if one is due."""
        wanted = in_doubt or now.steady - self._set > _CHECK_EVERY
        if not wanted or now.steady - self._called < _CALL_EVERY:
            return None
        self._call, self._called, self._awaited = int(now.wall) % 256, now.steady, True
        return Call(self._call)

    def awaits(self, answer: Clock, now: float) -> bool:
        return self._awaited and answer.call == self._call and now - self._called <= _ANSWER_WITHIN

    def set(self, answer: Clock, at: float) -> bool:
        """Whether it is a clock that was not known: the station, or this link, has just started."""
        tick = self._unwrapped(answer.stamp, at)
        new = tick is None or abs(self.time_of(tick) - at) > _ANSWER_WITHIN
        if new or tick is None:
            tick = self._first_tick = answer.stamp
        self._tick, self._set, self._awaited = tick, at, False
        self.simulated = answer.simulated
        return new

    def date(self, stamp: int, now: float) -> int | None:
        """The stamp as a count that never wraps. None if it cannot be a recent one."""
        tick = self._unwrapped(stamp, now)
        if tick is None or tick < self._first_tick:
            return None
        return tick if -_ANSWER_WITHIN <= now - self.time_of(tick) <= _MOST_LAG else None

    def time_of(self, tick: int) -> float:
        return self._set + (tick - self._tick) / TICKS

    def stamp_at(self, time: float) -> int:
        """Never later than the station's clock will then read."""
        return self._tick_at(time) % WRAP

    def _tick_at(self, time: float) -> int:
        return self._tick + int((time - self._set) * TICKS)

    def _unwrapped(self, stamp: int, now: float) -> int | None:
        if self._set == -inf:
            return None
        expected = self._tick_at(now)
        return expected + ticks_between(expected, stamp)


class Mirror:
    """Each byte keeps its newest value, whichever channel brings it and in whatever order.

    The image counts only while it has the digest of the newest report. So one that has missed a
    change, or holds half of a large one, is never shown.
    """

    def __init__(self, size: int) -> None:
        self.newest = -1
        self._image = bytearray(size)
        self._ticks = [-1] * size
        self._digest = 0

    def fits(self, report: Report) -> bool:
        return all(place < len(self._image) for place, _ in report.pieces)

    def apply(self, report: Report, tick: int) -> bool:
        """Whether it had any news."""
        news = [(place, value) for place, value in report.pieces if tick > self._ticks[place]]
        for place, value in news:
            self._image[place], self._ticks[place] = value, tick
        if tick > self.newest:
            self.newest, self._digest = tick, report.digest
        return bool(news)

    def image(self) -> bytes | None:
        image = bytes(self._image)
        return image if min(self._ticks) >= 0 and crc(image) == self._digest else None
