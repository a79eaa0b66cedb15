"""A link's channels as its options describe them. The link and the simulator both open these."""

from dataclasses import dataclass
from typing import Literal

from app.railway.packets import Peer
from app.railway.phrases import phrase

Parity = Literal["none", "even", "odd"]


class Endpoint(Peer):
    """A peer as configured: its host may be a name."""


def parse_endpoint(value: object) -> Endpoint:
    host, _, port = str(value).rpartition(":")
    bracketed = host.startswith("[") and host.endswith("]")
    host = host[1:-1] if bracketed else host
    if host.split() != [host] or (":" in host and not bracketed) or not port.isdecimal():
        raise ValueError(
            phrase("{value} is not host:port, such as 127.0.0.1:47501", value=repr(value))
        )
    if not 1 <= int(port) <= 65535:
        raise ValueError(phrase("the port of {value} must be from 1 to 65535", value=repr(value)))
    return Endpoint(host, int(port))


@dataclass(frozen=True, kw_only=True)
class _Way:
    name: str
    set: str = ""
    """The set of equipment at its far end, where several ways lead to one."""
    hears: bool = True
    """Whether anything comes in by it. Such ways are listed first."""
    speaks: bool = True


@dataclass(frozen=True, kw_only=True)
class UdpWay(_Way):
    listen: Endpoint
    peer: Endpoint

    @property
    def far(self) -> str:
        return str(self.peer)


@dataclass(frozen=True, kw_only=True)
class SerialWay(_Way):
    path: str
    baud: int
    parity: Parity = "none"
    stop_bits: int = 1

    @property
    def far(self) -> str:
        return self.path

    @property
    def byte_time(self) -> float:
        """Seconds: a start bit, eight of data, and the rest."""
        return (9 + (self.parity != "none") + self.stop_bits) / self.baud


Way = UdpWay | SerialWay
