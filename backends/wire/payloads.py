"""The data field of each message type, both ways."""

from struct import Struct
from typing import Literal

from app.railway.impulses import Bits
from app.railway.tuples import quick
from backends.wire.channels import ChannelStatus, DigitalChannels
from backends.wire.errors import Cause, ProtocolError
from backends.wire.header import GATEWAY_ADDRESSES, HEADER_SIZE, MAX_SIZE, OVERHEAD, Header
from backends.wire.header import MessageType as Type
from backends.wire.kp_status import KpStatus, read_kp_status, write_kp_status
from backends.wire.messages import (
    AnalogChannel,
    Diagnostics,
    ExtraTs,
    Flashing,
    Message,
    Ts,
    Tu,
    TuReaction,
    Unknown,
)

ByteOrder = Literal["little", "big"]
BitOrder = Literal["lsb", "msb"]

STRUCT_ORDER = {"little": "<", "big": ">"}

_MAX_DATA = 0x100 - OVERHEAD
_DIAGNOSTICS = Type.DIAGNOSTICS.value
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_ARRAYS: dict[int, type[Ts | Flashing | ExtraTs]] = {
    array.type: array for array in (Ts, Flashing, ExtraTs)
}
# Data may end once the last field with a meaning is in.
_MIN_DATA: dict[int, int] = {
    Type.TS: 2,
    Type.FLASHING: 2,
    Type.EXTRA_TS: 2,
    Type.TU: 8,
    Type.REACTION: 20,
    Type.DIAGNOSTICS: 2,
    Type.KP_STATUS: 2,
    Type.DIGITAL_CHANNELS: 6,
    Type.ANALOG_CHANNEL: 2,
}


class Payloads:
    def __init__(self, byte_order: ByteOrder, bit_order: BitOrder) -> None:
        order = STRUCT_ORDER[byte_order]
        self._bit_table = _MIRRORED if bit_order == "msb" else None
        self._tu = Struct(f"{order}4xI")
        self._reaction = Struct(f"{order}4xI3xBIi")
        self._element = Struct(f"{order}H")
        self._digital = Struct("BB2xBB")

    def read(self, kind: int, header: Header, frame: bytes) -> Message:
        data = frame[HEADER_SIZE:-2]
        if kind == _DIAGNOSTICS and header.sender in GATEWAY_ADDRESSES:
            whole = data[: min(len(data) & ~1, _MAX_DATA)]
            return ChannelStatus(header, tuple(e for (e,) in self._element.iter_unpack(whole)))
        if len(data) < _MIN_DATA.get(kind, 0):
            raise ProtocolError(Cause.LENGTH, f"{len(frame)} bytes are too few for {kind:#06x}")
        if array := _ARRAYS.get(kind):
            data = data[:_MAX_DATA]
            if self._bit_table:
                data = data.translate(self._bit_table)
            return array(header, quick(Bits, (int.from_bytes(data, "little"), len(data) * 8, 0)))
        match kind:
            case Type.TU:
                return Tu(header, *self._tu.unpack_from(data))
            case Type.REACTION:
                code, command_id, command_time, status = self._reaction.unpack_from(data)
                service = data[self._reaction.size :][:12]
                return TuReaction(header, status, code, command_id, command_time, service, frame)
            case Type.DIAGNOSTICS:
                return Diagnostics(header, data[:_MAX_DATA])
            case Type.KP_STATUS:
                return read_kp_status(header, data[:_MAX_DATA])
            case Type.DIGITAL_CHANNELS:
                return DigitalChannels(header, *self._digital.unpack_from(data))
            case Type.ANALOG_CHANNEL:
                return AnalogChannel(header, data)
        return Unknown(header, data, kind)

    def write(self, message: Message) -> tuple[int, bytes]:
        """The message's type and data."""
        most = _MAX_DATA
        match message:
            case Ts() | Flashing() | ExtraTs():
                data = self._write_bits(message.bits)
            case Tu():
                data = self._tu.pack(message.code) + bytes(8)
            case TuReaction():
                fields = message.code, message.command_id, message.command_time, message.status
                data, most = self._reaction.pack(*fields) + message.service, 32
            case ChannelStatus():
                data = b"".join(map(self._element.pack, message.elements))
            case DigitalChannels():
                selectors = message.low_selector, message.high_selector
                data = self._digital.pack(message.low_sees, message.high_sees, *selectors)
                data += bytes(14)
            case KpStatus():
                data = write_kp_status(message)
            case Diagnostics():
                data = message.data.ljust(2, b"\0")
            case AnalogChannel():
                data, most = message.data.ljust(2, b"\0"), MAX_SIZE - OVERHEAD
            case Unknown():
                data, most = message.data, MAX_SIZE - OVERHEAD
            case _:
                raise ValueError(f"{type(message).__name__} cannot be encoded here")
        if len(data) > most:
            raise ValueError(f"{type(message).__name__} holds {most} bytes, not {len(data)}")
        return message.type, data

    def _write_bits(self, bits: Bits) -> bytes:
        if bits.value >> bits.size:
            raise ValueError(f"An array of {bits.size} bits has a bit set beyond its end")
        size = max(2, (bits.size + 7) // 8)
        return bits.value.to_bytes(size, "little").translate(self._bit_table)
