"""Tells a KP's news from repeats, stragglers and replays, and notices its restart."""

from dataclasses import dataclass
from itertools import takewhile
from struct import Struct
from typing import Generic, NamedTuple, TypeVar

from app.railway.clock import Instant
from backends.common.counters import Count, Counters
from backends.common.options import MessageOptions
from backends.wire import Header, Message

_MEMORY, _FORGOTTEN_AT_ONCE = 256, 64
_DIGEST, _ENTRY = Struct("q"), Struct("qd")
_FULL = (_MEMORY + _FORGOTTEN_AT_ONCE) * _ENTRY.size
_GAPS, _GAP = 64, Struct("=qqBB")
_RATE_SPAN = 10.0
# Stamps are whole seconds, and delivery adds jitter.
_CLOCK_SLACK = 2.0

MessageT = TypeVar("MessageT", bound=Message)


def is_newer(header: Header, than: Header) -> bool:
    """The time decides; within one second, the wrapping identifier does."""
    if header.time != than.time:
        return header.time > than.time
    return 0 < (header.id - than.id) % 256 < 128


class Memory:
    """When each of the last few messages first came, on either stream.

    It is packed: a railway has thousands, and news is only added, never looked for.
    """

    __slots__ = ("_entries",)

    def __init__(self) -> None:
        self._entries = bytearray()

    def first_heard(self, digest: int) -> float | None:
        """By the message's hash."""
        key = _DIGEST.pack(digest)
        place = self._entries.rfind(key)
        while place > 0 and place % _ENTRY.size:
            place = self._entries.rfind(key, 0, place + len(key) - 1)
        return None if place < 0 else float(_ENTRY.unpack_from(self._entries, place)[1])

    def add(self, digest: int, now: float) -> None:
        self._entries += _ENTRY.pack(digest, now)
        if len(self._entries) >= _FULL:
            del self._entries[: _FORGOTTEN_AT_ONCE * _ENTRY.size]

    def rate(self, now: float) -> float:
        """Messages a second, lately."""
        times: list[float] = [at for _, at in _ENTRY.iter_unpack(self._entries)]
        recent = list(takewhile(lambda at: now - at < _RATE_SPAN, reversed(times)))
        if len(recent) == len(times) and recent and now - recent[-1] >= 1:
            # Memory does not reach back the whole span.
            return (len(recent) - 1) / (now - recent[-1])
        return len(recent) / _RATE_SPAN


@dataclass(eq=False, slots=True)
class Arrival(Generic[MessageT]):
    message: MessageT
    header: Header
    digest: int
    heard: float
    simulated: bool
    life: int
    """How many restarts of the KP came before it. Stamps compare only within one life."""

    def is_behind(self, other: "Arrival[MessageT]") -> bool:
        if self.life != other.life:
            return self.life < other.life
        return is_newer(other.header, self.header)

    def repeats(self, other: "Arrival[MessageT]") -> bool:
        return self.digest == other.digest and self.message == other.message

    def gain(self, header: Header, now: float) -> float:
        """How much further the KP's clock has gone since this one than ours has."""
        return (header.time - self.header.time) - (now - self.heard)

    def lead(self, at: Instant) -> float:
        """How far ahead of our clock it was when it came."""
        return self.header.time - (at.wall - (at.steady - self.heard))


class _Gap(NamedTuple):
    """Messages were missed between these two times, and these two identifiers."""

    since: int
    until: int
    after: int
    before: int

    def holds(self, header: Header) -> bool:
        place, width = (header.id - self.after) % 256, (self.before - self.after) % 256
        return self.since <= header.time <= self.until and 0 < place < width


