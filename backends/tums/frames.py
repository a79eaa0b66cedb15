"""The messages as bytes. The framing is ours, and sized for 20 bytes a second.

A frame is a head (kind in the high half, length of the body in the low), the body, and a CRC. The
CRC also covers the station's address, which is not sent. Numbers are little-endian.
"""

from enum import IntEnum
from struct import Struct
from typing import NamedTuple

from backends.wire import DEFAULT_CRC
from backends.wire.crc import crc_function

TICKS = 8
"""Of the station's clock in a second. A report's identifier is that clock, in 16 bits."""
WRAP = 1 << 16
MOST_CHANGES = 4
REFRESHED = 4
OVERHEAD = 3
_GAP = 0.3

crc = crc_function(DEFAULT_CRC)


class Kind(IntEnum):
    CHANGES = 1
    REFRESH = 2
    RECEIPT = 3
    CLOCK = 4
    TU = 9
    ACKNOWLEDGEMENT = 10
    CALL = 11


class Report(NamedTuple):
    """Some bytes of the station's image, by place, and the digest of the whole of it."""

    stamp: int
    digest: int
    pieces: tuple[tuple[int, int], ...]
    consecutive: bool = False


class Receipt(NamedTuple):
    id: int
    status: int


class Clock(NamedTuple):
    call: int
    stamp: int
    simulated: bool = False


class Tu(NamedTuple):
    id: int
    output: int
    expires: int
    """On the station's clock."""


class Acknowledgement(NamedTuple):
    stamp: int


class Call(NamedTuple):
    """Asks the station for its clock."""

    id: int


Message = Report | Receipt | Clock | Tu | Acknowledgement | Call

_REPORT = Struct("<HH")
_FIXED: dict[int, tuple[type[Receipt | Clock | Tu | Acknowledgement | Call], Struct]] = {
    Kind.RECEIPT: (Receipt, Struct("<Bb")),
    Kind.CLOCK: (Clock, Struct("<BH?")),
    Kind.TU: (Tu, Struct("<BBH")),
    Kind.ACKNOWLEDGEMENT: (Acknowledgement, Struct("<H")),
    Kind.CALL: (Call, Struct("<B")),
}
_KINDS = {made: kind for kind, (made, _) in _FIXED.items()}
_HEADS = {
    *(kind << 4 | layout.size for kind, (_, layout) in _FIXED.items()),
    *(Kind.CHANGES << 4 | _REPORT.size + 2 * n for n in range(1, MOST_CHANGES + 1)),
    *(Kind.REFRESH << 4 | _REPORT.size + 1 + n for n in range(1, REFRESHED + 1)),
}


def ticks_between(earlier: int, later: int) -> int:
    """The shorter way round the clock."""
    return (later - earlier + WRAP // 2) % WRAP - WRAP // 2


def size_of(head: int) -> int:
    """Of the frame that begins with this byte; 0 if none does."""
    return (head & 0xF) + OVERHEAD if head in _HEADS else 0


def encode(message: Message, address: int) -> bytes:
    kind: int
    if not isinstance(message, Report):
        kind = _KINDS[type(message)]
        body = _FIXED[kind][1].pack(*message)
    elif message.consecutive:
        kind, body = Kind.REFRESH, _REPORT.pack(message.stamp, message.digest)
        body += bytes([message.pieces[0][0], *(value for _, value in message.pieces)])
    else:
        kind, body = Kind.CHANGES, _REPORT.pack(message.stamp, message.digest)
        body += b"".join(map(bytes, message.pieces))
    return _sealed(bytes([kind << 4 | len(body)]) + body, address)


def is_whole(frame: bytes) -> bool:
    return bool(frame) and size_of(frame[0]) == len(frame)


def decode(frame: bytes, address: int) -> Message | None:
    """None for anything but one sound frame."""
    if not is_whole(frame) or frame != _sealed(frame[:-2], address):
        return None
    kind, body = frame[0] >> 4, frame[1:-2]
    if kind in _FIXED:
        made, layout = _FIXED[kind]
        return made(*layout.unpack(body))
    stamp, digest = _REPORT.unpack_from(body)
    rest = body[_REPORT.size :]
    if kind == Kind.REFRESH:
        return Report(stamp, digest, tuple(enumerate(rest[1:], rest[0])), consecutive=True)
    return Report(stamp, digest, tuple(zip(rest[::2], rest[1::2], strict=True)))


def _sealed(data: bytes, address: int) -> bytes:
    return data + crc(address.to_bytes(2, "little") + data).to_bytes(2, "little")


class Cutter:
    """Cuts a line's bytes into frames. A run of noise is a piece of its own, to be counted."""

    def __init__(self, address: int) -> None:
        self._address = address
        self._buffer = b""
        self._last = 0.0

    def __call__(self, data: bytes, now: float) -> list[bytes]:
        if data:
            self._buffer, self._last = self._buffer + data, now
        paused = now - self._last > _GAP
        pieces, at = [], 0
        while at < len(self._buffer):
            end = at + size_of(self._buffer[at])
            if end > len(self._buffer) and not paused:
                break
            if decode(frame := self._buffer[at:end], self._address) is None:
                at += 1
            else:
                pieces += [self._buffer[:at], frame]
                self._buffer, at = self._buffer[end:], 0
        pieces.append(self._buffer[:at])
        self._buffer = self._buffer[at:]
        return list(filter(None, pieces))
