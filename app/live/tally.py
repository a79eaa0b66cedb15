"""What the metrics count. Adding to it costs next to nothing, and it outlasts a change of part."""

import asyncio
import logging
import time
from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Iterable

from app.control.flights import CommandRecord
from app.control.records import Record

log = logging.getLogger(__name__)

LAG_BOUNDS = (0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0)
_LOOK_EVERY = 0.25


class Tally:
    def __init__(self) -> None:
        self.changes = 0
        """Of a station's picture, however many impulses each has."""
        self.commands: Counter[str] = Counter()
        """Those that have ended, by their last status."""
        self.lags = [0] * (len(LAG_BOUNDS) + 1)
        """How often the event loop was late by up to each bound, and by more."""
        self.lag_sum = 0.0
        self._counted: deque[str] = deque(maxlen=1000)

    def see(self, records: Iterable[Record]) -> None:
        for record in records:
            # A record comes again if its write has failed, or a late answer is added to it.
            ended = isinstance(record, CommandRecord) and not record.open
            if ended and record.id not in self._counted:
                self._counted.append(record.id)
                self.commands[record.status] += 1
                log.info("Command %s at %s: %s.", record.id, record.station, record.status)

    async def time_the_loop(self) -> None:
        while True:
            due = time.monotonic() + _LOOK_EVERY
            await asyncio.sleep(_LOOK_EVERY)
            lag = max(time.monotonic() - due, 0.0)
            self.lags[bisect_left(LAG_BOUNDS, lag)] += 1
            self.lag_sum += lag
