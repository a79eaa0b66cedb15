"""A link's protocol with no I/O: packets, orders and the time go in, and events come out."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, Generic, Protocol, TypeVar

from app.link import LinkEvent, LinkState, Order
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics
from app.railway.project import Station
from backends.common.counters import Counters
from backends.common.framer import Framing, unframed
from backends.common.options import ChannelOptions
from backends.common.ways import SerialWay

OptionsT = TypeVar("OptionsT", bound=ChannelOptions)


class Lines(Protocol):
    """The channels, numbered as in the options' `ways()`."""

    def is_open(self, channel: int) -> bool: ...

    def is_free(self, channel: int) -> bool:
        """A serial line is busy until its last packet has gone."""

    def transmit(self, channel: int, packet: bytes) -> bool:
        """Now or never. False if it certainly did not leave."""


class Dialogue(ABC, Generic[OptionsT]):
    meanings: ClassVar[Mapping[str, str]] = {}
    """Every counter that the link shows, in plain words."""

    def __init__(
        self, options: OptionsT, stations: Sequence[Station], counters: Counters, lines: Lines
    ) -> None:
        self.options = options
        self.stations = stations
        self.counters = counters
        self.lines = lines

    def framing(self, way: SerialWay) -> Framing:
        """What cuts this line's bytes into the packets that `receive` is given."""
        return unframed

    def transmit(self, channels: Iterable[int], packet: bytes) -> bool:
        """Whether it may have left by any of them."""
        outcomes = [self.lines.transmit(channel, packet) for channel in channels]
        return any(outcomes)

    @abstractmethod
    def receive(self, channel: int, packet: bytes, now: Instant) -> Sequence[LinkEvent]:
        """Takes any bytes."""

    def tick(self, now: Instant) -> Sequence[LinkEvent]:
        """Called every 50 ms or oftener."""
        return ()

    @abstractmethod
    def send(self, order: Order, now: Instant) -> Sequence[LinkEvent]: ...

    def abandon(self) -> Sequence[LinkEvent]:
        """Gives up the orders that still wait."""
        return ()

    @abstractmethod
    def state(self, now: Instant) -> tuple[LinkState, str | None]:
        """With the set in use: `main`, `reserve` or None."""

    def diagnostics(self, now: Instant) -> Diagnostics:
        return Diagnostics()
