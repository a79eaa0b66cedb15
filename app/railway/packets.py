"""Bytes on a link and their explanation, in terms that fit any backend."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple

from app.railway.phrases import Phrase
from app.railway.project import Station


class Peer(NamedTuple):
    """One end of a UDP exchange."""

    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Packet(NamedTuple):
    """A datagram, or one frame of a serial line or a bus, which has no peers."""

    data: bytes
    at: float | None = None
    """Unix seconds."""
    source: Peer | None = None
    destination: Peer | None = None
    stream: str = ""
    outgoing: bool = False
    dropped: tuple[str, ...] = ()
    """The link's counters under which it, or a message in it, was thrown away."""


class CanFlag(IntEnum):
    """A CAN frame's packet is its identifier with these, as 4 bytes big-endian, then its data."""

    EXTENDED = 1 << 31
    REMOTE = 1 << 30
    ERROR = 1 << 29


class Field(NamedTuple):
    offset: int
    """From the start of the packet."""
    size: int
    name: Phrase
    value: str = ""
    notes: tuple[Phrase | str, ...] = ()
    """What the value means. A plain string is a name from the project, and is not translated."""
    wrong: bool = False


class Part(NamedTuple):
    """One message of a packet, or the envelope that holds the others."""

    kind: str
    """A key of `Decoder.kinds`."""
    station: str | None = None
    fields: tuple[Field, ...] = ()
    damage: Phrase | None = None
    envelope: bool = False


class Findings(NamedTuple):
    """What a recording tells of the link that it was made on."""

    notes: Sequence[str]
    """For people: what was found, how sure it is, and what it leaves open."""
    table: str = ""
    """The options as the body of a TOML table."""


class Decoder(ABC):
    """Explains one backend's packets. It does no I/O, and may be called from any thread."""

    kinds: ClassVar[Mapping[str, str]]
    """The title of each kind of part."""
    bus: "Decoder | None" = None
    """Explains the CAN frames inside this link's equipment, if it has any."""

    @abstractmethod
    def __init__(self, options: Mapping[str, Any], stations: Sequence[Station]) -> None:
        """`options` are some of a link's, as written. A wrong one raises `ValidationError`."""

    @abstractmethod
    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        """Takes any bytes. Without `fields` it is much quicker."""

    @abstractmethod
    def split(self, data: bytes) -> list[bytes]:
        """The whole packets that these bytes consist of, under any options; else nothing."""

    def survey(self, packets: Sequence[Packet]) -> Findings:
        """Finds the options under which a link would accept these packets."""
        return Findings(())
