"""The draft, run by the production logic against the simulator. It is given no store."""

import asyncio
import logging
import secrets
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

from app.control.access import Role, User
from app.control.authority import Place
from app.control.flights import CommandRecord
from app.control.records import Book, Record
from app.control.refusals import Refusal
from app.control.route_jobs import RouteJob
from app.link import LinkError, LinkEvent
from app.live.core import Core
from app.live.links import Links
from app.live.trial_project import trial_project
from app.plugins import find_simulator
from app.railway.clock import Clock, Instant, system_clock
from app.railway.model import ProjectModel
from app.railway.phrases import phrase
from app.railway.project import Project

log = logging.getLogger(__name__)

ResultT = TypeVar("ResultT")

UNWATCHED = 120.0
"""Seconds after which a trial that nobody asks about ends."""
TESTER = User("trial", frozenset(Role))
_TICK = 0.1
_PATIENCE = 10.0
_RECORDS_KEPT = 30
_NO_TRIAL = "no_trial", phrase("No trial is running.")


class Bench:
    """The logic and the field joined up. It is touched only on the trial's own thread."""

    def __init__(self, project: Project) -> None:
        self.model = ProjectModel(project)
        self.simulator = find_simulator()(project, seed=1)
        self.links = Links(project, self.simulator, self._hear, system_clock)
        self.records: deque[Record] = deque(maxlen=_RECORDS_KEPT)
        """The latest commands and route jobs, newest first."""
        now, book = system_clock(), Book(lambda: secrets.token_hex(8))
        self.core = Core(self.model, self.links.stale_after(), book, 0, lambda *_: None, now)
        self.desk = self.core.desk
        self.core.recover([], [TESTER], now)
        for station in self.model.stations:
            self.desk.authority.take(TESTER, Place(station), now)
        self.set_traffic(False)

    def set_traffic(self, running: bool) -> None:
        """While it runs, the simulator brings trains and sets their routes by itself."""
        self.simulator.set_traffic(running)
        for station in self.model.stations:
            self.simulator.set_attended(station, not running)

    def tick(self) -> Instant:
        now = system_clock()
        self.core.tick(now, {name: link.status().state for name, link in self.links.items()})
        batch = self.desk.take_batch()
        for record in batch.records:
            if isinstance(record, CommandRecord | RouteJob) and record not in self.records:
                self.records.appendleft(record)
        for order in self.core.release(batch, True, now):
            self.links[self.model.stations[order.station].station.link].send(order)
        return now

    def _hear(self, link: str, event: LinkEvent) -> None:
        self.core.hear(link, event, system_clock())


class Trial:
    """A bench on a thread and an event loop of its own."""

    def __init__(self, project: Project, tag: str, author: str, clock: Clock) -> None:
        self.id = secrets.token_hex(8)
        self.project = project
        self.tag = tag
        """Of the draft that it runs."""
        self.author = author
        self._clock = clock
        self._watched = clock().steady
        self._ending = False
        self._started: Future[tuple[Bench, asyncio.AbstractEventLoop]] = Future()
        self._thread = threading.Thread(target=self._work, name="trial", daemon=True)

    @property
    def running(self) -> bool:
        return self._thread.is_alive() and not self._ending

    def start(self) -> None:
        """Blocks, as `stop` does."""
        self._thread.start()
        self._started.result()

    def stop(self) -> None:
        self._ending = True
        self._thread.join(_PATIENCE)

    async def do(self, action: Callable[[Bench, Instant], ResultT]) -> ResultT:
        """What it returns must share nothing that the bench goes on to change."""
        self._watched = self._clock().steady
        bench, loop = self._started.result()
        outcome: Future[ResultT] = Future()

        def perform() -> None:
            if outcome.set_running_or_notify_cancel():
                try:
                    outcome.set_result(action(bench, bench.tick()))
                except Exception as error:
                    outcome.set_exception(error)

        with suppress(RuntimeError):  # The loop has closed, and the wait below says so.
            loop.call_soon_threadsafe(perform)
        try:
            return await asyncio.wait_for(asyncio.wrap_future(outcome), _PATIENCE)
        except TimeoutError:
            raise Refusal(*_NO_TRIAL) from None

    def _work(self) -> None:
        try:
            asyncio.run(self._run())
        except Exception as error:
            if self._started.done():
                log.exception("The trial of the draft has failed.")
            else:
                self._started.set_exception(error)

    async def _run(self) -> None:
        bench = Bench(self.project)
        async with bench.links.running():
            self._watched = self._clock().steady
            self._started.set_result((bench, asyncio.get_running_loop()))
            while not self._ending and self._clock().steady - self._watched < UNWATCHED:
                bench.tick()
                await asyncio.sleep(_TICK)
            self._ending = True


class Trials:
    """One at a time, shared by the administrators as the draft is."""

    def __init__(self) -> None:
        self._latest: Trial | None = None
        self._lock = asyncio.Lock()

    @property
    def current(self) -> Trial | None:
        return self._latest if self._latest and self._latest.running else None

    def require(self) -> Trial:
        if trial := self.current:
            return trial
        raise Refusal(*_NO_TRIAL)

    async def start(
        self, project: Project, around: str | None, tag: str, author: str, clock: Clock
    ) -> Trial:
        """Takes the place of any that runs."""
        async with self._lock:
            await self._stop()
            try:
                trial = Trial(trial_project(project, around), tag, author, clock)
                await asyncio.to_thread(trial.start)
            except (LinkError, OSError) as error:
                text = phrase("The trial cannot start: {cause}", cause=error)
                raise Refusal("trial_failed", text) from None
            self._latest = trial
            return trial

    async def stop(self) -> None:
        async with self._lock:
            await self._stop()

    async def _stop(self) -> None:
        if trial := self._latest:
            self._latest = None
            await asyncio.to_thread(trial.stop)
