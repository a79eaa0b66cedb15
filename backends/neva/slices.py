"""What the adapter sends: a slice of every sub-channel each 1.6 ms. The layout is ours.

    1ppppppp 0ppppppp 00ccbbaa 00ffeedd 0000hhgg

`p` counts slices since the cycle's synchronisation. Each pair of bits is a sub-channel, the first
in `aa`: "data" above "active tone".
"""

import re
from collections.abc import Iterator, Mapping
from math import inf

from backends.common.counters import Count, Counters

PERIOD = 0.0016
SIZE = 5
SUB_CHANNELS = range(1, 9)
POSITIONS = 1 << 14
LOST = b"\xff" * SIZE
"""Stands in for a slice that did not arrive."""
WHOLE = re.compile(rb"(?:[\x80-\xff][\x00-\x7f]{4})+")

_HIGH = bytes(0x80 | position >> 7 for position in range(POSITIONS))
_LOW = bytes(range(0x80)) * (POSITIONS >> 7)
_READ = [
    bytes(b"..01"[byte >> shift & 3] for byte in range(0x80)) + b"?" * 0x80 for shift in (0, 2, 4)
]
_WRITE = bytes.maketrans(b".01", b"\0\2\3")
_UNFINISHED = re.compile(rb"[\x80-\xff][\x00-\x7f]{0,3}\Z")
_BATCH = 20 * SIZE
# Seconds.
_HELD = 0.1
_TOO_OLD = 0.5


def samples(slices: bytes, sub_channel: int) -> bytes:
    """A character a slice: `1` active, `0` passive, `.` pause, `?` lost."""
    byte, pair = divmod(sub_channel - 1, 3)
    return slices[2 + byte :: SIZE].translate(_READ[pair])


def encode(position: int, count: int, sub_channels: Mapping[int, bytes]) -> bytes:
    """`count` slices, from as many samples of each sub-channel that is not silent."""
    planes = [0, 0, 0]
    for sub_channel, heard in sub_channels.items():
        byte, pair = divmod(sub_channel - 1, 3)
        planes[byte] |= int.from_bytes(heard.translate(_WRITE)) << 2 * pair
    slices = bytearray(count * SIZE)
    slices[0::SIZE] = _HIGH[position : position + count]
    slices[1::SIZE] = _LOW[position : position + count]
    for byte, plane in enumerate(planes, 2):
        slices[byte::SIZE] = plane.to_bytes(count)
    return bytes(slices)


def runs(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each run of whole slices that count up by one, with the position of its first."""
    for match in WHOLE.finditer(data):
        rest = match[0]
        while rest:
            first, count = (rest[0] & 0x7F) << 7 | rest[1], len(rest) // SIZE
            high, low = rest[0::SIZE], rest[1::SIZE]
            if not (_HIGH.startswith(high, first) and _LOW.startswith(low, first)):
                found = ((h & 0x7F) << 7 | n for h, n in zip(high, low, strict=True))
                count = next(n for n, position in enumerate(found) if position != first + n)
            yield first, rest[: count * SIZE]
            rest = rest[count * SIZE :]


class Batcher:
    """Cuts what a port has read between slices, into pieces large enough to be worth the work."""

    def __init__(self, counters: Counters) -> None:
        self._counters = counters
        self._held = b""
        self._since = inf

    def __call__(self, data: bytes, now: float) -> list[bytes]:
        if now - self._since > _TOO_OLD:
            self._counters[Count.BACKLOG] += 1
            self._held, self._since = b"", inf
        if data:
            self._held, self._since = self._held + data, min(self._since, now)
        if len(self._held) < _BATCH and now - self._since < _HELD:
            return []
        held = self._held
        tail = _UNFINISHED.search(held, max(0, len(held) - SIZE))
        cut = tail.start() if tail and data else len(held)
        self._held, self._since = held[cut:], now if held[cut:] else inf
        return [held[:cut]] if cut else []
