"""Orders in, composites out, within the rate limit. No I/O."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import cycle

from app.link import Order, Undelivered
from app.railway.clock import Instant
from app.railway.project import Station
from backends.trakt.counters import Count, Counters
from backends.trakt.options import TraktOptions
from backends.wire import OVERHEAD, Composite, Header, Tu

MAX_WAITING = 1000
_TU_SIZE = 0x20


class Sender:
    """An order leaves at once. Only those held back by the rate limit gather into a composite.

    `transmit` tells whether a datagram may have left for any gateway; `on_sent` then hears of
    each order in it.
    """

    def __init__(
        self,
        options: TraktOptions,
        stations: Sequence[Station],
        counters: Counters,
        transmit: Callable[[bytes], bool],
        on_sent: Callable[[Order, Header, Instant], None],
    ) -> None:
        self._options = options
        self._codec = options.codec()
        self._addresses = {station.id: station.address for station in stations}
        self._counters = counters
        self._transmit = transmit
        self._on_sent = on_sent
        self._waiting: list[Order] = []
        self._departures = deque[float](maxlen=options.rate.count)
        # From 1: in a reaction, identifier 0 reads the same as none.
        self._tu_ids = cycle([*range(1, 256), 0])
        self._composite_ids = cycle(range(256))

    def send(self, order: Order, now: Instant) -> list[Undelivered]:
        if self._options.view_only:
            return self._give_up([order], "the link is view-only")
        if order.station not in self._addresses:
            return self._give_up([order], "the station is not on this link")
        if not 0 <= order.code <= 0xFFFFFFFF:
            return self._give_up([order], "the code does not fit a TU")
        if len(self._waiting) >= MAX_WAITING:
            return self._give_up([order], "too many commands are waiting")
        self._waiting.append(order)
        return self.flush(now)

    def flush(self, now: Instant) -> list[Undelivered]:
        late = [order for order in self._waiting if order.deadline <= now.steady]
        failures = self._give_up(late, "its deadline passed before it could be sent")
        timely = (order for order in self._waiting if order.deadline > now.steady)
        self._waiting = sorted(timely, key=lambda order: not order.responsible)
        room = (self._options.max_size - OVERHEAD) // _TU_SIZE
        while self._waiting and self._rate_allows(now):
            batch, self._waiting = self._waiting[:room], self._waiting[room:]
            if not self._depart(batch, now):
                failures += self._give_up(batch, "no gateway can be reached")
        return failures

    def abandon(self) -> list[Undelivered]:
        waiting, self._waiting = self._waiting, []
        return self._give_up(waiting, "the link was closed")

    def _rate_allows(self, now: Instant) -> bool:
        rate = self._options.rate
        return (
            len(self._departures) < rate.count or now.steady - self._departures[0] >= rate.seconds
        )

    def _depart(self, batch: list[Order], now: Instant) -> bool:
        time, dispatcher = int(now.wall), self._options.dispatcher_address
        commands = tuple(
            Tu(Header(self._addresses[o.station], dispatcher, time, next(self._tu_ids)), o.code)
            for o in batch
        )
        header = Header(0, self._options.address, time, next(self._composite_ids))
        if not self._transmit(self._codec.encode(Composite(header, commands))):
            return False
        self._departures.append(now.steady)
        self._counters[Count.SENT] += 1
        for order, command in zip(batch, commands, strict=True):
            self._on_sent(order, command.header, now)
        return True

    def _give_up(self, orders: Iterable[Order], cause: str) -> list[Undelivered]:
        failures = [Undelivered(order.station, order.ticket, cause) for order in orders]
        self._counters[Count.UNDELIVERED] += len(failures)
        return failures
