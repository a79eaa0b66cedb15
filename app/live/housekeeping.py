"""Slow chores beside the event loop: retention, and the folder of hourly protocols."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

from app.live.archive.protocols import ProtocolFolder
from app.monitoring.node import NodeStatus
from app.railway.clock import Clock, Instant
from app.railway.phrases import Phrase, phrase
from app.storage.database import Database, cause_of
from app.storage.retention import Limits, Outcome, Purge

log = logging.getLogger(__name__)

ROUND = 60.0
PURGE_EVERY = 600.0
_PAUSE = 0.03
"""Between steps. SQLite has no queue of writers: one that waits must find the lock free."""

Note = Callable[[NodeStatus, Instant, Phrase], None]


class Upkeep(NamedTuple):
    """What whoever runs the server has chosen."""

    node: str = ""
    """Empty for the machine's own name."""
    limits: Limits = Limits()
    listen_host: str = ""
    """Takes the place of the host in every link's `listen`."""


class Housekeeping:
    def __init__(
        self, upkeep: Upkeep, db: Database, version: int, note: Note, clock: Clock
    ) -> None:
        self.limits = upkeep.limits
        self.protocols: ProtocolFolder | None = None
        self.last_purge: Outcome | None = None
        self.problem: str | None = None
        self._db = db
        self.version = version
        self._note = note
        self._clock = clock
        self._started = clock()

    async def keep_purging(self) -> None:
        await asyncio.sleep(ROUND)
        while True:
            await self.purge()
            await asyncio.sleep(ROUND if self.problem else PURGE_EVERY)

    async def purge(self) -> None:
        now = self._clock()
        # A clock that jumps years ahead must not age the whole archive.
        present = min(now.wall, self._started.wall + now.steady - self._started.steady)
        purge = Purge(self._db, self.limits, present, self.version)
        try:
            await stepwise(purge.steps())
        except Exception as error:  # No chore is worth the live picture.
            if cause_of(error) != self.problem:
                log.error("Old records cannot be deleted: %s.", cause_of(error))
            self.problem = cause_of(error)
            return
        self.last_purge, self.problem = purge.outcome, None
        if (cut_at := purge.outcome.cut_at) is not None:
            text = phrase(
                "The size limit of {size} MB leaves {hours} h of records.",
                size=self.limits.megabytes,
                hours=round((present - cut_at) / 3600),
            )
            self._note(NodeStatus.TRIMMED, self._clock(), text)


async def stepwise(steps: Iterator[None]) -> None:
    """Takes each step in a thread. Cancelled, it lets the step in hand finish."""
    while True:
        step = asyncio.ensure_future(asyncio.to_thread(next, steps, "end"))
        try:
            if await asyncio.shield(step):
                return
        except asyncio.CancelledError:
            await asyncio.gather(step, return_exceptions=True)
            raise
        await asyncio.sleep(_PAUSE)
