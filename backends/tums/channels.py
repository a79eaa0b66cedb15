"""The two equal channels: which is the better, and when each can take a frame."""

from collections import deque

from backends.common.dialogue import Lines
from backends.common.streams import Streams
from backends.tums.options import TumsOptions

_SILENCE = 3.0
_JUDGED = 16
_UNANSWERED = 4


class Channels:
    """A channel is judged by how many of the latest reports it brought, and by TUs that it lost."""

    def __init__(self, options: TumsOptions, lines: Lines) -> None:
        ways = options.ways()
        self.streams = Streams(ways, _SILENCE)
        self.names = [way.name for way in ways]
        self._lines = lines
        self._byte_time = options.byte_time
        self._busy_until = [0.0] * len(ways)
        self._marks = [deque([True] * _JUDGED, maxlen=_JUDGED) for _ in ways]
        self._bearers = set(range(len(ways)))

    def brought(self, channel: int, now: float, *, first: bool) -> None:
        """The newest report has come by it; `first` if no other has brought that one yet."""
        self.streams.hear(channel, now)
        if first:
            for number, marks in enumerate(self._marks):
                marks.append(number in self._bearers)
            self._bearers.clear()
        self._bearers.add(channel)

    def lost_tu(self, channel: int) -> None:
        self._marks[channel].extend([False] * _UNANSWERED)

    def ranked(self, now: float) -> list[int]:
        """Those that work, the better first."""
        working = filter(self._lines.is_open, self.streams.liveliest(now))
        return sorted(working, key=lambda channel: (-sum(self._marks[channel]), channel))

    def is_free(self, channel: int, now: float) -> bool:
        # A socket is always free, and the modem behind it would queue a TU until it was late.
        return now >= self._busy_until[channel] and self._lines.is_free(channel)

    def transmit(self, channel: int, frame: bytes, now: float) -> bool:
        sent = self._lines.transmit(channel, frame)
        if sent:
            self._busy_until[channel] = now + len(frame) * self._byte_time
        return sent
