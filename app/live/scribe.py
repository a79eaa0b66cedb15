"""Writes the desk's records to the journal, and only then lets their TUs go."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from app.control.desk import Batch, Desk
from app.control.records import Record
from app.railway.phrases import N_
from app.storage.database import cause_of
from app.storage.journal import Journal, entry_of

log = logging.getLogger(__name__)

RETRY_AFTER = 0.5
_SLOW = N_("it does not answer")


class Scribe:
    def __init__(
        self,
        desk: Desk,
        journal: Journal,
        changed: Callable[[list[Record]], None],
        release: Callable[[Batch, bool], None],
        is_kept: Callable[[bool], bool],
    ) -> None:
        """`is_kept` judges a write that is over, given whether a person or a TU waits for it."""
        self._is_kept = is_kept
        self.problem: str | None = None
        """Why the last write failed."""
        self._desk = desk
        self._journal = journal
        self._changed = changed
        self._release = release
        self._wake = asyncio.Event()
        self._waiting: list[asyncio.Future[bool]] = []
        self._stopping = False
        # A thread of its own, so that no command waits behind a password or an export.
        self._thread = ThreadPoolExecutor(1, "journal")

    def nudge(self) -> None:
        if self._desk.book.has_unsaved:
            self._wake.set()

    async def written(self) -> bool:
        """Waits until all that is in the book now has been stored and acted on, or has failed."""
        if self._stopping:
            return False
        outcome: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
        self._waiting.append(outcome)
        self._wake.set()
        return await outcome

    def stop(self) -> None:
        """Makes `run` return after one last write."""
        self._stopping = True
        self._wake.set()

    async def run(self) -> None:
        with self._thread:
            last = False
            while not last:
                await self._wake.wait()
                self._wake.clear()
                last = self._stopping
                if not await self._write() and not last:
                    await asyncio.sleep(RETRY_AFTER)
                self.nudge()

    async def _write(self) -> bool:
        batch = self._desk.take_batch()
        waiting, self._waiting = self._waiting, []
        self._changed(batch.records)
        try:
            if entries := [entry_of(record) for record in batch.records]:
                loop = asyncio.get_running_loop()
                await loop.run_in_executor(self._thread, self._journal.save, entries)
        except Exception as error:
            problem = cause_of(error)
            if problem != self.problem:
                log.error("The journal cannot be written: %s.", problem)
            self.problem = problem
        else:
            kept = not entries or self._is_kept(bool(waiting or batch.flights))
            self.problem = None if kept else _SLOW
        stored = self.problem is None
        self._release(batch, stored)
        for outcome in waiting:
            if not outcome.done():
                outcome.set_result(stored)
        return stored
