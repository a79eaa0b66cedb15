"""Takes changes from the event loop and writes them from a thread of its own."""

import logging
import math
import threading
from collections import deque

from sqlalchemy.exc import SQLAlchemyError

from app.railway.clock import Clock, Instant
from app.railway.impulses import Impulses
from app.railway.phrases import N_
from app.railway.tuples import quick
from app.storage.archive.blocks import to_ms
from app.storage.archive.instalments import Instalment, write
from app.storage.archive.reader import ArchiveReader
from app.storage.archive.recent import Heard, following, once_heard
from app.storage.archive.runs import Run, State
from app.storage.database import Database, StorageError, cause_of
from app.storage.spool import Spool

log = logging.getLogger(__name__)

FLUSH_INTERVAL = 0.5
QUEUE_LIMIT = 20_000
# A smaller step back is absorbed by holding the archive's time still.
MAX_CLOCK_STEP = 2.0
# A process that gave no sign of life for longer was frozen, and saw nothing meanwhile.
MAX_SILENCE = 5.0
LOSS_SHOWN_FOR = 60.0

_Entry = tuple[float, Instant, dict[str, State], bool]
"""Its time in the archive, when it was made, the states, and whether a loss came before it."""


class ArchiveWriter:
    """`record` and `alive` belong to one thread, the event loop's; they never block."""

    def __init__(
        self,
        db: Database,
        clock: Clock,
        queue_limit: int = QUEUE_LIMIT,
        zone: str = "",
        spool: Spool[Instalment] | None = None,
    ) -> None:
        self._db = db
        self._zone = zone
        self._write = spool.put if spool else self._write_directly
        self._recent: list[Heard] = []
        self._overlaps = False
        self._clock = clock
        self._queue_limit = queue_limit
        self._queue: deque[_Entry] = deque()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._keep_flushing, name="archive", daemon=True)
        # The event loop's side.
        self._latest: dict[str, State] = {}
        self._losing = False
        self._lost_at = -math.inf
        # The flushing side.
        self._flushing = threading.Lock()
        self._states: dict[str, State] = {}
        self._runs: deque[Run] = deque()
        self._last_entry: Instant | None = None
        self._failure: str | None = None

    @property
    def problem(self) -> str | None:
        if failure := self._failure:
            return f"The archive cannot be written: {failure}."
        return "The archive fell behind, and has a gap." if self.cause else None

    @property
    def cause(self) -> str | None:
        """Of the problem, in a few words."""
        lost = self._clock().steady - self._lost_at < LOSS_SHOWN_FOR
        return self._failure or (N_("the archive's queue overflowed") if lost else None)

    def carry_on(self, recent: list[Heard]) -> None:
        """Before anything is recorded: what was heard while another server wrote the archive."""
        self._recent = recent
        for heard in recent:
            self._latest.update(heard.states)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Write what is left. Blocks until that has succeeded or failed."""
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()
        self.flush()

    def record(
        self,
        station: str,
        version: int,
        at: float,
        impulses: Impulses | None,
        simulated: bool = False,
    ) -> None:
        """None stands for a station that has gone stale."""
        state = self._latest[station] = quick(State, (version, impulses, simulated))
        self._offer(at, {station: state})

    def alive(self, at: float) -> None:
        """Vouch that everything up to `at` has been recorded."""
        self._offer(at, {})

    def flush(self) -> None:
        """One step of the thread. A failure goes to `problem`, and the next step tries again."""
        with self._flushing:
            try:
                # While the last batch is unsaved, the rest waits in the queue, which has a bound.
                self._save()
                self._take_recent()
                self._take_queue()
                if self._stopping.is_set() and self._runs:
                    self._runs[-1].finish()
                    self._last_entry = None
                self._save()
            except Exception as error:
                failure = cause_of(error)
                if failure != self._failure:
                    log.error("The archive cannot be written: %s.", failure)
                self._failure = failure
            else:
                self._failure = None

    def _offer(self, at: float, states: dict[str, State]) -> None:
        now = self._clock()
        if len(self._queue) >= self._queue_limit or not math.isfinite(at):
            self._losing, self._lost_at = True, now.steady
        elif self._losing:
            # A quiet station may not report again for hours, so resume with all of them.
            self._losing = False
            self._queue.append((at, now, dict(self._latest), True))
        else:
            self._queue.append((at, now, states, False))

    def _keep_flushing(self) -> None:
        while not self._stopping.wait(FLUSH_INTERVAL):
            self.flush()

    def _take_recent(self) -> None:
        recent, self._recent = self._recent, []
        if not recent:
            return
        try:
            news = following(recent, ArchiveReader(self._db).ending(self._zone))
        except (SQLAlchemyError, StorageError):
            # Where the archive ends cannot be known, so it will be cut back to where this begins.
            news, self._overlaps = once_heard(recent), True
        for now, states in news:
            self._take(now.wall, now, states, False)

    def _take_queue(self) -> None:
        for _ in range(len(self._queue)):
            self._take(*self._queue.popleft())

    def _take(self, at: float, now: Instant, states: dict[str, State], after_loss: bool) -> None:
        ms = to_ms(at)
        if after_loss or self._breaks_run(now, ms):
            if self._runs:
                self._runs[-1].finish()
            self._runs.append(Run(ms, self._zone, overlaps=self._overlaps))
            self._overlaps = False
            states, self._states = self._states | states, {}
        self._last_entry = now
        run = self._runs[-1]
        run.extend(ms)
        for station, state in states.items():
            if self._states.get(station) != state:
                self._states[station] = state
                run.add(station, state)

    def _breaks_run(self, now: Instant, ms: int) -> bool:
        if self._last_entry is None:
            return True
        silence = now.steady - self._last_entry.steady
        # Waking from sleep looks like this too.
        step_forward = now.wall - self._last_entry.wall - silence
        step_back = (self._runs[-1].end_ms - ms) / 1000
        return silence > MAX_SILENCE or step_forward > MAX_CLOCK_STEP or step_back > MAX_CLOCK_STEP

    def _save(self) -> None:
        while self._runs:
            self._runs[0].save(self._write)
            if len(self._runs) == 1:
                return
            self._runs.popleft()

    def _write_directly(self, instalment: Instalment) -> None:
        with self._db.engine.begin() as connection:
            write(connection, instalment)
