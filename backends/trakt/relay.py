"""Readings in, composites out: what a gateway would send of them. No I/O."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf

from app.link import Reading
from app.railway.clock import Instant
from app.railway.impulses import Bits, ImpulseTable, set_bits
from app.railway.project import Station
from backends.trakt.options import TraktOptions
from backends.wire import (
    GATEWAY_ADDRESSES,
    OVERHEAD,
    SIMULATED,
    ExtraTs,
    Flashing,
    Header,
    Message,
    Ts,
    Unknown,
)

REPEAT_AFTER = 0.7
RENEW_WITHIN = 0.85
"""Seconds since a station was heard, after which a repeat no longer passes for news."""

_Kind = type[Ts | Flashing | ExtraTs]
_KINDS: tuple[_Kind, ...] = (Ts, Flashing, ExtraTs)
# Ours. An array cannot be empty, so "not known any more" is its type with the top bit set.
_WITHDRAWN = 0x8000
_WITHDRAWALS = {kind.type | _WITHDRAWN: kind for kind in _KINDS}
_SHORTEST = 16


def understood(message: Message) -> Message:
    """A withdrawal as the empty array that it stands for, and any other message as it is."""
    if isinstance(message, Unknown) and (kind := _WITHDRAWALS.get(message.type)):
        return kind(message.header, Bits())
    return message


class _Source:
    """One station's messages.

    While it is silent they are repeated byte for byte. A receiver drops those as repeats, and so
    counts the silence from the same moment as we do.
    """

    def __init__(self, station: Station, receiver: int) -> None:
        table = ImpulseTable(station.ts)
        self._sizes = table.main_size, table.flashing_size, table.extra_size
        self._ends = receiver, station.address
        self._last: dict[int, tuple[Bits, Message]] = {}
        self._reading: Reading | None = None
        self._sent = -inf

    def due(self, reading: Reading, now: Instant) -> list[Message]:
        if reading == self._reading and now.steady - self._sent < REPEAT_AFTER:
            return []
        self._reading, self._sent = reading, now.steady
        recent = now.steady - reading.heard < RENEW_WITHIN
        for kind, bits, size in zip(_KINDS, reading.inputs, self._sizes, strict=True):
            last = self._last.get(kind.type)
            if (size or kind is Ts) and (recent or last is None or last[0] != bits):
                number = (last[1].header.id + 1) % 256 if last else 0
                header = Header(*self._ends, int(now.wall), number)
                self._last[kind.type] = bits, _message(kind, header, bits, size)
        return [message for _, message in self._last.values()]


def _message(kind: _Kind, header: Header, bits: Bits, size: int) -> Message:
    # The wire has no holes, so the array ends before its first lost input.
    known = min(set_bits(bits.lost), default=bits.size)
    if known >= size:
        return kind(header, bits)
    # The wire pads to whole bytes, and padding must not pass for inputs that are off.
    whole = known // 8 * 8
    if whole < _SHORTEST:
        return Unknown(header, b"", kind.type | _WITHDRAWN)
    return kind(header, Bits(bits.value & ((1 << whole) - 1), whole))


class Relay:
    def __init__(self, options: TraktOptions, stations: Sequence[Station]) -> None:
        self._codec = options.codec()
        self._max_size = options.max_size
        self._sources = {station.id: _Source(station, options.address) for station in stations}
        self._number = 0

    def datagrams(self, readings: Iterable[Reading], now: Instant) -> Iterator[bytes]:
        """A station's arrays are never parted, and the mark of simulated data is a composite's."""
        gathered = {False: b"", True: b""}
        for reading in readings:
            messages = self._sources[reading.station].due(reading, now)
            own, mark = b"".join(map(self._codec.encode, messages)), reading.simulated
            if gathered[mark] and OVERHEAD + len(gathered[mark]) + len(own) > self._max_size:
                yield self._compose(gathered[mark], mark, now)
                gathered[mark] = b""
            gathered[mark] += own
        yield from (self._compose(data, mark, now) for mark, data in gathered.items() if data)

    def _compose(self, data: bytes, simulated: bool, now: Instant) -> bytes:
        self._number = (self._number + 1) % 256
        mark = SIMULATED if simulated else 0
        header = Header(0, GATEWAY_ADDRESSES[0], int(now.wall), self._number, mark)
        return self._codec.compose(header, [data])
