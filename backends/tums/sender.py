"""TUs: each leaves on the better channel, and again under its identifier if it is not answered."""

from dataclasses import replace
from math import inf

from app.link import LinkEvent, Order, Reaction, Undelivered
from app.railway.clock import Instant
from app.railway.project import Station
from backends.common.counters import Count, Counters
from backends.common.messages import UNREACHABLE
from backends.common.options import DEFAULT_STATUSES
from backends.common.outbox import Outbox
from backends.common.policies import Acknowledged, Flight
from backends.tums.channels import Channels
from backends.tums.frames import TICKS, Receipt, Tu, encode
from backends.tums.mirror import StationClock
from backends.tums.options import TumsOptions
from backends.tums.watch import DecoderWatch

REPEATS = 2
REPEATED = "repeated"
# Seconds.
LONGEST_LIFE = 10.0
_BETWEEN_HALVES = 20.0
_ANSWERED_WITHIN = 20.0

_NO_PRELIMINARY = "its preliminary command was not sent within the last 20 s"


class Sender:
    """TUs follow one another without waiting, since a route's four must leave within 2 s.

    So only the latest is ever repeated: an earlier one would be carried out after its successor.
    """

    def __init__(
        self,
        options: TumsOptions,
        station: Station,
        counters: Counters,
        channels: Channels,
        watch: DecoderWatch,
    ) -> None:
        self.outbox = Outbox(options, [station], counters, options.codes)
        self._station = station
        self._counters = counters
        self._channels = channels
        self._watch = watch
        self._pacing = Acknowledged(options.answer_timeout, REPEATS)
        self._on_the_line = len(encode(Tu(0, 0, 0), 0)) * options.byte_time + 1 / TICKS
        codes = {row.name: row.code for row in station.tu}
        self._preliminaries = {row.code: codes.get(row.preliminary) for row in station.tu}
        self._left: dict[int, float] = {}
        self._flights: dict[int, Flight] = {}
        self._id: int | None = None
        self._answer_timeout = options.answer_timeout
        self._unanswered: dict[str, tuple[int, float]] = {}
        """By ticket: the channel that a TU first took, and when to blame it."""

    def halt(self, cause: str) -> list[Undelivered]:
        """What waits is given up. What has left is not repeated, and its outcome stays open."""
        self._pacing.flights.clear()
        waiting, self.outbox.waiting = self.outbox.waiting, []
        return self.outbox.give_up(waiting, cause)

    def flush(self, clock: StationClock, now: Instant) -> list[Undelivered]:
        failures = self.outbox.expire(now.steady + self._on_the_line)
        for ticket, (channel, overdue) in list(self._unanswered.items()):
            if now.steady > overdue:
                del self._unanswered[ticket]
                self._channels.lost_tu(channel)
        ranked = self._channels.ranked(now.steady)
        if not ranked:
            return failures + self.halt(UNREACHABLE)
        for flight in self._pacing.repeats(now.steady):
            self._repeat(flight, ranked, now.steady)
        while self.outbox.waiting and self._may_follow(ranked[0], now.steady):
            order = self.outbox.waiting.pop(0)
            if not self._has_first_half(order, now.steady):
                failures += self.outbox.give_up([order], _NO_PRELIMINARY)
            elif not self._depart(order, ranked[0], clock, now):
                failures += self.outbox.give_up([order], UNREACHABLE)
        return failures

    def answered(self, receipt: Receipt, raw: bytes, now: float) -> list[LinkEvent]:
        flight, meaning = self._flights.get(receipt.id), DEFAULT_STATUSES.get(receipt.status)
        if flight is None or now - flight.at > _ANSWERED_WITHIN:
            self._counters[Count.FOREIGN_REACTION] += 1
        elif meaning is None:
            self._counters[Count.CONTENT] += 1
        else:
            station, code, ticket = flight.order.station, flight.order.code, flight.order.ticket
            self._pacing.answered(station, ticket)
            self._unanswered.pop(ticket, None)
            verdict, text = meaning.verdict, meaning.text
            return [Reaction(station, ticket, code, receipt.status, verdict, text, raw)]
        return []

    def _may_follow(self, channel: int, now: float) -> bool:
        """On the other channel, a TU could overtake one that is still on the line."""
        last = self._pacing.flights.get(self._station.id)
        return all(
            self._channels.is_free(n, now) for n in (channel, *(last.channels if last else ()))
        )

    def _has_first_half(self, order: Order, now: float) -> bool:
        """The second half spends the first."""
        first = self._preliminaries.get(order.code)
        return first is None or now - self._left.pop(first, -inf) <= _BETWEEN_HALVES

    def _depart(self, order: Order, channel: int, clock: StationClock, now: Instant) -> bool:
        # Counted on from the time, so that a restarted link does not take up its old identifiers.
        self._id = (int(now.wall * TICKS) if self._id is None else self._id + 1) % 256
        order = replace(order, deadline=min(order.deadline, now.steady + LONGEST_LIFE))
        tu = Tu(self._id, order.code, clock.stamp_at(order.deadline))
        frame = encode(tu, self._station.address)
        if not self._channels.transmit(channel, frame, now.steady):
            return False
        self._counters[Count.SENT] += 1
        self._left[order.code] = now.steady
        # When the first repeat goes, the receipt may only be waiting behind other frames.
        wait = self._answer_timeout + (2 + len(self._unanswered)) * self._on_the_line
        self._unanswered[order.ticket] = channel, now.steady + wait
        self._watch.expect(order.code, now.steady, order.deadline)
        self._flights[tu.id] = Flight(order, frame, [channel], now.steady)
        self._pacing.sent(self._flights[tu.id])
        return True

    def _repeat(self, flight: Flight, ranked: list[int], now: float) -> None:
        (tried,) = flight.channels
        channel = next((each for each in ranked if each != tried), tried)
        if now + self._on_the_line >= flight.order.deadline:
            return
        channels = self._channels
        if channels.is_free(channel, now) and channels.transmit(channel, flight.packet, now):
            self._counters[REPEATED] += 1
            flight.channels, flight.at, flight.copies = [channel], now, flight.copies + 1
