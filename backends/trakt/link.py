"""Joins the receiver and the sender: both gateways get every command."""

from collections.abc import Sequence

from app.link import LinkEvent, LinkState, Order
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics
from app.railway.project import Station
from backends.common.counters import MEANINGS, Counters
from backends.common.dialogue import Dialogue, Lines
from backends.common.link import ChannelLink
from backends.trakt.decoder import TraktDecoder
from backends.trakt.options import TraktOptions
from backends.trakt.receiver import Receiver
from backends.trakt.sender import Sender


class TraktDialogue(Dialogue[TraktOptions]):
    meanings = MEANINGS

    def __init__(
        self, options: TraktOptions, stations: Sequence[Station], counters: Counters, lines: Lines
    ) -> None:
        super().__init__(options, stations, counters, lines)
        self._receiver = Receiver(options, stations, counters)
        self._sender = Sender(options, stations, counters, self._transmit, self._receiver.expect)

    def receive(self, channel: int, packet: bytes, now: Instant) -> Sequence[LinkEvent]:
        return self._receiver.receive(channel, packet, now)

    def tick(self, now: Instant) -> Sequence[LinkEvent]:
        return [*self._sender.flush(now), *self._receiver.tick(now)]

    def send(self, order: Order, now: Instant) -> Sequence[LinkEvent]:
        return self._sender.send(order, now)

    def abandon(self) -> Sequence[LinkEvent]:
        return self._sender.abandon()

    def state(self, now: Instant) -> tuple[LinkState, str | None]:
        streams = self._receiver.streams
        return streams.state(now.steady), streams.active(now.steady)

    def diagnostics(self, now: Instant) -> Diagnostics:
        return self._receiver.diagnostics(now)

    def _transmit(self, datagram: bytes) -> bool:
        return self.transmit(range(len(self.options.gateways)), datagram)


class TraktLink(ChannelLink[TraktOptions]):
    options_type = TraktOptions
    decoder_type = TraktDecoder
    dialogue_type = TraktDialogue