class Series(Generic[MessageT]):
    """The messages of one type from one KP, over both streams.

    One message from the past is a replay. A restart is a run of them that we have never seen,
    which keeps pace with our clock for a third of `stale_after` while no news comes. One whose
    time and identifier both fit a gap in what we have heard is only late.
    """

    def __init__(self, options: MessageOptions, counters: Counters) -> None:
        self.latest: dict[int, Arrival[MessageT]] = {}
        """By stream."""
        self._counters = counters
        self._max_lag = options.switch_after
        self._stale_after = options.stale_after
        self._memory = Memory()
        self.newest: Arrival[MessageT] | None = None
        self._agreed: Arrival[MessageT] | None = None
        """The last news whose time agreed with our clock. Lateness is measured from it."""
        self._gaps = b""
        """Packed, oldest first."""
        self._life = 0
        self._past_life: Arrival[MessageT] | None = None
        self._run: Arrival[MessageT] | None = None
        self._run_began = 0.0

    def accept(self, stream: int, message: MessageT, at: Instant, simulated: bool) -> bool:
        """Keep the message as its stream's latest, or count why not."""
        header, now, newest = message.header, at.steady, self.newest
        first_heard: float | None
        if newest and newest.message is message:
            digest, news, first_heard = newest.digest, False, newest.heard
        else:
            digest, news = hash(message), newest is None or is_newer(header, newest.header)
            # Until the KP has restarted, news cannot have been heard before.
            first_heard = None if news and not self._life else self._memory.first_heard(digest)
        arrival = Arrival(message, header, digest, now, simulated, self._life)
        if not self._is_in_order(stream, header, news, first_heard, at):
            if first_heard is not None or not self._proves_restart(arrival):
                self._counters[Count.OLD if first_heard is None else Count.REPEAT] += 1
                return False
            self._counters[Count.RESTARTS] += 1
            arrival.life = self._life = self._life + 1
            self._past_life, newest, news = newest, None, True
            self._agreed, self._gaps = None, b""
        if news:
            if newest and (header.id - newest.header.id) % 256 > 1:
                self._note_gap(newest, header, now)
            self.newest, self._run = arrival, None
            if abs(header.time - at.wall) <= _CLOCK_SLACK:
                self._agreed = arrival
        if news or first_heard is None:
            self._memory.add(digest, now)
        self.latest[stream] = arrival
        return True

    def accept_news(self, stream: int, message: MessageT, at: Instant) -> bool:
        """Whether the message is the newest yet, and not the other stream's copy of it."""
        before = self.newest
        return self.accept(stream, message, at, simulated=False) and self.newest is not before

    def rate(self, now: float) -> float:
        return self._memory.rate(now)

    def lag(self, arrival: Arrival[MessageT]) -> float:
        """How long after its first copy this one came."""
        first_heard = self._memory.first_heard(arrival.digest)
        return 0.0 if first_heard is None else arrival.heard - first_heard

    def skew(self, at: Instant) -> int | None:
        """Whole seconds by which the newest message's stamp was ahead of our clock."""
        newest = self.newest
        return newest.header.time - int(at.wall - (at.steady - newest.heard)) if newest else None

    def _is_in_order(
        self, stream: int, header: Header, news: bool, first_heard: float | None, at: Instant
    ) -> bool:
        newest, past, now = self.newest, self._past_life, at.steady
        if newest is None:
            return True
        if past and not is_newer(header, past.header):
            # After the clock has stepped back, a replay from before looks like the future.
            heard_before = first_heard is not None and first_heard <= past.heard
            # But after a stamp from the future, it is the present that looks so.
            present = past.lead(at) > _CLOCK_SLACK >= abs(header.time - at.wall)
            if heard_before or (newest.gain(header, now) > _CLOCK_SLACK and not present):
                return False
        if news:
            # Even news can be too old to show, but only a clock that was right can say so.
            agreed = self._agreed
            return not agreed or -agreed.gain(header, now) <= self._stale_after + _CLOCK_SLACK
        # What is left is in order only as one stream's timely copy of what the other has brought.
        own = self.latest.get(stream)
        if own and own.life == self._life and not is_newer(header, own.header):
            return False
        waited = now - (newest.heard if first_heard is None else first_heard)
        return waited <= self._max_lag and newest.header.time - header.time <= self._max_lag + 1

    def _note_gap(self, last: Arrival[MessageT], header: Header, now: float) -> None:
        # Across a step of the clock, the gap would hold times that are yet to come.
        if last.gain(header, now) <= self._stale_after + _CLOCK_SLACK:
            gap = _GAP.pack(last.header.time, header.time, last.header.id, header.id)
            self._gaps = self._gaps[(1 - _GAPS) * _GAP.size :] + gap

    def _is_straggler(self, header: Header) -> bool:
        """A KP whose clock alone has stepped back counts on, so it is never taken for one."""
        counted = self.newest is not None and (self.newest.header.id - header.id) % 256 < 128
        return counted and any(_Gap(*gap).holds(header) for gap in _GAP.iter_unpack(self._gaps))

    def _proves_restart(self, arrival: Arrival[MessageT]) -> bool:
        header, now = arrival.header, arrival.heard
        if self._is_straggler(header):
            return False
        run = self._run
        if run is None or abs(run.gain(header, now)) > _CLOCK_SLACK:
            self._run, self._run_began = arrival, now
            return False
        if not is_newer(header, run.header):
            return False
        self._run = arrival
        return now - self._run_began >= self._stale_after / 3
