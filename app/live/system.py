"""The running system: links, logic, archive, journal and subscribers on one event loop."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import (
    AbstractAsyncContextManager,
    AbstractContextManager,
    AsyncExitStack,
    asynccontextmanager,
)
from dataclasses import replace
from zoneinfo import ZoneInfo

from app.control.access import User
from app.control.authority import Hold
from app.control.desk import RESTARTED
from app.control.records import Book, Record
from app.control.refusals import Cause
from app.link import LinkEvent, Order, Reading, Simulator
from app.live.accounts import Accounts
from app.live.adoption import Succession
from app.live.archive.replay import Replay
from app.live.broadcast import Broadcast
from app.live.core import Core
from app.live.duty import Duty
from app.live.frames import Json
from app.live.housekeeping import Housekeeping, Upkeep
from app.live.inheritance import Inheritance
from app.live.links import Links
from app.live.publishing import Publishing
from app.live.reach import Reach
from app.live.station import LiveStation
from app.live.subscribers import End, Subscriber
from app.live.tally import Tally
from app.live.tap import Tap
from app.live.tenure import Tenure
from app.railway.clock import Clock, Instant, system_clock
from app.railway.model import ProjectModel
from app.railway.picture import Change
from app.storage.archive.recent import Recent
from app.storage.archive.runs import State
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
        reach: Reach | None = None,
    ) -> None:
        """Reads the journal, so it is built before the event loop has other work."""
        upkeep = upkeep or Upkeep()
        self.store = store
        self.duty, self.reach = duty or Duty(), reach or Reach()
        self.version = version
        self.model = model
        self.clock = clock
        self.zone = ZoneInfo(model.project.timezone)
        self.broadcast = Broadcast(self.zone, version)
        self.replay = Replay(store, version, model)
        ends = self._may_transmit, upkeep.listen_host, self.reach
        self.links = Links(model.project, simulator, self._hear, clock, *ends)
        self.tap = Tap(self.links, clock)
        self.readers: list[Callable[[str, Reading], None]] = []
        """They hear of each reading, and its link, once the screens have been served."""
        self.feeds: list[Callable[[], AbstractAsyncContextManager[None]]] = []
        """To other systems. They run while this server leads."""
        self.accounts = Accounts(store, self.broadcast.subscribers, self._set_users, clock)
        self.forecasting = asyncio.Lock()
        self.tally = Tally()
        self._name = upkeep.node or node_name()
        self._recent = Recent() if store.spools else None
        self._open_tenure(self._new_core(None), store.users.list())
        if self.duty.leads:
            self.tenure.take_up(Inheritance.read(store, model.stations))
        self.housekeeping = Housekeeping(
            upkeep, store.db, version, lambda *news: self.node.note(*news), clock
        )
        self.publishing = Publishing(
            store.versions, version, lambda: self.desk, self.links, self._switch, self.reach.cut
        )
        self.publish = self.publishing.publish

    @property
    def simulator(self) -> Simulator | None:
        return self.links.simulator

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """A fault in the background ends the whole: better no picture than a frozen one."""
        async with AsyncExitStack() as stack:
            # The ports come first. If another server has them, its journal must not be touched.
            await stack.enter_async_context(self.links.running())
            tasks = await stack.enter_async_context(asyncio.TaskGroup())
            for repeat in (self._keep_time, self.accounts.keep_checking, self.publishing.keep_up):
                stack.callback(tasks.create_task(repeat()).cancel)
            stack.callback(tasks.create_task(self.tally.time_the_loop()).cancel)
            await stack.enter_async_context(self.duty.running(self))
            yield

    @asynccontextmanager
    async def leading(
        self, left: Inheritance | None = None, cause: Cause = RESTARTED
    ) -> AsyncIterator[None]:
        """With nothing `left`, this server has led from the start."""
        if left:
            now = self.catch_up()
            if self._recent:
                self.tenure.archive.carry_on(self._recent.copy(now))
            self.tenure.take_up(left, cause)
            self.broadcast.subscribers.end_all(End.NEW_PART)
        self._tell_simulator()
        async with self.tenure.running(self.version, self.housekeeping), AsyncExitStack() as stack:
            for feed in self.feeds:
                await stack.enter_async_context(feed())
            yield

    def stand_down(self, cause: Cause) -> None:
        self.core.judge_waiting()
        self.desk.stand_down(cause, self.clock())
        self.core.leading = False
        self.broadcast.subscribers.end_all(End.NEW_PART)

    async def start_afresh(self) -> None:
        """After leading: forgets the records, and keeps the pictures."""
        async with self.publishing.lock:
            core = await asyncio.to_thread(self._new_core, self.core)
            self._open_tenure(core, list(self.situation.users.values()))

    def catch_up(self) -> Instant:
        now = self.clock()
        self.situation.halted = self.duty.veto(now)
        self.core.catch_up(now)
        self.scribe.nudge()
        return now

    async def archived_until(self, wanted: float) -> float:
        """`wanted`, cut off at the present, with everything up to it written out."""
        now = self.catch_up().wall
        if wanted < now - UNWRITTEN:
            return wanted
        await self.tenure.write_out()
        # After the clock has stepped back, the archive reaches beyond the present.
        span = await asyncio.to_thread(self.store.archive.span)
        return min(wanted, max(now, span.end) if span else now)

    def subscribe(
        self, user: User, token: str, stations: Collection[str]
    ) -> AbstractContextManager[Subscriber]:
        def snapshot(station: str) -> str:
            self.tenure.train_frames.repeat(station)
            return self.broadcast.snapshot(self.core.stations[station], self.clock())

        self.catch_up()
        return self.broadcast.subscribers.joined(Subscriber(user, token, stations, snapshot))

    def health(self) -> Json:
        statuses, spools = self.links.statuses(), self.store.spools
        return {
            "version": self.version,
            "node": self._name,
            "part": self.duty.part,
            "term": self.duty.term,
            "links": [
                {"name": n, "state": s.state, "active": s.active} for n, s in statuses.items()
            ],
            "archive": self.tenure.archive.problem is None,
            "journal": self.scribe.problem is None,
            "database": self.store.db.reachable,
            "spooled": spools.backlog if spools else 0,
            "simulated": any(station.simulated for station in self.core.stations.values()),
        } | self.reach.health()

    def _new_core(self, before: Core | None) -> Core:
        links, book, now = self.links, Book(lambda: secrets.token_hex(8)), self.clock()
        core = Core(
            self.model, links.stale_after(), book, 0, self._shown, now, links.paces(), before
        )
        core.leading = False
        core.on_error = lambda link, error: links[link].fail(error)
        return core

    def _open_tenure(self, core: Core, users: list[User]) -> None:
        core.desk.set_users(users, self.clock())
        self.tenure = tenure = Tenure(
            core,
            self.store,
            self.duty,
            self._name,
            self.broadcast,
            self._records_changed,
            self._send,
            self.clock,
        )
        self.core, self.desk, self.situation = core, core.desk, core.situation
        self.scribe, self.train_log, self.node = tenure.scribe, tenure.train_log, tenure.node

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
            self._record(station, now)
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
        self.tally.changes += 1
        self._record(station, now)

    def _record(self, station: LiveStation, now: Instant) -> None:
        impulses, simulated = station.picture.impulses, station.simulated
        if self.core.leading:
            self.tenure.archive.record(station.id, self.version, now.wall, impulses, simulated)
        if self._recent:
            self._recent.record(station.id, State(self.version, impulses, simulated), now)

    def _may_transmit(self) -> bool:
        return self.clock().steady < self.duty.sends_until()

    def _send(self, order: Order) -> None:
        # For a backend that knows nothing of `may_transmit`.
        order = replace(order, deadline=min(order.deadline, self.duty.sends_until()))
        self.links[self.model.stations[order.station].station.link].send(order)

    def _records_changed(self, records: list[Record]) -> None:
        self.broadcast.notice(records)
        self.tally.see(records)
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
            now, statuses = self.clock(), self.links.statuses()
            self.situation.halted = self.duty.veto(now)
            self.core.tick(now, {name: status.state for name, status in statuses.items()})
            if self.core.leading:
                self.tenure.tick(statuses, self.zone, now)
            if self._recent:
                orphaned = not self.duty.leads and self.duty.keeper(self.duty.zone) is None
                self._recent.alive(now, keep_all=orphaned)
            # Sent from here, a heartbeat vouches that staleness has just been checked.
            if now.steady >= next_beat:
                next_beat = max(next_beat + HEARTBEAT, now.steady + HEARTBEAT / 2)
                self.broadcast.heartbeat(self.health(), now)
            await asyncio.sleep(TICK)
