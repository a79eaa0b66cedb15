"""A simulated past for the demo, made by the production logic in virtual time."""

import secrets
from collections.abc import Callable
from math import inf

from app.control.records import Book
from app.link import LinkState, Simulator
from app.live.core import Core
from app.live.station import LiveStation
from app.live.train_log import TrainLog
from app.railway.clock import Clock, Instant
from app.railway.model import ProjectModel
from app.railway.picture import Change
from app.storage.archive import ArchiveWriter
from app.storage.journal import entry_of
from app.storage.store import Store

LONG_PAUSE = 600.0
"""Seconds. A shorter one stays a gap, as it would on a real server."""
_WRITTEN_EVERY = 600.0


def missing_since(store: Store, hours: float, now: float) -> float | None:
    """Where a past of this length begins, if one is wanted. It never overlaps the archive."""
    span = store.archive.span()
    if hours <= 0 or (span and now - span.end < LONG_PAUSE):
        return None
    return max(now - hours * 3600, span.end + 1 if span else -inf)


class Past:
    """No record is taken up from the journal, so nothing is done in any person's name."""

    def __init__(self, store: Store, version: int, model: ProjectModel, start: float) -> None:
        self._store, self._version, self._start = store, version, start
        self._now = Instant(start, start)
        self._links = dict.fromkeys(model.project.links, LinkState.UP)
        self._archive = ArchiveWriter(store.db, lambda: self._now)
        self._core = Core(
            model,
            dict.fromkeys(self._links, inf),
            Book(lambda: secrets.token_hex(8)),
            store.journal.last_order_number(),
            self._shown,
            self._now,
        )
        self._trains = TrainLog(self._core.tracker, store.trains)
        self._core.tracker.resume(store.trains.present(), store.trains.last_temporary(), self._now)

    async def fill(
        self, simulator: Simulator, clock: Clock, progress: Callable[[float], None]
    ) -> str | None:
        """Runs until the present, telling how many seconds are done. Says why, if it fails."""
        ticked = written = -inf
        try:
            for now, events in simulator.past(self._start, clock):
                self._now = now
                for link, event in events:
                    self._core.hear(link, event, now)
                if now.steady - ticked >= 1:
                    ticked = now.steady
                    self._core.tick(now, self._links)
                    self._archive.alive(now.wall)
                # The last stretch is written apart, so that little is left at the hand-over.
                left = clock().wall - now.wall
                if now.steady - written >= min(_WRITTEN_EVERY, max(left, 10.0)):
                    written = now.steady
                    await self._write()
                    progress(now.wall - self._start)
            await self._write()
        finally:
            self._archive.stop()
        return self._archive.problem or self._trains.problem

    def _shown(self, station: LiveStation, _change: Change, now: Instant) -> None:
        impulses = station.picture.impulses
        self._archive.record(station.id, self._version, now.wall, impulses, station.simulated)

    async def _write(self) -> None:
        batch = self._core.desk.take_batch()
        if batch.records:
            self._store.journal.save([entry_of(record) for record in batch.records])
        self._core.release(batch, True, self._now)
        self._archive.flush()
        await self._trains.flush()
