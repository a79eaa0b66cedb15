"""What every message begins with, and the protocol's fixed numbers."""

from enum import IntEnum
from typing import NamedTuple

HEADER_SIZE = 14
OVERHEAD = 16
"""The header and the CRC: the size of a message with no data."""
MAX_SIZE = 0x1000

GATEWAY_ADDRESSES = (0x0400, 0x0401)
SIMULATED = 0x53
"""Our simulator puts this in the reserve byte of its composites."""


class MessageType(IntEnum):
    COMPOSITE = 0x0475
    TS = 0x0501
    REACTION = 0x0502
    DIAGNOSTICS = 0x0503
    """From a gateway, this type is a channel status."""
    KP_STATUS = 0x0504
    TU = 0x0505
    FLASHING = 0x0511
    EXTRA_TS = 0x0512
    DIGITAL_CHANNELS = 0x0513
    ANALOG_CHANNEL = 0x0514


class Header(NamedTuple):
    """The length and the type are left out: they follow from the message."""

    receiver: int
    sender: int
    time: int
    """Unix seconds at creation, by the sender's clock."""
    id: int
    """Counts for each sender and type, and wraps after 255."""
    reserve: int = 0
