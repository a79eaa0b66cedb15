"""The layout that our simulator gives the data of 0x0514. No real gateway's is published."""

from enum import IntEnum
from struct import Struct
from struct import error as StructError
from typing import NamedTuple

FULL_SCALE = 255
TU_CHANNEL = 0

_MARK = b"OSC1"
_HEAD = Struct("<4sHHB")
_RESPONSE = Struct("<BHH")


class Tone(IntEnum):
    PASSIVE = 0
    ACTIVE = 1
    TU = 2


class Response(NamedTuple):
    """What one tone's filter gave during a frame."""

    tone: Tone
    frequency: int
    samples: bytes


class ScopeFrame(NamedTuple):
    channel: int
    """The address of the KP whose TS channel this is, or `TU_CHANNEL`."""
    sample_rate: int
    responses: tuple[Response, ...]


def write_frame(frame: ScopeFrame) -> bytes:
    parts = [_HEAD.pack(_MARK, frame.channel, frame.sample_rate, len(frame.responses))]
    for tone, frequency, samples in frame.responses:
        parts += _RESPONSE.pack(tone, frequency, len(samples)), samples
    return b"".join(parts)


def read_frame(data: bytes) -> ScopeFrame | None:
    """None for any other layout."""
    responses, start = [], _HEAD.size
    try:
        mark, channel, sample_rate, count = _HEAD.unpack_from(data)
        for _ in range(count if mark == _MARK else 0):
            tone, frequency, size = _RESPONSE.unpack_from(data, start)
            start += _RESPONSE.size + size
            responses.append(Response(Tone(tone), frequency, data[start - size : start]))
    except (StructError, ValueError):
        return None
    whole = responses and start == len(data) and all(each.samples for each in responses)
    return ScopeFrame(channel, sample_rate, tuple(responses)) if whole and sample_rate else None
