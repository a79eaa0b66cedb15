"""Messages that carry indications (TS), commands (TU) and other messages."""

from dataclasses import dataclass, field
from typing import ClassVar

from app.railway.impulses import Bits
from backends.wire.errors import ProtocolError
from backends.wire.header import Header, MessageType


@dataclass(frozen=True, slots=True)
class Message:
    """The base of every message. Each subclass has a `type`."""

    header: Header


@dataclass(frozen=True, slots=True)
class Composite(Message):
    type: ClassVar = MessageType.COMPOSITE
    messages: tuple[Message, ...] = ()
    rejected: tuple[ProtocolError, ...] = field(default=(), compare=False)
    """Why each inner message that is missing from `messages` could not be read."""


@dataclass(frozen=True, slots=True)
class BitArray(Message):
    """On the wire an array fills whole bytes, two at least, so it may come back longer."""

    bits: Bits


@dataclass(frozen=True, slots=True)
class Ts(BitArray):
    type: ClassVar = MessageType.TS


@dataclass(frozen=True, slots=True)
class Flashing(BitArray):
    """One flag for each input that is watched for flashing, in ascending order of inputs."""

    type: ClassVar = MessageType.FLASHING


@dataclass(frozen=True, slots=True)
class ExtraTs(BitArray):
    type: ClassVar = MessageType.EXTRA_TS


@dataclass(frozen=True, slots=True)
class Tu(Message):
    type: ClassVar = MessageType.TU
    code: int


@dataclass(frozen=True, slots=True)
class TuReaction(Message):
    """A KP's answer to a TU. It may leave zeros in the three fields that name the TU."""

    type: ClassVar = MessageType.REACTION
    status: int
    """Positive is progress, negative is failure."""
    code: int = 0
    command_id: int = 0
    command_time: int = 0
    service: bytes = bytes(12)
    """The field after the status, which a KP may cut short."""
    raw: bytes = field(default=b"", compare=False, repr=False)
    """The whole message as received, for the journal. Encoding ignores it."""


@dataclass(frozen=True, slots=True)
class Opaque(Message):
    """A message whose data has no published layout."""

    data: bytes


@dataclass(frozen=True, slots=True)
class Diagnostics(Opaque):
    type: ClassVar = MessageType.DIAGNOSTICS


@dataclass(frozen=True, slots=True)
class AnalogChannel(Opaque):
    type: ClassVar = MessageType.ANALOG_CHANNEL


@dataclass(frozen=True, slots=True)
class Unknown(Opaque):
    """A type that we do not know, or a KP status from equipment that we do not know."""

    type: int
