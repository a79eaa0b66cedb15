"""A link's gateways: each passes on everything, both ways."""

from collections.abc import Sequence
from typing import NamedTuple

from backends.simulator.kp import Kp
from backends.trakt.options import TraktOptions
from backends.wire import (
    GATEWAY_ADDRESSES,
    SIMULATED,
    ChannelStatus,
    Composite,
    Header,
    Message,
    ProtocolError,
    Tu,
)

NAMES = ("main", "reserve")
CHANNEL_PERIOD = 4.0
_KPS_IN_A_STATUS = 120


class Datagram(NamedTuple):
    link: str
    gateway: int
    data: bytes


class Gateways:
    def __init__(self, link: str, options: TraktOptions, kps: Sequence[Kp]) -> None:
        self.link = link
        self.options = options
        self.names = NAMES[: len(options.gateways)]
        self.down: set[str] = set()
        self._codec = options.codec()
        self._kps = {kp.address: kp for kp in kps}
        self._composites = [0] * len(self.names)
        self._statuses = [0] * len(self.names)
        self._status_due = 0.0

    def receive(self, gateway: int, data: bytes, wall: float) -> list[Datagram]:
        """The answers that go at once. Anything but a TU for one of our KPs is dropped."""
        if self.names[gateway] in self.down:
            return []
        try:
            message = self._codec.decode(data)
        except ProtocolError:
            return []
        answers = []
        for tu in message.messages if isinstance(message, Composite) else (message,):
            if isinstance(tu, Tu) and (kp := self._kps.get(tu.header.receiver)):
                kp.receive(tu, gateway, wall)
                answers += self._forward(kp.reactions(wall), wall)
        return answers

    def scan(self, now: float, wall: float) -> list[Datagram]:
        datagrams = []
        for kp in self._kps.values():
            if messages := kp.scan(wall):
                datagrams += self._forward(messages, wall)
        if now >= self._status_due:
            self._status_due = now + CHANNEL_PERIOD
            datagrams += [self._channel_status(gateway, wall) for gateway in self._working()]
        return datagrams

    def _working(self) -> list[int]:
        return [index for index, name in enumerate(self.names) if name not in self.down]

    def _forward(self, messages: Sequence[Message], wall: float) -> list[Datagram]:
        frames = [self._codec.encode(message) for message in messages]
        return [self._compose(gateway, frames, wall) for gateway in self._working() if frames]

    def _channel_status(self, gateway: int, wall: float) -> Datagram:
        # An element has no room for an address that uses its lowest four bits.
        heard = [a for a, kp in self._kps.items() if not kp.down and not a & 0xF]
        count = _next(self._statuses, gateway)
        header = Header(self.options.address, GATEWAY_ADDRESSES[gateway], int(wall), count)
        status = ChannelStatus.of(header, dict.fromkeys(heard[:_KPS_IN_A_STATUS], range(4)))
        return self._compose(gateway, [self._codec.encode(status)], wall)

    def _compose(self, gateway: int, frames: Sequence[bytes], wall: float) -> Datagram:
        count = _next(self._composites, gateway)
        header = Header(0, GATEWAY_ADDRESSES[gateway], int(wall), count, SIMULATED)
        return Datagram(self.link, gateway, self._codec.compose(header, frames))


def _next(counters: list[int], gateway: int) -> int:
    count = counters[gateway]
    counters[gateway] = (count + 1) % 256
    return count
