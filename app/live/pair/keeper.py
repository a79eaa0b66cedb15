"""Watches, claims and renews the lease."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from sqlalchemy.exc import SQLAlchemyError

from app.live.duty import Part
from app.live.pair.peers import Peers
from app.live.pair.standing import Standing
from app.railway.clock import Clock
from app.storage.leases import Leases

log = logging.getLogger(__name__)

LOOK_EVERY = 0.1
RENEW_EVERY = 0.25

ResultT = TypeVar("ResultT")


class LeaseKeeper:
    """It runs on the event loop, so that a server whose loop hangs loses the lease."""

    def __init__(self, leases: Leases, peers: Peers, clock: Clock, *, paired: bool) -> None:
        self.standing = Standing(leases.node, paired=paired)
        self._leases, self._peers, self._clock, self._paired = leases, peers, clock, paired
        self._thread = ThreadPoolExecutor(1, "lease")

    async def run(self) -> None:
        while True:
            await self.step()
            await asyncio.sleep(LOOK_EVERY if self.standing.term is None else RENEW_EVERY)

    async def step(self) -> None:
        try:
            if (term := self.standing.term) is None:
                await self._watch()
            else:
                await self._renew(term)
        except SQLAlchemyError:
            self.standing.cannot_see()

    async def release(self, term: int) -> None:
        """Only once nothing can be sent any more. If it fails, the lease runs out by itself."""
        try:
            await self._call(lambda: self._leases.release(term))
        except SQLAlchemyError:
            log.warning("The lease could not be given up, and is left to run out.")

    async def _watch(self) -> None:
        standing, asked = self.standing, self._clock()
        lease = await self._call(self._leases.read)
        standing.see(lease, self._clock().steady)
        may_be_sole = self._paired and (not self._peers.asked or self._peers.playing(Part.SOLE))
        if standing.term is not None or may_be_sole:
            return
        if standing.may_claim(asked.steady) and await self._claim():
            standing.granted(lease.term + 1, asked.steady)

    async def _renew(self, term: int) -> None:
        standing, asked = self.standing, self._clock()
        held = await self._call(lambda: self._leases.renew(term))
        if not held and standing.sole:
            standing.seen = await self._call(self._leases.read)
            held = standing.seen.term == term - 1 and await self._claim()
        if standing.term != term:
            return  # It has been given up meanwhile.
        if held:
            standing.granted(term, asked.steady)
        else:
            standing.give_up(self._clock().steady)

    async def _claim(self) -> bool:
        seen, at = self.standing.seen, self._clock().wall
        assert seen is not None
        return await self._call(lambda: self._leases.claim(seen, at, alone=not self._paired))

    async def _call(self, call: Callable[[], ResultT]) -> ResultT:
        return await asyncio.get_running_loop().run_in_executor(self._thread, call)
