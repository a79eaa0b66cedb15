"""One set sends the TS, and the other shows that it works by any message, be it empty."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from types import MappingProxyType

from app.link import LinkEvent, LinkState, Order, Reading
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics
from app.railway.project import Station
from backends.common.counters import SERIAL_MEANINGS, Counters
from backends.common.decoder import MessageDecoder
from backends.common.dialogue import Lines
from backends.common.link import ChannelLink
from backends.common.messages import UNREACHABLE, MessageDialogue
from backends.common.ordering import Series
from backends.common.policies import KeepAlive
from backends.common.streams import MAIN, RESERVE, Streams
from backends.mpc2.options import Mpc2Options
from backends.mpc2.receipts import Receipts
from backends.wire import OVERHEAD, Message, MessageType, ProtocolError, Tu

CLOCK_CODE = 0
NEEDS_BOTH = "a responsible command needs both sets working"


class Mpc2Dialogue(MessageDialogue[Mpc2Options]):
    meanings = MessageDialogue.meanings | SERIAL_MEANINGS
    codes = range(CLOCK_CODE + 1, 1 << 32)

    def __init__(
        self, options: Mpc2Options, stations: Sequence[Station], counters: Counters, lines: Lines
    ) -> None:
        super().__init__(options, stations, counters, lines)
        self.pacing = self._receipts = Receipts(options, stations)
        self._clocks = KeepAlive(self.addresses, options.clock_interval)
        self._speaking = Streams(self.ways, options.switch_after)
        self._empties = [Series[Message](options, counters) for _ in self.ways]

    def receive(self, channel: int, packet: bytes, now: Instant) -> Sequence[LinkEvent]:
        if self._hear_empty(channel, packet, now):
            return ()
        events = list(super().receive(channel, packet, now))
        for reading in [event for event in events if isinstance(event, Reading)]:
            self._speaking.hear(channel, now.steady)
            events += self._receipts.read(reading)
        return events

    def choose(self, order: Order, now: Instant) -> Sequence[int] | str:
        is_working = self.receiver.streams.is_correct
        working = [n for n in self.open_channels() if is_working(n, now.steady)]
        if order.responsible:
            return working if working == [MAIN, RESERVE] else NEEDS_BOTH
        return [n for n in self._speaking.liveliest(now.steady) if n in working][:1] or UNREACHABLE

    def departed(self, order: Order, now: Instant) -> None:
        self._clocks.spoke(order.station, now.steady)

    def tick(self, now: Instant) -> Sequence[LinkEvent]:
        events = super().tick(now)
        for station in self._clocks.due(now.steady) if not self.options.view_only else ():
            channels = self.open_channels()
            if channels and all(map(self.lines.is_free, channels)):
                header = self.header(MessageType.TU, self.addresses[station], now)
                self.transmit(channels, self.codec.encode(Tu(header, CLOCK_CODE)))
                self._clocks.spoke(station, now.steady)
        return events

    def state(self, now: Instant) -> tuple[LinkState, str | None]:
        active = self._speaking.active(now.steady)
        return super().state(now)[0] if active else LinkState.DOWN, active

    def diagnostics(self, now: Instant) -> Diagnostics:
        """The set that stands by sends no station's TS, and is none the worse for it."""
        found = super().diagnostics(now)
        sets = {stream.name: stream.last for stream in found.streams if stream.last}
        stations = dict(found.stations)
        for station, own in found.stations.items():
            if (reception := own.reception) and reception.active in reception.streams:
                streams = sets | {reception.active: reception.streams[reception.active]}
                stations[station] = replace(own, reception=replace(reception, streams=streams))
        return replace(found, stations=stations)

    def _hear_empty(self, channel: int, packet: bytes, now: Instant) -> bool:
        if len(packet) == OVERHEAD:
            with suppress(ProtocolError):
                _, header = self.codec.open(packet)
                if self._empties[channel].accept_news(channel, Message(header), now):
                    self.receiver.streams.hear(channel, now.steady)
                return True
        return False


class Mpc2Decoder(MessageDecoder):
    options_type = Mpc2Options
    stand_ins = MappingProxyType({"ports": ["none"]})


class Mpc2Link(ChannelLink[Mpc2Options]):
    options_type = Mpc2Options
    decoder_type = Mpc2Decoder
    dialogue_type = Mpc2Dialogue
