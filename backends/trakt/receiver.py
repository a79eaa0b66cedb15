"""Datagrams in, events out. No I/O."""

from collections.abc import Sequence
from typing import NamedTuple

from app.link import LinkEvent, Order
from app.railway.clock import Instant
from app.railway.project import Station
from backends.trakt.counters import Count, Counters
from backends.trakt.feed import Feed
from backends.trakt.health import Health
from backends.trakt.options import TraktOptions
from backends.trakt.reactions import Reactions
from backends.trakt.streams import Streams
from backends.wire import (
    GATEWAY_ADDRESSES,
    SIMULATED,
    BitArray,
    Cause,
    Composite,
    Header,
    KpStatus,
    Message,
    ProtocolError,
    Ts,
    TuReaction,
    Unknown,
)

_DAMAGE = {Cause.LENGTH: Count.LENGTH, Cause.CRC: Count.CRC, Cause.CONTENT: Count.CONTENT}


class _Kp(NamedTuple):
    feed: Feed
    health: Health
    reactions: Reactions


class Receiver:
    def __init__(
        self, options: TraktOptions, stations: Sequence[Station], counters: Counters
    ) -> None:
        self.streams = Streams(options)
        self._address = options.address
        self._codec = options.codec()
        self._counters = counters
        self._kps = {
            station.address: _Kp(
                Feed(station, options, counters),
                Health(station, options, counters),
                Reactions(station, options, counters),
            )
            for station in stations
        }

    def expect(self, order: Order, header: Header, now: Instant) -> None:
        """Note the header that an order went out under, to know its reactions by."""
        self._kps[header.receiver].reactions.expect(order, header, now.steady)

    def receive(self, stream: int, datagram: bytes, now: Instant) -> list[LinkEvent]:
        messages, simulated = self._unpack(datagram)
        events: list[LinkEvent] = []
        touched: dict[Feed, None] = {}
        for message in messages:
            if kp := self._sender_of(message):
                touched[kp.feed] = None
                events += self._apply(kp, stream, message, now, simulated)
        # Read only now, so that a TS is never seen without the flags that came with it.
        readings = [reading for feed in touched if (reading := feed.read(now.steady))]
        return [*readings, *events]

    def tick(self, now: Instant) -> list[LinkEvent]:
        """What silence brings: a change of stream, an array run out, a gateway lost."""
        lapsing = [kp.feed for kp in self._kps.values() if kp.feed.is_lapsing(now.steady)]
        readings = [reading for feed in lapsing if (reading := feed.read(now.steady))]
        return [*readings, *self.streams.faults(now.steady)]

    def _unpack(self, datagram: bytes) -> tuple[Sequence[Message], bool]:
        try:
            outer = self._codec.decode(datagram)
        except ProtocolError as error:
            self._counters[_DAMAGE[error.cause]] += 1
            return (), False
        if not isinstance(outer, Composite):
            return (outer,), False
        if outer.header.receiver not in (0, self._address):
            self._counters[Count.WRONG_RECEIVER] += 1
            return (), False
        for damage in outer.rejected:
            self._counters[_DAMAGE[damage.cause]] += 1
        return outer.messages, outer.header.reserve == SIMULATED

    def _sender_of(self, message: Message) -> _Kp | None:
        header = message.header
        if header.receiver != self._address:
            cause = Count.WRONG_RECEIVER
        elif isinstance(message, Unknown):
            cause = Count.UNKNOWN_TYPE
        elif kp := self._kps.get(header.sender):
            return kp
        else:
            cause = Count.UNUSED if header.sender in GATEWAY_ADDRESSES else Count.UNKNOWN_SENDER
        self._counters[cause] += 1
        return None

    def _apply(
        self, kp: _Kp, stream: int, message: Message, now: Instant, simulated: bool
    ) -> Sequence[LinkEvent]:
        match message:
            case BitArray():
                accepted = kp.feed.accept(stream, message, now, simulated)
                if accepted and isinstance(message, Ts):
                    self.streams.carried_ts(stream, now.steady)
                    if message.header.time == kp.feed.kp_time:
                        return kp.health.check_clock(message.header.time, now)
            case TuReaction():
                return kp.reactions.accept(message, kp.feed.kp_time, now.steady)
            case KpStatus():
                return kp.health.check_modules(stream, message, now)
            case _:
                self._counters[Count.UNUSED] += 1
        return ()
