"""Brings a running server to the latest version, whoever has published it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from sqlalchemy.exc import SQLAlchemyError

from app.control.desk import Desk
from app.control.refusals import refuse_if
from app.exchange.project import ProjectError, load_project
from app.link import LinkError
from app.live.adoption import Succession, succession
from app.live.links import Links
from app.railway.model import ProjectModel
from app.storage.versions import Versions

log = logging.getLogger(__name__)

LOOK_EVERY = 1.0

Switch = Callable[[int, Succession], Awaitable[list[str]]]
"""Has changed the logic over before it first awaits. Gives what could not be started.

If it raises `LinkError`, it has changed nothing."""


class Publishing:
    def __init__(
        self,
        versions: Versions,
        version: int,
        desk: Callable[[], Desk],
        links: Links,
        switch: Switch,
        cut: Callable[[ProjectModel], ProjectModel],
    ) -> None:
        self._versions = versions
        self._desk = desk
        self._links = links
        self._switch = switch
        self._cut = cut
        self._latest = version
        self._waiting: Succession | None = None
        self._logged: tuple[int, str] | None = None
        self.lock = asyncio.Lock()
        """Whoever holds it keeps the version as it is."""

    async def publish(self, model: ProjectModel, store_it: Callable[[], int]) -> list[str]:
        """`store_it` blocks, and gives the version's number. Returns what could not be started."""
        async with self.lock:
            coming = await self._succession(model)
            refuse_if(self._desk().responsible.under_way(coming.stations))
            self._latest, self._waiting = await asyncio.to_thread(store_it), coming
            return await self._switch_if_free()

    async def keep_up(self) -> None:
        """Sees to versions from the command line, and to whatever could not be started."""
        while True:
            await asyncio.sleep(LOOK_EVERY)
            await self.keep_up_now()

    async def keep_up_now(self) -> None:
        async with self.lock:
            await self._look()
            await self._switch_if_free()
            if self._links.problems:
                await self._links.open()

    async def _look(self) -> None:
        try:
            number = await asyncio.to_thread(self._versions.latest_number) or 0
            if number <= self._latest:
                return
            files = await asyncio.to_thread(self._versions.files, number)
        except SQLAlchemyError:
            return  # The check of accounts reports a database that cannot be read.
        self._latest = number
        try:
            self._waiting = await self._succession(await asyncio.to_thread(load_project, files))
        except ProjectError as error:
            self._waiting = None
            log.error("Version %s cannot be run, so the present one stays: %s", number, error)

    async def _succession(self, model: ProjectModel) -> Succession:
        running, simulated = self._desk().situation.model, self._links.simulator is not None
        return await asyncio.to_thread(
            lambda: succession(running, self._cut(model), simulated=simulated)
        )

    async def _switch_if_free(self) -> list[str]:
        """A responsible command that began meanwhile is let finish: it ends within minutes."""
        coming = self._waiting
        if coming is None or self._desk().responsible.under_way(coming.stations):
            return []
        self._waiting = None
        try:
            return await self._switch(self._latest, coming)
        except LinkError as error:
            self._waiting = coming
            if self._logged != (self._latest, str(error)):
                self._logged = self._latest, str(error)
                log.error("Version %s cannot be run yet, and is tried again: %s", *self._logged)
            return [str(error)]
