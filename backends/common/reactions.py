"""Pairs a KP's reactions with the orders that were sent to it."""

from collections import deque
from typing import NamedTuple

from app.link import Order, Reaction
from app.railway.project import Station
from backends.common.counters import Count, Counters
from backends.common.options import MessageOptions
from backends.common.ordering import Memory
from backends.wire import Header, TuReaction

_REMEMBERED_ORDERS = 256
# Seconds. Without the TU's time, its identifier and code name only a recent order.
_RECENT = 120.0


class _Sent(NamedTuple):
    order: Order
    header: Header
    at: float


class Reactions:
    def __init__(self, station: Station, options: MessageOptions, counters: Counters) -> None:
        self._station = station.id
        self._options = options
        self._counters = counters
        self._sent = deque[_Sent](maxlen=_REMEMBERED_ORDERS)
        self._memory = Memory()

    def expect(self, order: Order, header: Header, now: float) -> None:
        self._sent.append(_Sent(order, header, now))

    def accept(self, reaction: TuReaction, kp_time: int | None, now: float) -> list[Reaction]:
        """The first copy from either stream counts, in whatever order reactions come."""
        if self._memory.first_heard(hash(reaction)) is not None:
            return self._drop(Count.REPEAT)
        self._memory.add(hash(reaction), now)
        old = kp_time is not None and kp_time - reaction.header.time > self._options.stale_after
        if old and not reaction.command_time:
            return self._drop(Count.OLD)
        tickets = self._tickets(reaction, now)
        if not tickets and (reaction.command_id or reaction.command_time):
            # Passed on without a ticket, it could be taken for the answer to an order of ours.
            return self._drop(Count.FOREIGN_REACTION)
        meaning = self._options.status(reaction.status)
        return [
            Reaction(
                station=self._station,
                ticket=tickets[0] if len(tickets) == 1 else None,
                code=reaction.code or None,
                status=reaction.status,
                verdict=meaning.verdict,
                text=meaning.text,
                raw=reaction.raw,
            )
        ]

    def _tickets(self, reaction: TuReaction, now: float) -> list[str]:
        """The orders that agree with every field that the KP filled in."""
        if not (reaction.code or reaction.command_id or reaction.command_time):
            return []
        return [
            order.ticket
            for order, header, at in self._sent
            if reaction.code in (0, order.code)
            and reaction.command_id in (0, header.id)
            and reaction.command_time in (0, header.time)
            and (reaction.command_time or now - at <= _RECENT)
        ]

    def _drop(self, cause: Count) -> list[Reaction]:
        self._counters[cause] += 1
        return []
