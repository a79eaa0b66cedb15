"""The duty of a server on PostgreSQL: it leads while it has the lease, and stands by otherwise."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from math import inf

from sqlalchemy.exc import SQLAlchemyError

from app.control.access import User
from app.control.desk import RESTARTED
from app.control.refusals import Cause, Refusal, refuse_if
from app.live.duty import Duty, Part, Peer
from app.live.inheritance import Inheritance
from app.live.pair.heir import Heir
from app.live.pair.keeper import LeaseKeeper
from app.live.pair.peers import Peers
from app.live.pair.standing import LEASE
from app.live.system import LiveSystem
from app.live.waking import Waking
from app.monitoring.node import NodeStatus
from app.railway.clock import Clock, Instant, system_clock
from app.railway.phrases import phrase
from app.storage.database import StorageError
from app.storage.leases import Leases
from app.storage.spools import Spools

log = logging.getLogger(__name__)

_STEP = 0.05
_STUDY_EVERY = 1.0
_STUCK = 10.0
"""Seconds for which a holder may fail to begin, though the database answers."""

NO_LEASE = Cause("no_lease", phrase("This server does not hold the lease, so it sends nothing."))
TAKEN_OVER = Cause("taken_over", phrase("Another server took over."))
_NEWS = {Part.LAPSED: NodeStatus.LEASE_LAPSED, Part.ACTIVE: NodeStatus.LEASE_RENEWED}


class LeaseDuty(Duty):
    _system: LiveSystem
    _heir: Heir

    def __init__(
        self, leases: Leases, spools: Spools, url: str, clock: Clock = system_clock, *, paired: bool
    ) -> None:
        """A server that is not `paired` has the lease only so that no second one can start."""
        self.zone, self.url, self._paired = leases.zone, url, paired
        self._leases, self._spools, self._clock = leases, spools, clock
        self._peers = Peers(clock)
        self._keeper = LeaseKeeper(leases, self._peers, clock, paired=paired)
        self._standing = self._keeper.standing
        self._leading: int | None = None
        """The term for which the logic runs."""
        self._stopping = False
        self._waking = Waking()

    @property
    def term(self) -> int | None:
        return self._leading

    @property
    def part(self) -> Part:
        if self._leading is None:
            return Part.STANDBY
        if self._clock().steady >= self.sends_until():
            return Part.LAPSED
        return Part.SOLE if self._standing.sole else Part.ACTIVE if self._paired else Part.SINGLE

    def peers(self) -> list[Peer]:
        return self._peers.all()

    def keeper(self, zone: str) -> str | None:
        peer = self._peers.playing(Part.ACTIVE, Part.SOLE) or self._peers.playing(Part.LAPSED)
        return peer.url if peer and zone == self.zone else None

    def sends_until(self) -> float:
        standing = self._standing
        return standing.sends_until() if standing.term == self._leading else -inf

    def veto(self, now: Instant) -> Cause | None:
        return NO_LEASE if now.steady >= self.sends_until() else None

    def has_just_woken(self, now: Instant) -> bool:
        return self._waking.is_recent(now)

    async def hand_over(self, user: User) -> None:
        system, spools = self._system, self._spools
        # After an outage the successor would lack its blocks. A spool that is stuck is a reason
        # to switch, and none to refuse.
        if not await asyncio.to_thread(spools.journal.drained, LEASE / 2) and not spools.problem:
            text = phrase("Records are still being written to the database. Try again shortly.")
            raise Refusal("spooled", text)
        if self.part is not Part.ACTIVE:
            raise Refusal("not_active", phrase("Only the active server of a pair can hand over."))
        if not self._peers.playing(Part.STANDBY):
            raise Refusal("no_standby", phrase("The standby server does not answer."))
        refuse_if(system.desk.responsible.under_way(system.model.stations))
        system.node.note(NodeStatus.SWITCHED, self._clock(), user=user.name)
        self._standing.give_up(self._clock().steady)
        await self._until_settled()

    async def declare_sole(self, user: User) -> None:
        if not self._paired:
            return await super().declare_sole(user)
        standing, now = self._standing, self._clock()
        if self.veto(now) is None or standing.is_renewed_by_another(now.steady):
            raise Refusal("has_active", phrase("A server is commanding already."))
        if peer := self._peers.playing(Part.ACTIVE, Part.SOLE, Part.LAPSED):
            text = phrase("Server {node} answers, and keeps the desk. Use it.", node=peer.node)
            raise Refusal("has_keeper", text)
        if standing.seen is None or (self._leading is None and self._heir.studied is None):
            text = phrase("This server has not read the open records, so it cannot take over.")
            raise Refusal("not_ready", text)
        standing.declare_sole()
        await self._until_settled()
        self._system.node.note(NodeStatus.SOLE, self._clock(), user=user.name)
        return None

    @asynccontextmanager
    async def running(self, system: LiveSystem) -> AsyncIterator[None]:
        self._system, self._heir = system, Heir(system, self._spools, self._standing)
        await asyncio.to_thread(self._leases.enrol, self.url if self._paired else "")
        if self._paired:
            self._peers.urls = await asyncio.to_thread(self._leases.others)
            await self._heir.study()  # Whatever is seen to stand by can be declared sole.
        async with asyncio.TaskGroup() as tasks:
            chores = [self._keeper.run(), self._keep_watch()]
            if self._paired:
                chores += [self._peers.keep_asking(), self._keep_studying()]
            running = [tasks.create_task(chore) for chore in chores]
            serving = tasks.create_task(self._serve_terms())
            if not self._paired:
                await self._await_lease()
            yield
            self._stopping = True
            await serving
            for task in running:
                task.cancel()

    async def _await_lease(self) -> None:
        while self._leading is None:
            if self._standing.is_renewed_by_another(self._clock().steady) and self._standing.seen:
                raise StorageError(
                    f"Server {self._standing.seen.holder} is running on this database. "
                    "To have two, start both with --pair."
                )
            if node := self._standing.silent_single(self._clock().steady):
                raise StorageError(
                    f"Server {node} has not given this database up, and may still be commanding. "
                    f"If it is switched off for good, start this one with --node {node}."
                )
            if not self._system.store.db.reachable:
                raise StorageError("The database has stopped answering.")
            await asyncio.sleep(_STEP)

    async def _until_settled(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(2 * LEASE):
                while self._leading != self._standing.term:  # noqa: ASYNC110
                    await asyncio.sleep(_STEP)

    async def _serve_terms(self) -> None:
        standing = self._standing
        while not self._stopping:
            if (term := standing.term) is not None and (left := await self._prepare(term)):
                await self._serve(term, left)
                continue
            seen, now = standing.seen, self._clock().steady
            # Only here, where nothing is being put: a new term's own items would be caught too.
            if seen and seen.holder != self._leases.node and standing.is_renewed_by_another(now):
                await self._disown(seen.term)
            await asyncio.sleep(_STEP)

    async def _disown(self, since: int) -> None:
        if self._spools.backlog:
            await asyncio.to_thread(self._spools.disown, since)

    async def _prepare(self, term: int) -> Inheritance | None:
        """None if the term ends first."""
        standing, since = self._standing, self._clock().steady
        if not standing.sole:
            # A database that was put back from a copy may never reach such terms.
            await self._disown(term + 1)
        while standing.term == term and not self._stopping:
            if left := await self._heir.inherit():
                return left if standing.term == term else None
            now, obstacle = self._clock().steady, self._heir.obstacle
            if obstacle is None or not self._system.store.db.reachable:
                since = now
            elif now - since > _STUCK:
                since = now
                await self._make_way(term, obstacle)
            await asyncio.sleep(_STEP)
        return None

    async def _make_way(self, term: int, obstacle: str) -> None:
        if not self._paired:
            raise StorageError(f"The records cannot be brought up to date: {obstacle}.")
        log.error("This server has the lease, but cannot take over: %s.", obstacle)
        if self._peers.playing(Part.STANDBY):
            self._standing.give_up(self._clock().steady)
            await self._keeper.release(term)

    async def _serve(self, term: int, left: Inheritance) -> None:
        system, standing, heir = self._system, self._standing, self._heir
        outdated, heir.studied = left is heir.studied, None
        self._spools.begin(term)
        system.tenure.requests.required_prefix = f"term-{term}-" if outdated else ""
        self._leading = term
        log.warning("This server is now %s.", self.part)
        async with system.leading(left, TAKEN_OVER if self._paired else RESTARTED):
            while standing.term == term and not self._stopping:
                if outdated and not standing.sole and (whole := await heir.inherit()):
                    outdated = False
                    system.tenure.take_up_missed(whole, TAKEN_OVER)
                await asyncio.sleep(_STEP)
            standing.give_up(self._clock().steady)
            self._leading = None
            if self._paired:
                system.stand_down(TAKEN_OVER)
        if await asyncio.to_thread(self._spools.drained, LEASE / 2):
            await self._keeper.release(term)
        if self._stopping:
            return
        if not self._paired:
            raise StorageError("Another server has taken over this database.")
        log.warning("This server now stands by.")
        await system.start_afresh()

    async def _keep_watch(self) -> None:
        """Notices what needs no database: a pause, a successor, and the lease running out."""
        part = self.part
        while True:
            now, standing = self._clock(), self._standing
            self._waking.tick(now)
            # A sole server only guesses its term, and the other may have got that very one.
            if standing.term is not None and self._peers.latest_term() >= standing.term:
                standing.give_up(now.steady)
            before, part = part, self.part
            if before not in (part, Part.STANDBY) and standing.term and (news := _NEWS.get(part)):
                log.warning("This server is now %s.", part)
                self._system.node.note(news, now)
            await asyncio.sleep(_STEP)

    async def _keep_studying(self) -> None:
        while True:
            with suppress(SQLAlchemyError):
                self._peers.urls = await asyncio.to_thread(self._leases.others)
            await self._heir.study()
            await asyncio.sleep(_STUDY_EVERY)
