"""What only the gateways add to the stations' messages: rings, analog channels, withdrawals."""

from collections.abc import Sequence
from dataclasses import replace

from app.link import LinkEvent
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics
from app.railway.project import Station
from backends.common.counters import MEANINGS, Counters
from backends.common.receiver import MessageReceiver
from backends.trakt.options import TraktOptions
from backends.trakt.probes import Probes
from backends.trakt.relay import understood
from backends.trakt.ring import Rings
from backends.wire import AnalogChannel, ChannelStatus, DigitalChannels, Message, Unknown


class Receiver(MessageReceiver):
    def __init__(
        self, options: TraktOptions, stations: Sequence[Station], counters: Counters
    ) -> None:
        super().__init__(options, stations, counters)
        self._rings = Rings(options, stations, counters)
        self._probes = Probes(options, stations, counters)

    def tick(self, now: Instant) -> list[LinkEvent]:
        return [*super().tick(now), *self._rings.faults(now.steady)]

    def diagnostics(self, now: Instant) -> Diagnostics:
        rings, probes = self._rings.survey(now.steady), dict(self._probes.latest)
        return replace(super().diagnostics(now), rings=rings, probes=probes, meanings=MEANINGS)

    def _interpret(self, message: Unknown) -> Message:
        return understood(message)

    def _hear_other(self, stream: int, message: Message, now: Instant) -> None:
        from_kp = message.header.sender in self._kps
        match message:
            case DigitalChannels() if from_kp:
                self._rings.hear_kp(stream, message, now)
            case ChannelStatus() if not from_kp:
                self._rings.hear_gateway(message, now.steady)
            case AnalogChannel() if not from_kp:
                self._probes.hear(stream, message, now)
            case _:
                super()._hear_other(stream, message, now)
