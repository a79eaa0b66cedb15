"""What the adapter is told to put on the line. The layout is ours.

The kind with its top bit set, the length of the body, the body, and 14 bits of CRC-CCITT. Every
byte but the first has seven bits.
"""

import re
from binascii import crc_hqx
from typing import NamedTuple

FRAME = re.compile(rb"[\xfe\xff][\x00-\x7f]*")
_SYNC, _WORD = 0xFE, 0xFF


class Sync(NamedTuple):
    """Go on making the cycle's synchronisation, on every TU channel."""

    three_phase: bool
    """As «Луч» keys its line. The others use four frequencies."""
    slices: int


class Word(NamedTuple):
    """Send this once, now. An adapter that is busy with another drops it."""

    three_phase: bool
    channel: int
    element_ms: int
    elements: str


def encode(request: Sync | Word) -> bytes:
    if isinstance(request, Sync):
        kind, body = _SYNC, bytes([request.three_phase, *divmod(request.slices, 0x80)])
    else:
        kind, body = _WORD, bytes([*request[:3], *map(int, request.elements)])
    head = bytes([kind, len(body)]) + body
    return head + bytes(divmod(crc_hqx(head, 0xFFFF) & 0x3FFF, 0x80))


def decode(frame: bytes) -> Sync | Word | None:
    """None for a frame that is damaged or not yet whole."""
    body = frame[2:-2]
    if len(body) < 3 or not FRAME.fullmatch(frame):
        return None
    request: Sync | Word = Sync(bool(body[0]), body[1] << 7 | body[2])
    if frame[0] == _WORD:
        request = Word(bool(body[0]), body[1], body[2], "".join(str(bit & 1) for bit in body[3:]))
    return request if encode(request) == frame else None


def spell(pattern: str, station: int, code: int) -> str:
    """A TU word. Each `S` and `C` takes the next bit of its number, the highest first."""
    bits = {
        letter: iter(f"{number:0{pattern.count(letter)}b}")
        for letter, number in (("S", station), ("C", code))
    }
    return "".join(next(bits[letter]) if letter in bits else letter for letter in pattern)


def read(pattern: str, elements: str) -> tuple[int, int] | None:
    """The station's number and the code, if the word is of this make-up."""
    if len(elements) != len(pattern):
        return None
    pairs = list(zip(pattern, elements, strict=True))
    station, code = (int("".join(bit for at, bit in pairs if at == own), 2) for own in "SC")
    return (station, code) if spell(pattern, station, code) == elements else None
