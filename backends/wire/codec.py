"""Framing: the header, the CRC and composites."""

import struct
from collections.abc import Iterable
from functools import lru_cache

from backends.wire.crc import DEFAULT_CRC, CrcParameters, crc_function
from backends.wire.errors import Cause, ProtocolError
from backends.wire.header import HEADER_SIZE, MAX_SIZE, OVERHEAD, Header, MessageType
from backends.wire.messages import Composite, Message
from backends.wire.payloads import STRUCT_ORDER, BitOrder, ByteOrder, Payloads

_REMEMBERED = 512
_COMPOSITE = MessageType.COMPOSITE.value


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
        self._length = struct.Struct(f"{STRUCT_ORDER[byte_order]}H")
        self._sum = struct.Struct(f"{STRUCT_ORDER[crc_byte_order]}H")
        self._crc = crc_function(crc)
        self._header = struct.Struct(f"{STRUCT_ORDER[byte_order]}HHHHIBB")
        self._payloads = Payloads(byte_order, bit_order)
        # Each gateway wraps the same bytes from a KP, so the second copy need not be read.
        self._recall_inner = lru_cache(_REMEMBERED)(self._read_inner)

    def decode(self, frame: bytes) -> Message:
        """Read exactly one message, or raise `ProtocolError`."""
        return self.read(*self.open(frame), frame)

    def read(self, kind: int, header: Header, frame: bytes) -> Message:
        """The rest of `decode`, for a frame that has been opened."""
        if kind == _COMPOSITE:
            messages, rejected = self.contents(frame)
            return Composite(header, tuple(messages), tuple(rejected))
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
        return body + self._sum.pack(self._crc(body))

    def open(self, frame: bytes) -> tuple[int, Header]:
        """The type and header of a sound message, whatever its data."""
        size = len(frame)
        if not OVERHEAD <= size <= MAX_SIZE:
            raise ProtocolError(Cause.LENGTH, f"No message is {size} bytes long")
        length, kind, receiver, sender, time, number, reserve = self._header.unpack_from(frame)
        if length != size:
            raise ProtocolError(Cause.LENGTH, f"A message of {size} bytes claims {length}")
        (stated,), computed = self._sum.unpack_from(frame, -2), self._crc(frame[:-2])
        if stated != computed:
            raise ProtocolError(Cause.CRC, f"The CRC is {stated:#06x}, not {computed:#06x}")
        return kind, Header(receiver, sender, time, number, reserve)

    def contents(self, frame: bytes) -> tuple[list[Message], list[ProtocolError]]:
        """The messages in a composite that has been opened, and why any others cannot be read."""
        messages, rejected = [], []
        start, end = HEADER_SIZE, len(frame) - 2
        while left := end - start:
            length = self._length.unpack_from(frame, start)[0] if left > 1 else frame[start]
            if not OVERHEAD <= length <= left:
                # With no length to trust, the next message cannot be found.
                detail = f"An inner message claims {length} of the {left} bytes left"
                rejected.append(ProtocolError(Cause.LENGTH, detail))
                break
            try:
                messages.append(self._recall_inner(frame[start : start + length]))
            except ProtocolError as error:
                rejected.append(error)
            start += length
        return messages, rejected

    def _read_inner(self, frame: bytes) -> Message:
        kind, header = self.open(frame)
        if kind == _COMPOSITE:
            raise ProtocolError(Cause.CONTENT, "A composite is inside a composite")
        return self._payloads.read(kind, header, frame)
