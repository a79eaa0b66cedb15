"""Framing: the header, the CRC and composites."""

import struct
from collections.abc import Iterable
from functools import lru_cache

from app.railway.tuples import quick
from backends.wire.crc import DEFAULT_CRC, CrcParameters, crc_function
from backends.wire.errors import Cause, ProtocolError
from backends.wire.header import HEADER_SIZE, MAX_SIZE, OVERHEAD, Header, MessageType
from backends.wire.messages import Composite, Message
from backends.wire.payloads import STRUCT_ORDER, BitOrder, ByteOrder, Payloads

_REMEMBERED = 512
_COMPOSITE = MessageType.COMPOSITE.value

Contents = tuple[tuple[Message, ...], tuple[ProtocolError, ...]]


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
        # As a rule both gateways wrap the same bytes, so the second copy need not be read.
        self._recall = lru_cache(_REMEMBERED)(self._split)

    def decode(self, frame: bytes) -> Message:
        """Read exactly one message, or raise `ProtocolError`."""
        return self.read(*self.open(frame), frame)

    def read(self, kind: int, header: Header, frame: bytes) -> Message:
        """The rest of `decode`, for a frame that has been opened."""
        if kind == _COMPOSITE:
            return Composite(header, *self.contents(frame))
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
        fields = self._header.unpack_from(frame)
        if fields[0] != size:
            raise ProtocolError(Cause.LENGTH, f"A message of {size} bytes claims {fields[0]}")
        (stated,), computed = self._sum.unpack_from(frame, -2), self._crc(frame[:-2])
        if stated != computed:
            raise ProtocolError(Cause.CRC, f"The CRC is {stated:#06x}, not {computed:#06x}")
        return fields[1], quick(Header, fields[2:])

    def contents(self, frame: bytes) -> Contents:
        """The messages in a composite that has been opened, and why any others cannot be read."""
        return self._recall(frame[HEADER_SIZE:-2])

    def _split(self, body: bytes) -> Contents:
        messages, rejected = [], []
        while left := len(body):
            length = self._length.unpack_from(body)[0] if left > 1 else body[0]
            if not OVERHEAD <= length <= left:
                # With no length to trust, the next message cannot be found.
                detail = f"An inner message claims {length} of the {left} bytes left"
                rejected.append(ProtocolError(Cause.LENGTH, detail))
                break
            frame, body = body[:length], body[length:]
            try:
                kind, header = self.open(frame)
                if kind == _COMPOSITE:
                    raise ProtocolError(Cause.CONTENT, "A composite is inside a composite")
                messages.append(self._payloads.read(kind, header, frame))
            except ProtocolError as error:
                rejected.append(error.with_traceback(None))
        return tuple(messages), tuple(rejected)
