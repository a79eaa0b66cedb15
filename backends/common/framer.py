"""Finds the protocol's messages in a byte stream, and its place again after noise. No I/O."""

import re
from collections import deque
from collections.abc import Callable

from backends.common.counters import Count, Counters
from backends.common.options import MessageOptions
from backends.common.ways import SerialWay
from backends.wire import MAX_SIZE, OVERHEAD, MessageType
from backends.wire.crc import crc_function
from backends.wire.header import HEADER_SIZE

Framing = Callable[[bytes, float], list[bytes]]
"""Takes what a port has read, and the steady time; an empty read says that the line is quiet."""

# Seconds. A USB adapter and a busy system both put pauses into a packet that had none.
_GAP = 0.2
_MAX_HELD = 0.5
_LEAD = 4
_LONGEST_SIMPLE = 0x100
_LONG = (MessageType.COMPOSITE, MessageType.ANALOG_CHANNEL)


def unframed(data: bytes, now: float) -> list[bytes]:
    return [data] if data else []


class Framer:
    """Gives whole messages, and each run of noise as a piece of its own, for the reader to count.

    A message has no start mark, so a start is a known type after a likely length, proved by the
    CRC. A start that is not finished holds up what follows only until the line pauses, the
    claimed bytes have come, or they should have. What was held up too long is dropped.
    """

    def __init__(self, options: MessageOptions, way: SerialWay, counters: Counters) -> None:
        self._order, self._crc_order = options.byte_order, options.crc_byte_order
        self._crc = crc_function(options.crc)
        types = b"|".join(re.escape(kind.to_bytes(2, self._order)) for kind in MessageType)
        self._start = re.compile(b"(?=..(?:" + types + b"))", re.DOTALL)
        self._byte_time = way.byte_time
        self._gap = _GAP + 4 * way.byte_time
        self._counters = counters
        self._buffer = b""
        self._taken = 0
        self._reads = deque[tuple[int, float]]()
        """Where in the whole stream each read that is still in the buffer ends, and its time."""

    def __call__(self, data: bytes, now: float) -> list[bytes]:
        if data:
            self._buffer += data
            self._reads.append((self._taken + len(self._buffer), now))
        if not self._buffer:
            return []
        paused = now - self._reads[-1][1] > self._gap
        pieces: list[bytes] = []
        at = 0
        while found := self._start.search(self._buffer, at):
            at = found.start()
            length = self._likely_length(at)
            if length and at + length > len(self._buffer):
                if not paused and self._may_finish(at, length, now):
                    return pieces + self._noise(at)
            elif length and self._is_sound(self._buffer[at : at + length]):
                pieces += self._noise(at) + self._message(length, now)
                at = 0
                continue
            at += 1
        return pieces + self._noise(len(self._buffer) - (0 if paused else _LEAD - 1))

    def _lead(self, at: int) -> tuple[int, int]:
        length, kind = self._buffer[at : at + 2], self._buffer[at + 2 : at + _LEAD]
        return int.from_bytes(length, self._order), int.from_bytes(kind, self._order)

    def _likely_length(self, at: int) -> int:
        length, kind = self._lead(at)
        longest = MAX_SIZE if kind in _LONG else _LONGEST_SIMPLE
        return length if OVERHEAD <= length <= longest else 0

    def _may_finish(self, at: int, length: int, now: float) -> bool:
        if now - self._arrival(at) > 2 * length * self._byte_time + _MAX_HELD:
            return False
        if self._lead(at)[1] != MessageType.COMPOSITE:
            return True
        inner, end = at + HEADER_SIZE, at + length - 2
        while inner + _LEAD <= min(end, len(self._buffer)):
            size, kind = self._lead(inner)
            if kind == MessageType.COMPOSITE or not OVERHEAD <= size <= end - inner:
                return False
            inner += size
        return True

    def _is_sound(self, frame: bytes) -> bool:
        return bool(self._crc(frame[:-2]) == int.from_bytes(frame[-2:], self._crc_order))

    def _arrival(self, at: int) -> float:
        return next(time for end, time in self._reads if end > self._taken + at)

    def _message(self, length: int, now: float) -> list[bytes]:
        held = now - self._arrival(length - 1)
        message = self._take(length)
        if held > _MAX_HELD:
            self._counters[Count.BACKLOG] += 1
            return []
        return [message]

    def _noise(self, size: int) -> list[bytes]:
        return [self._take(size)] if size > 0 else []

    def _take(self, size: int) -> bytes:
        piece, self._buffer = self._buffer[:size], self._buffer[size:]
        self._taken += size
        while self._reads and self._reads[0][0] <= self._taken:
            self._reads.popleft()
        return piece
