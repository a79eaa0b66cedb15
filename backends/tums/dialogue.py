"""The hub's end of a ТУМС link, with no I/O."""

from collections import deque
from collections.abc import Sequence
from math import inf

from app.link import LinkEvent, LinkState, Order, Reading
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics, Heard, Reception, StationDiagnostics
from app.railway.project import Station
from backends.common.counters import SERIAL_MEANINGS, Count, Counters
from backends.common.dialogue import Dialogue, Lines
from backends.common.framer import Framing
from backends.common.ways import SerialWay
from backends.tums import frames
from backends.tums.channels import Channels
from backends.tums.counters import MEANINGS, UNPROVEN
from backends.tums.frames import Acknowledgement, Clock, Receipt, Report
from backends.tums.image import DECODER, Layout
from backends.tums.mirror import Mirror, StationClock
from backends.tums.options import TumsOptions
from backends.tums.sender import Sender
from backends.tums.watch import DecoderWatch

LOCKED = "the decoder picked up with no command"
STALE = "the station is not heard"
_OWED = 4
_RATED = 10.0
_NOBODY = Station("", "", "", 0)


class TumsDialogue(Dialogue[TumsOptions]):
    meanings = MEANINGS | SERIAL_MEANINGS

    def __init__(
        self, options: TumsOptions, stations: Sequence[Station], counters: Counters, lines: Lines
    ) -> None:
        super().__init__(options, stations, counters, lines)
        # The project's check allows no more than one, and only warns of none.
        self._station = station = stations[0] if stations else _NOBODY
        self._layout = Layout(station)
        self._mirror = Mirror(self._layout.size)
        self._clock = StationClock()
        self._channels = Channels(options, lines)
        self._watch = DecoderWatch(station.id, options.outputs)
        self._sender = Sender(options, station, counters, self._channels, self._watch)
        self._owed = [deque[int](maxlen=_OWED) for _ in self._channels.names]
        self._receipts: dict[Receipt, float] = {}
        self._arrivals = deque[float](maxlen=int(_RATED * frames.TICKS))
        self._heard = -inf
        self._picked_up = 0

    def framing(self, way: SerialWay) -> Framing:
        return frames.Cutter(self._station.address)

    def receive(self, channel: int, packet: bytes, now: Instant) -> Sequence[LinkEvent]:
        match frames.decode(packet, self._station.address):
            case Report() as report:
                return self._report(channel, report, now.steady)
            case Receipt() as receipt:
                return self._receipt(receipt, packet, now.steady)
            case Clock() as answer:
                self._set_clock(answer, len(packet), now.steady)
            case None:
                self.counters[Count.CRC if frames.is_whole(packet) else Count.LENGTH] += 1
            case _:
                self.counters[Count.UNUSED] += 1
        return ()

    def tick(self, now: Instant) -> Sequence[LinkEvent]:
        events = [*self._flush(now), *self._channels.streams.faults(now.steady)]
        free = [n for n in range(len(self._owed)) if self._channels.is_free(n, now.steady)]
        in_doubt = not self._channels.ranked(now.steady)
        # A call on a channel that is dead only outward would never be answered.
        clear = free and len(free) == sum(map(self.lines.is_open, range(len(self._owed))))
        if clear and (call := self._clock.call(now, in_doubt=in_doubt)):
            for channel in free:
                self._say(channel, call, now.steady)
        else:
            for channel in (n for n in free if self._owed[n]):
                self._say(channel, Acknowledgement(self._owed[channel].popleft()), now.steady)
        return events

    def send(self, order: Order, now: Instant) -> Sequence[LinkEvent]:
        return self._sender.outbox.add(order) or self._flush(now)

    def abandon(self) -> Sequence[LinkEvent]:
        return self._sender.outbox.abandon()

    def unlock(self, now: Instant) -> bool:
        if not self._is_fresh(now.steady) or self._watch.is_stray(self._picked_up, self._heard):
            return False
        self._watch.stray = 0
        return True

    def state(self, now: Instant) -> tuple[LinkState, str | None]:
        better = self._channels.ranked(now.steady)
        active = self._channels.names[better[0]] if better else None
        return self._channels.streams.state(now.steady), active

    def diagnostics(self, now: Instant) -> Diagnostics:
        streams = self._channels.streams.survey()
        if self._heard == -inf:
            return Diagnostics(streams)
        reception = Reception(
            active=self.state(now)[1] or "",
            streams={stream.name: stream.last for stream in streams if stream.last},
            rate=sum(now.steady - at < _RATED for at in self._arrivals) / _RATED,
        )
        units = Heard(self._watch.units(), self._heard, self.options.stale_after)
        return Diagnostics(streams, {self._station.id: StationDiagnostics(reception, units)})

    def _is_fresh(self, now: float) -> bool:
        return now - self._heard < self.options.stale_after

    def _flush(self, now: Instant) -> Sequence[LinkEvent]:
        if self._watch.stray:
            return self._sender.halt(LOCKED)
        if not self._is_fresh(now.steady):
            return self._sender.halt(STALE)
        return self._sender.flush(self._clock, now)

    def _say(self, channel: int, message: frames.Message, now: float) -> None:
        self._channels.transmit(channel, frames.encode(message, self._station.address), now)

    def _set_clock(self, answer: Clock, size: int, now: float) -> None:
        if not self._clock.awaits(answer, now):
            self.counters[Count.REPEAT] += 1
        elif self._clock.set(answer, now - size * self.options.byte_time):
            self.counters[Count.RESTARTS] += self._mirror.newest >= 0
            self._mirror = Mirror(self._layout.size)

    def _receipt(self, receipt: Receipt, raw: bytes, now: float) -> Sequence[LinkEvent]:
        self._receipts = {each: at for each, at in self._receipts.items() if now - at < _RATED}
        if receipt in self._receipts:
            self.counters[Count.REPEAT] += 1
            return ()
        self._receipts[receipt] = now
        return self._sender.answered(receipt, raw, now)

    def _report(self, channel: int, report: Report, now: float) -> list[LinkEvent]:
        mirror, tick = self._mirror, self._clock.date(report.stamp, now)
        if tick is None or not mirror.fits(report):
            self.counters[Count.OLD if tick is None else Count.CONTENT] += 1
            return []
        self._owed[channel].append(report.stamp)
        if tick >= mirror.newest:
            self._channels.brought(channel, now, first=tick > mirror.newest)
        # A pick-up counts even if a newer report has overtaken it.
        output = dict(report.pieces).get(DECODER, 0)
        events: list[LinkEvent] = [*self._watch.see(output, self._clock.time_of(tick))]
        if not mirror.apply(report, tick):
            self.counters[Count.REPEAT] += 1
            return events
        self._arrivals.append(now)
        if (image := mirror.image()) is None:
            self.counters[UNPROVEN] += 1
            return events
        self._heard = max(self._heard, min(self._clock.time_of(mirror.newest), now))
        self._picked_up = image[DECODER]
        simulated = self._clock.simulated
        return [
            *events,
            Reading(self._station.id, self._layout.inputs(image), self._heard, simulated),
        ]
