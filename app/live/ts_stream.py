"""Passes the TS of fresh stations on to other systems, through an outlet for each link."""

import asyncio
import logging
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager

from app.link import LinkError, Reading
from app.live.system import LiveSystem
from app.outlet import Outlet
from app.plugins import find_outlet
from app.railway.clock import Instant
from app.railway.model import ProjectModel

log = logging.getLogger(__name__)

_TICK = 0.1
_RETRY = 10.0


class TsStream:
    def __init__(self, system: LiveSystem, destinations: Mapping[str, Sequence[str]]) -> None:
        """`destinations` are by link: a KP's address means nothing outside its own."""
        self._system = system
        self._destinations = destinations
        self._outlets: dict[str, Outlet] = {}
        self._model: ProjectModel | None = None
        """What the outlets were made for. Nothing is sent while that is not the running one."""
        self._latest: dict[str, Reading] = {}

    async def check(self) -> None:
        """Raises `LinkError` for a bad destination. Once running, that is only logged."""
        try:
            await self._open()
        finally:
            self._close()

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self._system.readers.append(self._hear)
        try:
            async with asyncio.TaskGroup() as tasks:
                sending = tasks.create_task(self._keep_sending())
                yield
                sending.cancel()
        finally:
            self._system.readers.remove(self._hear)
            self._close()

    def _hear(self, link: str, reading: Reading) -> None:
        """A change leaves at once. The rest waits for the tick, and shares its composites."""
        before, self._latest[reading.station] = self._latest.get(reading.station), reading
        if before is None or before.inputs != reading.inputs:
            self._send(link, [reading.station], self._system.clock())

    def _send(self, link: str, stations: Sequence[str], now: Instant) -> None:
        if self._model is self._system.model and (outlet := self._outlets.get(link)):
            live = self._system.core.stations
            fresh = (s for s in stations if s in self._latest and live[s].picture.fresh)
            outlet.send((self._latest[station] for station in fresh), now)

    async def _keep_sending(self) -> None:
        while True:
            if self._model is not self._system.model:
                await self._reopen()
            now, project = self._system.catch_up(), self._system.model.project
            for link in self._outlets:
                self._send(link, [station.id for station in project.stations_on(link)], now)
            await asyncio.sleep(_TICK)

    async def _reopen(self) -> None:
        try:
            await self._open()
        except LinkError as error:
            log.error("%s", error)
            await asyncio.sleep(_RETRY)

    async def _open(self) -> None:
        self._close()
        model = self._system.model
        for link, destinations in self._destinations.items():
            if link not in model.project.links:
                log.error("The TS stream of link %s has ended: the project has no such link.", link)
                continue
            outlet = await asyncio.to_thread(find_outlet(), model.project, link, destinations)
            await outlet.open()
            self._outlets[link] = outlet
        self._model = model

    def _close(self) -> None:
        self._model = None
        while self._outlets:
            self._outlets.popitem()[1].close()
