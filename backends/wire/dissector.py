"""Explains any bytes as messages. Unlike the codec it reads on past damage, to show where it is."""

import struct
from collections.abc import Iterable, Iterator

from app.railway.packets import Field, Part
from app.railway.phrases import N_, Phrase, phrase
from backends.wire.crc import CrcParameters, crc_function
from backends.wire.errors import Cause, ProtocolError
from backends.wire.header import (
    GATEWAY_ADDRESSES,
    HEADER_SIZE,
    MAX_SIZE,
    OVERHEAD,
    SIMULATED,
    Header,
)
from backends.wire.header import MessageType as Type
from backends.wire.layouts import Names, data_fields, moment
from backends.wire.payloads import STRUCT_ORDER, BitOrder, ByteOrder, Payloads

KINDS = {
    "composite": N_("Composite message"),
    "ts": N_("TS"),
    "flashing": N_("Flashing flags"),
    "extra_ts": N_("Extra TS"),
    "tu": N_("TU"),
    "reaction": N_("Reaction to a TU"),
    "kp_status": N_("KP status"),
    "diagnostics": N_("KP diagnostics"),
    "channel_status": N_("Channel status"),
    "digital_channels": N_("Digital channels"),
    "analog_channel": N_("Analog channel samples"),
    "unknown": N_("Unknown message"),
}
_KIND_OF = {known.value: known.name.lower() for known in Type}
_BYTES_A_ROW = 16


def frames(data: bytes, byte_order: ByteOrder) -> Iterator[bytes]:
    """Cuts at each length field. One that cannot be right takes all that is left."""
    start = 0
    while start < len(data):
        length = int.from_bytes(data[start : start + 2], byte_order)
        end = start + length if length >= OVERHEAD else len(data)
        yield data[start:end]
        start = end


def is_whole(frame: bytes, byte_order: ByteOrder) -> bool:
    return OVERHEAD <= len(frame) == int.from_bytes(frame[:2], byte_order) <= MAX_SIZE


def kind_of(number: int, sender: int) -> str:
    if number == Type.DIAGNOSTICS and sender in GATEWAY_ADDRESSES:
        return "channel_status"
    return _KIND_OF.get(number, "unknown")


class Dissector:
    def __init__(
        self,
        names: Names,
        *,
        byte_order: ByteOrder,
        bit_order: BitOrder,
        crc: str | CrcParameters,
        crc_byte_order: ByteOrder,
    ) -> None:
        self._names = names
        self._byte_order = byte_order
        self._crc_byte_order = crc_byte_order
        self._crc = crc_function(crc)
        self._header = struct.Struct(f"{STRUCT_ORDER[byte_order]}HHHHIBB")
        self._payloads = Payloads(byte_order, bit_order)

    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        parts = [self._part(data, 0, fields)]
        if parts[0].envelope:
            start = HEADER_SIZE
            # A composite that was cut short has lost its CRC, and its last two bytes are data.
            length = int.from_bytes(data[:2], self._byte_order)
            end = min(max(length, OVERHEAD) - 2, len(data))
            for frame in frames(data[start:end], self._byte_order):
                parts.append(self._part(frame, start, fields))
                start += len(frame)
        return parts

    def _part(self, frame: bytes, start: int, detailed: bool) -> Part:
        if len(frame) < OVERHEAD:
            short = phrase("{size} bytes are too few: a message has at least 16", size=len(frame))
            return Part("unknown", None, _placed(_rest(0, len(frame)), start), short)
        length, number, *values = self._header.unpack_from(frame)
        header = Header(*values)
        kind, whole = kind_of(number, header.sender), is_whole(frame, self._byte_order)
        envelope = kind == "composite" and not start
        fields = self._header_fields(length, number, header, whole) if detailed else []
        damage: Phrase | None
        if whole:
            content, fault = ([], None) if envelope else self._data(frame, number, header, detailed)
            check, damage = self._check(frame)
            fields += [*content, check]
            damage = damage or fault
        else:
            fields += [] if envelope or not detailed else _rest(HEADER_SIZE, len(frame))
            damage = _wrong_length(length, len(frame))
        station = self._names.stations.get(header.receiver if kind == "tu" else header.sender)
        placed = _placed(fields, start) if detailed else ()
        return Part(kind, station.id if station else None, placed, damage, envelope)

    def _header_fields(self, length: int, number: int, header: Header, whole: bool) -> list[Field]:
        receiver, sender, time, identifier, reserve = header
        kind, names = kind_of(number, sender), self._names
        simulated = kind == "composite" and reserve == SIMULATED
        mark = (phrase("Simulated data"),) if simulated else ()
        return [
            Field(0, 2, phrase("Message length"), str(length), wrong=not whole),
            Field(2, 2, phrase("Message type"), f"{number:#06x}", (Phrase(KINDS[kind], {}),)),
            Field(4, 2, phrase("Receiver"), f"{receiver:#06x}", names.of(receiver)),
            Field(6, 2, phrase("Sender"), f"{sender:#06x}", names.of(sender)),
            Field(8, 4, phrase("Time of creation"), str(time), moment(time)),
            Field(12, 1, phrase("Message identifier"), str(identifier)),
            Field(13, 1, phrase("Reserve byte"), f"{reserve:#04x}", mark),
        ]

    def _check(self, frame: bytes) -> tuple[Field, Phrase | None]:
        stated = f"{int.from_bytes(frame[-2:], self._crc_byte_order):#06x}"
        due = f"{self._crc(frame[:-2]):#06x}"
        field = Field(len(frame) - 2, 2, phrase("CRC"), stated, (phrase("correct"),))
        if stated == due:
            return field, None
        damage = phrase("The CRC is {stated}, and should be {due}", stated=stated, due=due)
        return field._replace(notes=(phrase("should be {due}", due=due),), wrong=True), damage

    def _data(
        self, frame: bytes, number: int, header: Header, detailed: bool
    ) -> tuple[list[Field], Phrase | None]:
        end = len(frame) - 2
        if number == Type.COMPOSITE:
            return _rest(HEADER_SIZE, end), phrase("A composite is inside a composite")
        try:
            message = self._payloads.read(number, header, frame)
        except ProtocolError as error:
            if error.cause is Cause.LENGTH:
                return _rest(HEADER_SIZE, end), phrase("The data is too short for this type")
            return _rest(HEADER_SIZE, end), phrase("The data contradicts itself")
        if not detailed:
            return [], None
        fields, reached = [], HEADER_SIZE
        for field in _placed(data_fields(message, self._names), HEADER_SIZE):
            fields += [*_rest(reached, field.offset), field]
            reached = field.offset + field.size
        return fields + _rest(reached, end), None


def _wrong_length(length: int, size: int) -> Phrase:
    if length == size:
        return phrase("{size} bytes are too many: a message has at most 4096", size=size)
    return phrase("The length field says {length}, but {size} bytes came", length=length, size=size)


def _rest(start: int, end: int) -> list[Field]:
    title = phrase("Uninterpreted bytes")
    return [Field(at, min(_BYTES_A_ROW, end - at), title) for at in range(start, end, _BYTES_A_ROW)]


def _placed(fields: Iterable[Field], start: int) -> tuple[Field, ...]:
    return tuple(field._replace(offset=start + field.offset) for field in fields)
