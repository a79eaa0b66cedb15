"""Gets ready what a server goes on from, once it has the lease or has been declared sole."""

import asyncio

from sqlalchemy.exc import SQLAlchemyError

from app.live.inheritance import Inheritance
from app.live.pair.standing import Standing
from app.live.system import LiveSystem
from app.storage.database import cause_of
from app.storage.spools import Spools

_PATIENCE = 0.05


class Heir:
    def __init__(self, system: LiveSystem, spools: Spools, standing: Standing) -> None:
        self.studied: Inheritance | None = None
        """As last read while standing by, for taking over without the database."""
        self.obstacle: str | None = None
        """Why the last try failed, unless it only had to wait for a spool that moves."""
        self._system, self._spools, self._standing = system, spools, standing

    async def study(self) -> None:
        standing = self._standing
        if standing.term is None:
            left = await self._read()
            # Kept through a term of its own, it would be taken for new at the next outage.
            if left and standing.term is None:
                self.studied = left

    async def inherit(self) -> Inheritance | None:
        """One try."""
        sole, self.obstacle = self._standing.sole, None
        if sole and not self._system.store.db.reachable:
            return self.studied
        # What this server spooled before a restart is part of what it goes on from.
        if not await asyncio.to_thread(self._spools.drained, _PATIENCE) and not sole:
            self.obstacle = self._spools.problem
            return None
        await self._system.publishing.keep_up_now()
        return await self._read()

    async def _read(self) -> Inheritance | None:
        system = self._system
        try:
            await system.accounts.check()
            return await asyncio.to_thread(Inheritance.read, system.store, system.model.stations)
        except SQLAlchemyError as error:
            self.obstacle = cause_of(error)
            return None
