"""Packets in, events out. No I/O."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from app.link import LinkEvent, Order
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics as Survey
from app.railway.diagnostics import StationDiagnostics
from app.railway.project import Station
from backends.common.counters import Count, Counters
from backends.common.feed import NEWS, REFUSED, SPARE, Feed
from backends.common.health import Health
from backends.common.options import MessageOptions
from backends.common.reactions import Reactions
from backends.common.streams import Streams
from backends.wire import (
    GATEWAY_ADDRESSES,
    SIMULATED,
    BitArray,
    Cause,
    Diagnostics,
    Header,
    KpStatus,
    Message,
    MessageType,
    ProtocolError,
    Ts,
    TuReaction,
    Unknown,
)

_DAMAGE = {Cause.LENGTH: Count.LENGTH, Cause.CRC: Count.CRC, Cause.CONTENT: Count.CONTENT}
_COMPOSITE = MessageType.COMPOSITE.value


class _Kp(NamedTuple):
    station: str
    feed: Feed
    health: Health
    reactions: Reactions


class MessageReceiver:
    def __init__(
        self, options: MessageOptions, stations: Sequence[Station], counters: Counters
    ) -> None:
        self.streams = Streams(options.ways(), options.switch_after)
        self._address = options.address
        self._codec = options.codec()
        self._counters = counters
        self._next_lapse = -inf
        self._kps = {
            station.address: _Kp(
                station.id,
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
        messages, simulated = self._unpack(stream, datagram, now)
        events: list[LinkEvent] = []
        touched: dict[Feed, None] = {}
        for message in messages:
            if isinstance(message, Unknown):
                message = self._interpret(message)
            header = message.header
            kp = self._kps.get(header.sender)
            if not (kp and header.receiver == self._address and isinstance(message, BitArray)):
                events += self._hear_rest(kp, stream, message, now)
                continue
            taken = kp.feed.accept(stream, message, now, simulated)
            if taken is not SPARE:
                touched[kp.feed] = None
            if taken is not REFUSED and isinstance(message, Ts):
                self.streams.hear(stream, now.steady)
                if taken is NEWS:
                    events += kp.health.check_clock(header.time, now)
        # Read only now, so that a TS is never seen without the flags that came with it.
        return self._read(touched, now.steady) + events if touched else events

    def tick(self, now: Instant) -> list[LinkEvent]:
        """What silence brings: a change of stream, an array run out, a set lost."""
        lapsing = []
        if now.steady >= self._next_lapse:
            lapses = {kp.feed: kp.feed.lapses_at(now.steady) for kp in self._kps.values()}
            self._next_lapse = min(lapses.values(), default=inf)
            lapsing = [feed for feed, at in lapses.items() if at <= now.steady]
        return [*self._read(lapsing, now.steady), *self.streams.faults(now.steady)]

    def diagnostics(self, now: Instant) -> Survey:
        stations = {
            station: StationDiagnostics(feed.reception(now), health.units(), health.dumps)
            for station, feed, health, _ in self._kps.values()
        }
        return Survey(self.streams.survey(), stations)

    def _unpack(self, stream: int, datagram: bytes, now: Instant) -> tuple[Sequence[Message], bool]:
        try:
            kind, header = self._codec.open(datagram)
            if kind != _COMPOSITE:
                return (self._codec.read(kind, header, datagram),), header.reserve == SIMULATED
        except ProtocolError as error:
            self._counters[_DAMAGE[error.cause]] += 1
            return (), False
        if header.receiver not in (0, self._address):
            self._counters[Count.WRONG_RECEIVER] += 1
            return (), False
        messages, rejected = self._codec.contents(datagram)
        for damage in rejected:
            self._counters[_DAMAGE[damage.cause]] += 1
        return messages, header.reserve == SIMULATED

    def _interpret(self, message: Unknown) -> Message:
        """For a link that has types of its own."""
        return message

    def _read(self, feeds: Iterable[Feed], now: float) -> list[LinkEvent]:
        readings: list[LinkEvent] = []
        for feed in feeds:
            if reading := feed.read(now):
                readings.append(reading)
        return readings

    def _hear_rest(
        self, kp: _Kp | None, stream: int, message: Message, now: Instant
    ) -> Sequence[LinkEvent]:
        """Whatever is not a station's bit array for us."""
        if message.header.receiver != self._address:
            self._counters[Count.WRONG_RECEIVER] += 1
        elif isinstance(message, Unknown):
            self._counters[Count.UNKNOWN_TYPE] += 1
        elif kp:
            return self._apply(kp, stream, message, now)
        elif message.header.sender in GATEWAY_ADDRESSES:
            self._hear_other(stream, message, now)
        else:
            self._counters[Count.UNKNOWN_SENDER] += 1
        return ()

    def _hear_other(self, stream: int, message: Message, now: Instant) -> None:
        """A sound message of a gateway's own, or of a kind that only some links have."""
        self._counters[Count.UNUSED] += 1

    def _apply(self, kp: _Kp, stream: int, message: Message, now: Instant) -> Sequence[LinkEvent]:
        match message:
            case TuReaction():
                return kp.reactions.accept(message, kp.feed.kp_time, now.steady)
            case KpStatus():
                return kp.health.check_modules(stream, message, now)
            case Diagnostics():
                kp.health.keep(stream, message, now)
            case _:
                self._hear_other(stream, message, now)
        return ()
