"""A link's gateways: each passes on everything, both ways."""

from collections.abc import Sequence

from app.link import Mishap, MishapKind
from backends.simulator.far_end import Datagram, FarEnd, Site
from backends.simulator.mishaps import Switch, crate_switches
from backends.simulator.ring import Ring
from backends.simulator.scope import Scope
from backends.trakt.options import TraktOptions
from backends.trakt.wiring import lay_rings
from backends.wire import (
    GATEWAY_ADDRESSES,
    SIMULATED,
    AnalogChannel,
    ChannelStatus,
    Composite,
    Header,
    Message,
    ProtocolError,
    Tu,
)

CHANNEL_PERIOD = 4.0
_KPS_IN_A_STATUS = 120


class Gateways(FarEnd[TraktOptions]):
    options_type = TraktOptions
    plays_past = True

    def __init__(self, options: TraktOptions, site: Site) -> None:
        super().__init__(options, site)
        kps = site.kps
        self._codec = options.codec()
        self._kps = {kp.address: kp for kp in kps}
        self._composites = [0] * len(self.ways)
        self._statuses = [0] * len(self.ways)
        self._sweeps = [0] * len(self.ways)
        self._status_due = 0.0
        self._seldom = 1
        self._scope = Scope(kps) if site.verbose else None
        self.rings = [
            Ring([self._kps[station.address] for station in members], closed, options)
            for members, closed in lay_rings(options.rings, [kp.room.model.station for kp in kps])
        ]

    def switches(self) -> dict[Mishap, Switch]:
        switches = super().switches()
        for ring in self.rings:
            for number, span in enumerate(ring.spans()):
                switches[Mishap(MishapKind.RING, *span)] = Switch(ring.cut, number, ring.rewire)
            for kp in ring.joints:
                switches |= crate_switches(kp, ring.rewire)
        return switches

    def set_repeats(self, seldom: int) -> None:
        self._seldom, self._status_due = seldom, 0.0

    def receive(self, channel: int, data: bytes, now: float, wall: float) -> list[Datagram]:
        """The answers that go at once. Anything but a TU for one of our KPs is dropped."""
        try:
            message = self._codec.decode(data)
        except ProtocolError:
            return []
        answers = []
        for tu in message.messages if isinstance(message, Composite) else (message,):
            if isinstance(tu, Tu) and (kp := self._kps.get(tu.header.receiver)):
                kp.receive(tu, channel, wall)
                answers += self._forward(kp.reactions(wall), wall)
        return answers

    def scan(self, now: float, wall: float) -> list[Datagram]:
        datagrams = []
        for kp in self._kps.values():
            if messages := kp.scan(wall):
                datagrams += self._forward(messages, wall)
        if now >= self._status_due:
            self._status_due = now + CHANNEL_PERIOD * self._seldom
            datagrams += [self._channel_status(gateway, wall) for gateway in self.working()]
        if self._scope and self._seldom == 1:
            frames = self._scope.frames(now)
            datagrams += [self._sweep(gateway, frames, wall) for gateway in self.working()]
        return datagrams

    def _forward(self, messages: Sequence[Message], wall: float) -> list[Datagram]:
        frames = [self._codec.encode(message) for message in messages]
        return [self._compose(gateway, frames, wall) for gateway in self.working() if frames]

    def _channel_status(self, gateway: int, wall: float) -> Datagram:
        heard = [
            (kp.address, joints)
            for ring in self.rings
            for kp, joints in ring.joints.items()
            # An element has no room for an address that uses its lowest four bits.
            if kp.is_heard and not kp.address & 0xF
        ]
        header = self._header(self._statuses, gateway, wall)
        status = ChannelStatus.of(header, dict(heard[:_KPS_IN_A_STATUS]))
        return self._compose(gateway, [self._codec.encode(status)], wall)

    def _sweep(self, gateway: int, frames: Sequence[bytes], wall: float) -> Datagram:
        messages = (AnalogChannel(self._header(self._sweeps, gateway, wall), f) for f in frames)
        return self._compose(gateway, [self._codec.encode(m) for m in messages], wall)

    def _header(self, counters: list[int], gateway: int, wall: float) -> Header:
        count = _next(counters, gateway)
        return Header(self.options.address, GATEWAY_ADDRESSES[gateway], int(wall), count)

    def _compose(self, gateway: int, frames: Sequence[bytes], wall: float) -> Datagram:
        count = _next(self._composites, gateway)
        header = Header(0, GATEWAY_ADDRESSES[gateway], int(wall), count, SIMULATED)
        return Datagram(self.site.link, gateway, self._codec.compose(header, frames))


def _next(counters: list[int], gateway: int) -> int:
    count = counters[gateway]
    counters[gateway] = (count + 1) % 256
    return count
