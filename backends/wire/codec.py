"""Framing: the header, the CRC and composites."""

import struct
from collections.abc import Iterable
from functools import lru_cache

from backends.wire.crc import DEFAULT_CRC, CrcParameters, crc_function
from backends.wire.errors import Cause, ProtocolError
from backends.wire.header import HEADER_SIZE, MAX_SIZE, OVERHEAD, Header, MessageType
from backends.wire.messages import Composite, Message
from backends.wire.payloads import STRUCT_ORDER, BitOrder, ByteOrder, Payloads

_REMEMBERED = 256


class Codec:
    """Holds the choices that the protocol's description leaves open."""

    def __init__(
        self,
        *,
        byte_order: ByteOrder = "little",
        bit_order: BitOrder = "lsb",
        crc: str | CrcParameters = DEFAULT_CRC,
        crc_byte_order: ByteOrder = "little",
    ) -> None:
        self._byte_order = byte_order
        self._crc_byte_order = crc_byte_order
        self._crc = crc_function(crc)
        self._header = struct.Struct(f"{STRUCT_ORDER[byte_order]}HHHHIBB")
        self._payloads = Payloads(byte_order, bit_order)
        # Each gateway wraps the same bytes from a KP, so the second copy need not be read.
        self._recall_inner = lru_cache(_REMEMBERED)(self._read_inner)

    def decode(self, frame: bytes) -> Message:
        """Read exactly one message, or raise `ProtocolError`."""
        kind, header = self.open(frame)
        if kind == MessageType.COMPOSITE:
            return self._read_composite(header, frame[HEADER_SIZE:-2])
        return self._payloads.read(kind, header, frame)

    def encode(self, message: Message) -> bytes:
        """Raises `ValueError` for a value that the wire cannot hold."""
        try:
            if isinstance(message, Composite):
                return self.compose(message.header, map(self._encode_plain, message.messages))
            return self._encode_plain(message)
        except struct.error as error:
            raise ValueError(f"A field of {type(message).__name__} is out of range") from error

    def compose(self, header: Header, frames: Iterable[bytes]) -> bytes:
        """A composite of messages that are already encoded."""
        return self._seal(MessageType.COMPOSITE, header, b"".join(frames))

    def _encode_plain(self, message: Message) -> bytes:
        kind, data = self._payloads.write(message)
        return self._seal(kind, message.header, data)

    def _seal(self, kind: int, header: Header, data: bytes) -> bytes:
        length = len(data) + OVERHEAD
        if length > MAX_SIZE:
            raise ValueError(f"A message holds {MAX_SIZE} bytes, not {length}")
        try:
            body = self._header.pack(length, kind, *header) + data
        except struct.error as error:
            raise ValueError(f"A field of {header} is out of range") from error
        return body + self._crc(body).to_bytes(2, self._crc_byte_order)

    def open(self, frame: bytes) -> tuple[int, Header]:
        """The type and header of a sound message, whatever its data."""
        if not OVERHEAD <= len(frame) <= MAX_SIZE:
            raise ProtocolError(Cause.LENGTH, f"No message is {len(frame)} bytes long")
        length, kind, *fields = self._header.unpack_from(frame)
        if length != len(frame):
            raise ProtocolError(Cause.LENGTH, f"A message of {len(frame)} bytes claims {length}")
        stated, computed = int.from_bytes(frame[-2:], self._crc_byte_order), self._crc(frame[:-2])
        if stated != computed:
            raise ProtocolError(Cause.CRC, f"The CRC is {stated:#06x}, not {computed:#06x}")
        return kind, Header(*fields)

    def _read_composite(self, header: Header, data: bytes) -> Composite:
        messages, rejected = [], []
        start = 0
        while start < len(data):
            length = int.from_bytes(data[start : start + 2], self._byte_order)
            left = len(data) - start
            if not OVERHEAD <= length <= left:
                # With no length to trust, the next message cannot be found.
                detail = f"An inner message claims {length} of the {left} bytes left"
                rejected.append(ProtocolError(Cause.LENGTH, detail))
                break
            try:
                messages.append(self._recall_inner(data[start : start + length]))
            except ProtocolError as error:
                rejected.append(error)
            start += length
        return Composite(header, tuple(messages), tuple(rejected))

    def _read_inner(self, frame: bytes) -> Message:
        kind, header = self.open(frame)
        if kind == MessageType.COMPOSITE:
            raise ProtocolError(Cause.CONTENT, "A composite is inside a composite")
        return self._payloads.read(kind, header, frame)
