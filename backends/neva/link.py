"""TS comes as slices. A TU goes as one word, and nothing answers it."""

from collections.abc import Sequence
from math import inf

from app.link import LinkEvent, LinkState, Order, Undelivered
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics
from app.railway.project import Station
from backends.common.counters import Count, Counters
from backends.common.dialogue import Dialogue, Lines
from backends.common.framer import Framing
from backends.common.link import ChannelLink
from backends.common.outbox import Outbox
from backends.common.ways import SerialWay
from backends.neva.counters import MEANINGS
from backends.neva.decoder import NevaDecoder
from backends.neva.options import NevaOptions
from backends.neva.receiver import Receiver
from backends.neva.requests import Sync, Word, encode, spell
from backends.neva.slices import Batcher


class NevaDialogue(Dialogue[NevaOptions]):
    meanings = MEANINGS

    def __init__(
        self, options: NevaOptions, stations: Sequence[Station], counters: Counters, lines: Lines
    ) -> None:
        super().__init__(options, stations, counters, lines)
        mapped = [station for station in stations if station.id in options.stations]
        self._receiver = Receiver(options, stations, counters)
        self._outbox = Outbox(options, mapped, counters, range(1 << options.word.count("C")))
        self._pace = options.pace()
        self._busy_until: dict[int, float] = {}
        """By TU channel."""
        self._sync_due = inf if options.view_only else -inf

    def framing(self, way: SerialWay) -> Framing:
        return Batcher(self.counters)

    def receive(self, channel: int, packet: bytes, now: Instant) -> Sequence[LinkEvent]:
        return self._receiver.receive(packet, now.steady)

    def tick(self, now: Instant) -> Sequence[LinkEvent]:
        failures = self._flush(now.steady)
        if now.steady >= self._sync_due and self.lines.is_free(0):
            self._sync_due = now.steady + self._pace.cycle
            self.lines.transmit(0, encode(Sync(self.options.three_phase, self.options.cycle)))
        return failures

    def send(self, order: Order, now: Instant) -> Sequence[LinkEvent]:
        return self._outbox.add(order) + self._flush(now.steady)

    def abandon(self) -> Sequence[LinkEvent]:
        return self._outbox.abandon()

    def state(self, now: Instant) -> tuple[LinkState, str | None]:
        return self._receiver.state(now.steady)

    def diagnostics(self, now: Instant) -> Diagnostics:
        return self._receiver.diagnostics()

    def _flush(self, now: float) -> list[Undelivered]:
        options, outbox = self.options, self._outbox
        failures = outbox.expire(now)
        for order in list(outbox.waiting):
            line_set = options.stations[order.station]
            channel = line_set.tu_channel
            if not self._receiver.is_alive(now):
                outbox.waiting.remove(order)
                failures += outbox.give_up([order], "the adapter is silent")
            elif now >= self._busy_until.get(channel, -inf):
                if not self.lines.is_free(0):
                    break
                outbox.waiting.remove(order)
                elements = spell(options.word, line_set.number, order.code)
                word = Word(options.three_phase, channel, options.tu_element_ms, elements)
                if self.lines.transmit(0, encode(word)):
                    self.counters[Count.SENT] += 1
                    self._busy_until[channel] = now + self._pace.command
                else:
                    failures += outbox.give_up([order], "the adapter's port would not take it")
        return failures


class NevaLink(ChannelLink[NevaOptions]):
    options_type = NevaOptions
    decoder_type = NevaDecoder
    dialogue_type = NevaDialogue
    polled = True
