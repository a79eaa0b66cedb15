"""Orders that wait their turn. Each leaves once, in time, or is reported `Undelivered`."""

from collections.abc import Iterable, Sequence

from app.link import LinkOptions, Order, Undelivered
from app.railway.project import Station
from backends.common.counters import Count, Counters

MAX_WAITING = 1000
CLOSED = "the link was closed"
LATE = "its deadline passed before it could be sent"


class Outbox:
    def __init__(
        self,
        options: LinkOptions,
        stations: Sequence[Station],
        counters: Counters,
        codes: range = range(1 << 32),
    ) -> None:
        self.waiting: list[Order] = []
        """Responsible ones first. The owner takes out what it sends."""
        self._view_only = options.view_only
        self._stations = {station.id for station in stations}
        self._counters = counters
        self._codes = codes

    def add(self, order: Order) -> list[Undelivered]:
        if self._view_only:
            return self.give_up([order], "the link is view-only")
        if order.station not in self._stations:
            return self.give_up([order], "the station is not on this link")
        if order.code not in self._codes:
            return self.give_up([order], "the code does not fit a TU")
        if len(self.waiting) >= MAX_WAITING:
            return self.give_up([order], "too many commands are waiting")
        self.waiting.append(order)
        self.waiting.sort(key=lambda each: not each.responsible)
        return []

    def expire(self, by: float) -> list[Undelivered]:
        late = [order for order in self.waiting if order.deadline <= by]
        self.waiting = [order for order in self.waiting if order.deadline > by]
        return self.give_up(late, LATE)

    def abandon(self) -> list[Undelivered]:
        waiting, self.waiting = self.waiting, []
        return self.give_up(waiting, CLOSED)

    def give_up(self, orders: Iterable[Order], cause: str) -> list[Undelivered]:
        failures = [Undelivered(order.station, order.ticket, cause) for order in orders]
        self._counters[Count.UNDELIVERED] += len(failures)
        return failures
