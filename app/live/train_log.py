"""Writes the trains' steps and events in batches, beside the event loop."""

import asyncio
import logging
import sqlite3
from collections import deque
from contextlib import suppress

from sqlalchemy.exc import SQLAlchemyError

from app.railway.clock import Instant
from app.railway.tuples import quick
from app.storage.database import cause_of
from app.storage.trains import Step, Trains
from app.traffic.tracker import Tracker
from app.traffic.trains import Train, TrainEvent

log = logging.getLogger(__name__)

BATCH_EVERY = 1.0
BACKLOG = 20_000
"""Steps, and events, that wait for a failing database. Beyond that the oldest are lost."""


class TrainLog:
    def __init__(self, tracker: Tracker, trains: Trains) -> None:
        self.problem: str | None = None
        """Why the last write failed."""
        self._trains = trains
        self._steps: deque[Step] = deque(maxlen=BACKLOG)
        self._events: deque[TrainEvent] = deque(maxlen=BACKLOG)
        self._last: dict[str, Step] = {}
        """Outlives the steps that are lost, so that no train stays on the section for ever."""
        self._writing = asyncio.Lock()
        self._stopping = asyncio.Event()
        tracker.watch(self._stepped)
        tracker.listen(lambda event, _: self._events.append(event))

    def stop(self) -> None:
        """Makes `run` return after one last write."""
        self._stopping.set()

    async def run(self) -> None:
        last = False
        while not last:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._stopping.wait(), BATCH_EVERY)
            last = self._stopping.is_set()
            await self.flush()

    async def flush(self) -> None:
        """Whoever must read what has just happened calls this first."""
        async with self._writing:
            steps, events, last = self._steps, self._events, self._last
            if not steps and not events:
                return
            self._steps, self._events = deque(maxlen=BACKLOG), deque(maxlen=BACKLOG)
            self._last = {}
            kept = {step.train.id for step in steps}
            batch = [*(step for key, step in last.items() if key not in kept), *steps]
            try:
                await asyncio.to_thread(self._trains.save, batch, list(events))
                self.problem = None
            except (SQLAlchemyError, sqlite3.Error, OSError) as error:
                if self.problem != cause_of(error):
                    log.error("Trains cannot be written: %s.", cause_of(error))
                self.problem = cause_of(error)
                steps.extend(self._steps)
                events.extend(self._events)
                self._steps, self._events = steps, events
                self._last = dict(list((last | self._last).items())[-BACKLOG:])

    def _stepped(self, train: Train, _before: Train | None, now: Instant) -> None:
        self._last[train.id] = step = quick(Step, (now.wall, train))
        self._steps.append(step)
