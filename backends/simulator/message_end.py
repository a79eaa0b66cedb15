"""A far end that speaks the gateway protocol's messages for its stations' KPs."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from backends.common.counters import Counters
from backends.common.framer import Framer, unframed
from backends.common.messages import OptionsT
from backends.common.ways import SerialWay
from backends.simulator.far_end import Datagram, FarEnd, Site
from backends.simulator.kp import Kp
from backends.wire import (
    GATEWAY_ADDRESSES,
    SIMULATED,
    BitArray,
    Composite,
    Header,
    Message,
    ProtocolError,
    Tu,
    TuReaction,
)

_MAX_BACKLOG = 1.0


class MessageEnd(FarEnd[OptionsT]):
    speaks: ClassVar[tuple[type[Message], ...]] = (BitArray, TuReaction)
    """Whatever else a KP says is left out."""

    def __init__(self, options: OptionsT, site: Site) -> None:
        super().__init__(options, site)
        self.codec = options.codec()
        self.kps = {kp.address: kp for kp in site.kps}
        self._composites = 0
        self._framings = [
            Framer(options, way, Counters()) if isinstance(way, SerialWay) else unframed
            for way in self.ways
        ]

    def receive(self, channel: int, data: bytes, now: float, wall: float) -> list[Datagram]:
        answers = []
        for packet in self._framings[channel](data, now):
            try:
                outer = self.codec.decode(packet)
            except ProtocolError:
                continue
            answers += self.hear(channel, outer, now, wall)
        return answers

    def hear(self, channel: int, outer: Message, now: float, wall: float) -> list[Datagram]:
        answers = []
        for tu in outer.messages if isinstance(outer, Composite) else (outer,):
            if isinstance(tu, Tu) and (kp := self.kps.get(tu.header.receiver)):
                self.command(kp, tu, channel, wall)
                answers += self.forward(kp, kp.reactions(wall), now, wall)
        return answers

    def command(self, kp: Kp, tu: Tu, channel: int, wall: float) -> None:
        kp.receive(tu, channel, wall)

    def scan(self, now: float, wall: float) -> list[Datagram]:
        datagrams = []
        for channel in range(len(self.ways)):
            # Only silence ends a half packet that nothing follows.
            datagrams += self.receive(channel, b"", now, wall)
        for kp in self.kps.values():
            datagrams += self.forward(kp, kp.scan(wall), now, wall)
        return datagrams

    def forward(
        self, kp: Kp, messages: Sequence[Message], now: float, wall: float
    ) -> list[Datagram]:
        spoken = [message for message in messages if isinstance(message, self.speaks)]
        return self.say(self.carriers(), spoken, now, wall) if spoken else []

    def carriers(self) -> list[int]:
        """The channels that get what the stations say."""
        return self.working()

    def say(
        self, channels: Iterable[int], messages: Sequence[Message], now: float, wall: float
    ) -> list[Datagram]:
        """One composite, which may be empty. A line that has fallen behind loses it."""
        self._composites = (self._composites + 1) % 256
        header = Header(0, GATEWAY_ADDRESSES[0], int(wall), self._composites, SIMULATED)
        data = self.codec.encode(Composite(header, tuple(messages)))
        return [self.emit(n, data, now) for n in channels if self.backlog(n, now) < _MAX_BACKLOG]
