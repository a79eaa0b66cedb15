"""The gateway protocol's codec: bytes in, frozen values out, and back. It does no I/O.

codec = Codec()
ts = Ts(Header(receiver=0x0200, sender=0x0310, time=now, id=1), Bits(0b101, 16))
datagram = codec.encode(Composite(Header(0, 0x0400, now, 0), (ts,)))
assert codec.decode(datagram).messages == (ts,)
"""

from backends.wire.channels import ChannelStatus, DigitalChannels, NodeAddresses
from backends.wire.codec import Codec
from backends.wire.crc import DEFAULT_CRC, CrcParameters
from backends.wire.errors import Cause, ProtocolError
from backends.wire.header import (
    GATEWAY_ADDRESSES,
    MAX_SIZE,
    OVERHEAD,
    SIMULATED,
    Header,
    MessageType,
)
from backends.wire.kp_status import INPUT_MODULES, OUTPUT_MODULES, KpStatus, Module
from backends.wire.messages import (
    AnalogChannel,
    BitArray,
    Composite,
    Diagnostics,
    ExtraTs,
    Flashing,
    Message,
    Ts,
    Tu,
    TuReaction,
    Unknown,
)
from backends.wire.payloads import BitOrder, ByteOrder

__all__ = [
    "DEFAULT_CRC",
    "GATEWAY_ADDRESSES",
    "INPUT_MODULES",
    "MAX_SIZE",
    "OUTPUT_MODULES",
    "OVERHEAD",
    "SIMULATED",
    "AnalogChannel",
    "BitArray",
    "BitOrder",
    "ByteOrder",
    "Cause",
    "ChannelStatus",
    "Codec",
    "Composite",
    "CrcParameters",
    "Diagnostics",
    "DigitalChannels",
    "ExtraTs",
    "Flashing",
    "Header",
    "KpStatus",
    "Message",
    "MessageType",
    "Module",
    "NodeAddresses",
    "ProtocolError",
    "Ts",
    "Tu",
    "TuReaction",
    "Unknown",
]
