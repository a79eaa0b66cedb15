"""Orders in, composites out, within the rate limit. No I/O."""

from collections import deque
from collections.abc import Callable, Sequence
from itertools import cycle

from app.link import Order, Undelivered
from app.railway.clock import Instant
from app.railway.project import Station
from backends.common.counters import Count, Counters
from backends.common.outbox import Outbox
from backends.trakt.options import TraktOptions
from backends.wire import OVERHEAD, Composite, Header, Tu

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
        self._outbox = Outbox(options, stations, counters)
        self._departures = deque[float](maxlen=options.rate.count)
        # From 1: in a reaction, identifier 0 reads the same as none.
        self._tu_ids = cycle([*range(1, 256), 0])
        self._composite_ids = cycle(range(256))

    def send(self, order: Order, now: Instant) -> list[Undelivered]:
        return self._outbox.add(order) or self.flush(now)

    def flush(self, now: Instant) -> list[Undelivered]:
        outbox = self._outbox
        failures = outbox.expire(now.steady)
        room = (self._options.max_size - OVERHEAD) // _TU_SIZE
        while outbox.waiting and self._rate_allows(now):
            batch, outbox.waiting = outbox.waiting[:room], outbox.waiting[room:]
            if not self._depart(batch, now):
                failures += outbox.give_up(batch, "no gateway can be reached")
        return failures

    def abandon(self) -> list[Undelivered]:
        return self._outbox.abandon()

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
