"""The running system: links, logic, archive, journal and subscribers on one event loop."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AbstractContextManager, AsyncExitStack, asynccontextmanager
from zoneinfo import ZoneInfo

from app.control.access import User
from app.control.authority import Hold
from app.control.desk import Batch
from app.control.records import Book, Record
from app.link import LinkEvent, Reading, Simulator
from app.live.accounts import Accounts
from app.live.adoption import Succession
from app.live.announcing import announcements
from app.live.archive.replay import Replay
from app.live.broadcast import Broadcast
from app.live.core import Core
from app.live.duty import Duty
from app.live.frames import Json
from app.live.housekeeping import ROUND, Housekeeping, Upkeep, stepwise
from app.live.links import Links
from app.live.publishing import Publishing
from app.live.scribe import Scribe
from app.live.station import LiveStation
from app.live.subscribers import Subscriber
from app.live.tap import Tap
from app.live.train_frames import TrainFrames
from app.live.train_log import TrainLog
from app.monitoring.node import NodeWatch
from app.railway.clock import Clock, Instant, system_clock
from app.railway.model import ProjectModel
from app.railway.picture import Change
from app.storage.archive import ArchiveWriter
from app.storage.journal import node_name
from app.storage.store import Store

TICK = 0.1
HEARTBEAT = 1.0
UNWRITTEN = 2.0
"""Seconds within which the archive may not be on disk yet."""


class LiveSystem:
    def __init__(
        self,
        store: Store,
        version: int,
        model: ProjectModel,
        simulator: Simulator | None = None,
        clock: Clock = system_clock,
        upkeep: Upkeep | None = None,
        duty: Duty | None = None,
    ) -> None:
        """Reads the journal, so it is built before the event loop has other work."""
        self.store = store
        self.duty = duty or Duty()
        self.version = version
        self.model = model
        self.clock = clock
        self.zone = ZoneInfo(model.project.timezone)
        self.broadcast = Broadcast(self.zone, version)
        self.replay = Replay(store, version, model)
        self.links = Links(model.project, simulator, self._hear, clock)
        self.tap = Tap(self.links, clock)
        self.readers: list[Callable[[str, Reading], None]] = []
        """They hear of each reading, and its link, once the screens have been served."""
        self.core = Core(
            model,
            self.links.stale_after(),
            Book(lambda: secrets.token_hex(8)),
            store.journal.last_order_number(),
            self._shown,
            clock(),
            self.links.paces(),
        )
        self.desk = self.core.desk
        self.situation = self.core.situation
        self.scribe = Scribe(self.desk, store.journal, self._records_changed, self._release)
        self._archive = ArchiveWriter(store.db, clock)
        self.accounts = Accounts(store, self.broadcast.subscribers, self._set_users, clock)
        self.forecasting = asyncio.Lock()
        records, upkeep = store.journal.open_records(), upkeep or Upkeep()
        self.core.recover(records, store.users.list(), clock())
        self._train_frames = TrainFrames()
        self.core.tracker.watch(self._train_frames.note)
        self.core.tracker.watch(self.broadcast.note_step)
        self.train_log = TrainLog(self.core.tracker, store.trains, clock())
        alarms = self.core.monitor.alarms
        self.node = NodeWatch(upkeep.node or node_name(), self.desk.book, alarms, records)
        self.housekeeping = Housekeeping(upkeep, store.db, version, self.node, clock)
        publishing = Publishing(store.versions, version, self.desk, self.links, self._switch)
        self.publish, self._keep_up = publishing.publish, publishing.keep_up

    @property
    def simulator(self) -> Simulator | None:
        return self.links.simulator

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """A fault in the background ends the whole: better no picture than a frozen one."""
        async with AsyncExitStack() as stack:
            # The ports come first. If another server has them, its journal must not be touched.
            await stack.enter_async_context(self.links.running())
            self._archive.start()
            stack.push_async_callback(asyncio.to_thread, self._archive.stop)
            self._tell_simulator()
            tasks = await stack.enter_async_context(asyncio.TaskGroup())
            tasks.create_task(self.scribe.run())
            stack.callback(self.scribe.stop)
            tasks.create_task(self.train_log.run())
            stack.callback(self.train_log.stop)
            self.node.start(self.version, self.clock())
            chores = self.accounts.keep_checking, self._keep_up, self.housekeeping.keep_purging
            for repeat in (self._keep_time, *chores):
                stack.callback(tasks.create_task(repeat()).cancel)
            protocols = tasks.create_task(self._keep_protocols())
            stack.callback(protocols.cancel)
            yield
            protocols.cancel()
            await asyncio.wait([protocols])
            await self._write_protocols()
            self.node.stop(self.clock())

    def catch_up(self) -> Instant:
        now = self.clock()
        self.core.catch_up(now)
        self.scribe.nudge()
        return now

    async def archived_until(self, wanted: float) -> float:
        """`wanted`, cut off at the present, with everything up to it written out."""
        now = self.catch_up().wall
        if wanted < now - UNWRITTEN:
            return wanted
        if self._archive.problem is None:
            await self.train_log.flush()
            self._archive.alive(now)
            await asyncio.to_thread(self._archive.flush)
        # After the clock has stepped back, the archive reaches beyond the present.
        span = await asyncio.to_thread(self.store.archive.span)
        return min(wanted, max(now, span.end) if span else now)

    def subscribe(
        self, user: User, token: str, stations: Collection[str]
    ) -> AbstractContextManager[Subscriber]:
        def snapshot(station: str) -> str:
            self._train_frames.repeat(station)
            return self.broadcast.snapshot(self.core.stations[station], self.clock())

        self.catch_up()
        return self.broadcast.subscribers.joined(Subscriber(user, token, stations, snapshot))

    def health(self) -> Json:
        statuses = self.links.statuses()
        return {
            "version": self.version,
            "node": self.node.name,
            "part": self.duty.part,
            "links": [
                {"name": n, "state": s.state, "active": s.active} for n, s in statuses.items()
            ],
            "archive": self._archive.problem is None,
            "journal": self.scribe.problem is None,
            "simulated": any(station.simulated for station in self.core.stations.values()),
        }

    def _set_users(self, users: list[User]) -> None:
        self.desk.set_users(users, self.catch_up())
        self.scribe.nudge()

    async def _switch(self, version: int, coming: Succession) -> list[str]:
        now, project = self.catch_up(), coming.model.project
        self.links.replace(project, coming.links)
        self.tap.connect()
        self.situation.paces = self.links.paces()
        self.core.adopt(coming, self.links.stale_after(), now)
        self.version = self.housekeeping.version = version
        self.model, self.zone = coming.model, ZoneInfo(project.timezone)
        self.replay = Replay(self.store, version, coming.model)
        self.broadcast.adopt(self.zone, version, self.situation.visible_to)
        self.node.reopen_links(coming.links, now)
        for station in self.core.stations.values():
            self._archive.record(station.id, version, now.wall, station.picture.impulses)
        self.scribe.nudge()
        problem = None
        if self.simulator and coming.links:
            problem = await self.links.simulate(project)
            self.core.expect_sweep(self.clock())
            self._tell_simulator()
        elif self.simulator:
            self.simulator.follow(project)
        await self.links.open()
        return [*self.links.problems.values(), *filter(None, [problem])]

    def _hear(self, link: str, event: LinkEvent) -> None:
        self.core.hear(link, event, self.clock())
        if isinstance(event, Reading):
            for reader in self.readers:
                reader(link, event)
        self.scribe.nudge()

    def _shown(self, station: LiveStation, change: Change, now: Instant) -> None:
        self.broadcast.change(station, change, now)
        self._archive.record(station.id, self.version, now.wall, station.picture.impulses)

    def _release(self, batch: Batch, stored: bool) -> None:
        for order in self.core.release(batch, stored, self.clock()):
            self.links[self.model.stations[order.station].station.link].send(order)

    def _records_changed(self, records: list[Record]) -> None:
        self.broadcast.notice(records)
        if any(isinstance(record, Hold) for record in records):
            self._tell_simulator()

    def _tell_simulator(self) -> None:
        if self.simulator is None:
            return
        for station in self.model.stations:
            self.simulator.set_attended(station, bool(self.desk.book.open(Hold, station)))

    async def _keep_time(self) -> None:
        next_beat = self.clock().steady
        while True:
            now = self.clock()
            statuses = self.links.statuses()
            self.core.tick(now, {name: status.state for name, status in statuses.items()})
            self.node.see_links(statuses, now)
            journal = self.scribe.problem or self.train_log.problem
            self.node.see_writing(now, archive=self._archive.cause, journal=journal)
            self.scribe.nudge()
            self._archive.alive(now.wall)
            self.broadcast.publish(self._train_frames.take(self.model, now.wall, self.zone))
            self.broadcast.publish(announcements(self.core, now, self.zone))
            # Sent from here, a heartbeat vouches that staleness has just been checked.
            if now.steady >= next_beat:
                next_beat = max(next_beat + HEARTBEAT, now.steady + HEARTBEAT / 2)
                self.broadcast.heartbeat(self.health(), now)
            await asyncio.sleep(TICK)

    async def _keep_protocols(self) -> None:
        while True:
            await self._write_protocols()
            await asyncio.sleep(ROUND)

    async def _write_protocols(self) -> None:
        if folder := self.housekeeping.protocols:
            now = self.clock().wall
            self._archive.alive(now)
            await asyncio.to_thread(self._archive.flush)
            await stepwise(folder.steps(now))
