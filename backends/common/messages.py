"""The dialogue of a link that carries the gateway protocol's messages, one TU to a packet."""

from collections import Counter
from collections.abc import Sequence
from typing import ClassVar, TypeVar

from app.link import LinkEvent, LinkState, Order, Reaction, Undelivered
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics
from app.railway.project import Station
from backends.common.counters import MEANINGS, Count, Counters
from backends.common.dialogue import Dialogue, Lines
from backends.common.framer import Framer, Framing
from backends.common.options import MessageOptions
from backends.common.outbox import Outbox
from backends.common.policies import Flight, Pacing
from backends.common.receiver import MessageReceiver
from backends.common.ways import SerialWay
from backends.wire import Header, MessageType, Tu

OptionsT = TypeVar("OptionsT", bound=MessageOptions)

UNREACHABLE = "no channel to the station is working"
_TU_SIZE = 0x20


class MessageDialogue(Dialogue[OptionsT]):
    """A subclass sets `pacing`, overrides `choose`, and sends its keep-alives from `tick`."""

    meanings = MEANINGS | {Count.SENT: "Commands sent. Copies and repeats count as one."}
    receiver_type: ClassVar[type[MessageReceiver]] = MessageReceiver
    codes: ClassVar[range] = range(1 << 32)

    def __init__(
        self, options: OptionsT, stations: Sequence[Station], counters: Counters, lines: Lines
    ) -> None:
        super().__init__(options, stations, counters, lines)
        self.ways = options.ways()
        self.codec = options.codec()
        self.pacing = Pacing()
        self.receiver = self.receiver_type(options, stations, counters)
        self.outbox = Outbox(options, stations, counters, self.codes)
        self.addresses = {station.id: station.address for station in stations}
        self._ids = Counter[int]()
        slowest = max(
            w.byte_time if isinstance(w, SerialWay) and w.speaks else 0 for w in self.ways
        )
        self._on_the_line = _TU_SIZE * slowest

    def choose(self, order: Order, now: Instant) -> Sequence[int] | str:
        """The channels that get this order, all the same bytes; or why it cannot be sent."""
        return self.open_channels() or UNREACHABLE

    def departed(self, order: Order, now: Instant) -> None:
        """The order has gone."""

    def open_channels(self) -> list[int]:
        return [n for n, way in enumerate(self.ways) if way.speaks and self.lines.is_open(n)]

    def header(self, kind: int, receiver: int, now: Instant) -> Header:
        """For the next message of this type. From 1: in a reaction, 0 reads the same as none."""
        self._ids[kind] = (self._ids[kind] + 1) % 256
        sender = self.options.dispatcher_address if kind == MessageType.TU else self.options.address
        return Header(receiver, sender, int(now.wall), self._ids[kind])

    def framing(self, way: SerialWay) -> Framing:
        return Framer(self.options, way, self.counters)

    def receive(self, channel: int, packet: bytes, now: Instant) -> Sequence[LinkEvent]:
        events = self.receiver.receive(channel, packet, now)
        for event in events:
            if isinstance(event, Reaction):
                self.pacing.answered(event.station, event.ticket)
        return events

    def tick(self, now: Instant) -> Sequence[LinkEvent]:
        for flight in self.pacing.repeats(now.steady):
            self._repeat(flight, now)
        return [*self._flush(now), *self.receiver.tick(now)]

    def send(self, order: Order, now: Instant) -> Sequence[LinkEvent]:
        return self.outbox.add(order) or self._flush(now)

    def abandon(self) -> Sequence[LinkEvent]:
        return self.outbox.abandon()

    def state(self, now: Instant) -> tuple[LinkState, str | None]:
        streams = self.receiver.streams
        state = streams.state(now.steady)
        if state is LinkState.UP and not all(map(self.lines.is_open, range(len(self.ways)))):
            state = LinkState.DEGRADED
        return state, streams.active(now.steady)

    def diagnostics(self, now: Instant) -> Diagnostics:
        return self.receiver.diagnostics(now)

    def _flush(self, now: Instant) -> list[Undelivered]:
        # A TU is late unless its last byte can be out in time.
        failures = self.outbox.expire(now.steady + self._on_the_line)
        held = set()
        for order in list(self.outbox.waiting):
            choice = self.choose(order, now)
            if not isinstance(choice, str):
                turn = order.station not in held and self.pacing.allows(order.station, now.steady)
                if not (turn and all(map(self.lines.is_free, choice))):
                    held.add(order.station)
                    continue
            self.outbox.waiting.remove(order)
            if isinstance(choice, str):
                failures += self.outbox.give_up([order], choice)
            elif not self._depart(order, choice, now):
                failures += self.outbox.give_up([order], UNREACHABLE)
        return failures

    def _depart(self, order: Order, channels: Sequence[int], now: Instant) -> bool:
        header = self.header(MessageType.TU, self.addresses[order.station], now)
        packet = self.codec.encode(Tu(header, order.code))
        if not self.transmit(channels, packet):
            return False
        self.counters[Count.SENT] += 1
        self.receiver.expect(order, header, now)
        self.pacing.sent(Flight(order, packet, channels, now.steady))
        self.departed(order, now)
        return True

    def _repeat(self, flight: Flight, now: Instant) -> None:
        choice = self.choose(flight.order, now)
        if isinstance(choice, str) or now.steady + self._on_the_line >= flight.order.deadline:
            return
        if all(map(self.lines.is_free, choice)) and self.transmit(choice, flight.packet):
            flight.channels, flight.at, flight.copies = choice, now.steady, flight.copies + 1
