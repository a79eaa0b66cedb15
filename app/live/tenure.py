"""What runs only while this server leads: the logic, and all that is written of it."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import tzinfo

from app.control.authority import Hold
from app.control.desk import RESTARTED, Batch
from app.control.records import Record
from app.control.refusals import Cause
from app.link import LinkStatus, Order
from app.live.announcing import announcements
from app.live.broadcast import Broadcast
from app.live.core import Core
from app.live.duty import Duty, Part
from app.live.housekeeping import ROUND, Housekeeping, stepwise
from app.live.inheritance import Inheritance
from app.live.requests import Requests
from app.live.scribe import Scribe
from app.live.train_frames import TrainFrames
from app.live.train_log import TrainLog
from app.monitoring.alarms import Alarm
from app.monitoring.node import NodeStatus, NodeWatch
from app.railway.clock import Clock, Instant
from app.storage.archive import ArchiveWriter
from app.storage.store import Store


class Tenure:
    """It is used once. A server that has stepped down gets a new one, with a new core."""

    def __init__(
        self,
        core: Core,
        store: Store,
        duty: Duty,
        node: str,
        broadcast: Broadcast,
        changed: Callable[[list[Record]], None],
        send: Callable[[Order], None],
        clock: Clock,
    ) -> None:
        self.core = core
        spool = store.spools.archive if store.spools else None
        self.archive = ArchiveWriter(store.db, clock, zone=duty.zone, spool=spool)
        self.scribe = Scribe(core.desk, store.journal, changed, self._release, self._is_kept)
        self.train_log = TrainLog(core.tracker, store.trains)
        self.train_frames = TrainFrames()
        self.node = NodeWatch(node, core.desk.book, core.monitor.alarms)
        self.requests = Requests(core.desk.book, store)
        self._store, self._duty, self._broadcast = store, duty, broadcast
        self._send, self._clock = send, clock
        core.tracker.watch(self.train_frames.note)
        core.tracker.watch(broadcast.note_step)

    @property
    def spool_problem(self) -> str | None:
        return self._store.spools.problem if self._store.spools else None

    def take_up(self, left: Inheritance, cause: Cause = RESTARTED) -> None:
        now = self._clock()
        self.node.recover(left.records)
        self.requests.recover(left.requests)
        self.core.desk.orders.count_from(left.last_order)
        self.core.recover(left.records, self.core.situation.users.values(), now, cause)
        self.core.tracker.resume(left.trains, left.last_temporary, now)
        self.core.lead(now)

    def take_up_missed(self, left: Inheritance, cause: Cause) -> None:
        """After a take-over without the database, for what the other had only just written."""
        desk, now = self.core.desk, self._clock()
        self.requests.recover(left.requests)
        self.requests.required_prefix = ""
        missed = [record for record in left.records if desk.book.find(record.id) is None]
        for record in missed:
            if isinstance(record, Hold | Alarm):
                # This server has had its own since then, and there cannot be two.
                record.open = False
                desk.book.touch(record, now)
        desk.recover([record for record in missed if record.open], now, cause)
        self.scribe.nudge()

    @asynccontextmanager
    async def running(self, version: int, housekeeping: Housekeeping) -> AsyncIterator[None]:
        """A fault in the background ends the whole: better no picture than a frozen one."""
        async with AsyncExitStack() as stack:
            self.archive.start()
            stack.push_async_callback(asyncio.to_thread, self.archive.stop)
            tasks = await stack.enter_async_context(asyncio.TaskGroup())
            for writer in (self.scribe, self.train_log):
                tasks.create_task(writer.run())
                stack.callback(writer.stop)
            paired = self._duty.part is not Part.SINGLE
            self.node.start(version, self._clock(), NodeStatus.TOOK_OVER if paired else None)
            stack.callback(tasks.create_task(housekeeping.keep_purging()).cancel)
            protocols = tasks.create_task(self._keep_protocols(housekeeping))
            stack.callback(protocols.cancel)
            yield
            self.core.judge_waiting()
            protocols.cancel()
            await asyncio.wait([protocols])
            await self._write_protocols(housekeeping)
            self.node.stop(self._clock(), None if self.core.leading else NodeStatus.STOOD_DOWN)

    def tick(self, links: dict[str, LinkStatus], zone: tzinfo, now: Instant) -> None:
        core = self.core
        self.node.see_links(links, now)
        journal = self.scribe.problem or self.train_log.problem or self.spool_problem
        self.node.see_writing(now, archive=self.archive.cause, journal=journal)
        self.scribe.nudge()
        self.archive.alive(now.wall)
        self._broadcast.publish(self.train_frames.take(core.situation.model, now.wall, zone))
        self._broadcast.publish(announcements(core, now, zone))

    async def write_out(self) -> None:
        """The archive and the trains, up to the present."""
        if self.core.leading and self.archive.problem is None:
            await self.train_log.flush()
            self.archive.alive(self._clock().wall)
            await asyncio.to_thread(self.archive.flush)

    def _is_kept(self, awaited: bool) -> bool:
        """Whatever a pair confirms must be where a successor will look, and a spool is not.

        Nor is a write that has outlasted the lease: it may have gone in as mere history.
        """
        part = self._duty.part
        if part is Part.ACTIVE:
            return not self._store.journal.is_behind
        return part in (Part.SINGLE, Part.SOLE) or not awaited

    def _release(self, batch: Batch, stored: bool) -> None:
        now = self._clock()
        self.core.situation.halted = self._duty.veto(now)
        for order in self.core.release(batch, stored, now):
            self._send(order)

    async def _keep_protocols(self, housekeeping: Housekeeping) -> None:
        while True:
            await self._write_protocols(housekeeping)
            await asyncio.sleep(ROUND)

    async def _write_protocols(self, housekeeping: Housekeeping) -> None:
        if (folder := housekeeping.protocols) and self.core.leading:
            now, spools = self._clock().wall, self._store.spools
            await self.write_out()
            # An hour that is still in the spool would be written down as a gap.
            if not spools or await asyncio.to_thread(spools.drained, 1):
                await stepwise(folder.steps(now))
