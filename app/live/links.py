"""The project's links, and the simulator at their far end where there is one."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Collection, Iterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace

from app.link import LinkError, LinkEvent, LinkStatus, Pace, Simulator, Undelivered
from app.live.guard import Crashed, Guard
from app.live.reach import Reach
from app.railway.clock import Clock
from app.railway.project import Project

log = logging.getLogger(__name__)


class Links(Mapping[str, Guard]):
    def __init__(
        self,
        project: Project,
        simulator: Simulator | None,
        hear: Callable[[str, LinkEvent], None],
        clock: Clock,
        may_transmit: Callable[[], bool] = lambda: True,
        listen_host: str = "",
        reach: Reach | None = None,
    ) -> None:
        self.simulator = simulator
        self.problems: dict[str, str] = {}
        """Why a link is not open. `open` tries it again."""
        self._hear = hear
        self._clock = clock
        self._may_transmit = may_transmit
        self._listen_host = listen_host
        self._reach = reach or Reach()
        self._links = {name: self._build(project, name) for name in project.links}
        self._open: list[Guard] = []

    def __getitem__(self, name: str) -> Guard:
        return self._links[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._links)

    def __len__(self) -> int:
        return len(self._links)

    def stale_after(self) -> dict[str, float]:
        return {name: link.options.stale_after for name, link in self.items()}

    def paces(self) -> dict[str, Pace]:
        return {name: link.options.pace() for name, link in self.items()}

    def statuses(self) -> dict[str, LinkStatus]:
        """Of the links to stations. A train that comes and goes says nothing of our health."""
        return {name: link.status() for name, link in self.items() if link.options.for_stations}

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """At the start a link that cannot open is an error: another server may have its port."""
        try:
            if self.simulator:
                await self.simulator.start()
            for name, link in self.items():
                try:
                    await link.start()
                    self._open.append(link)
                except Crashed as error:
                    self.problems[name] = str(error)
            yield
        finally:
            while self._open:
                await self._open.pop().stop()
            if self.simulator:
                await self.simulator.stop()

    def replace(self, project: Project, names: Collection[str]) -> None:
        """From now on the old links of these names are not heard. `open` must follow."""
        self._links = {
            name: self._build(project, name) if name in names else self._links[name]
            for name in project.links
        }

    async def open(self) -> None:
        """Closes the links that were replaced, and opens those that are not open."""
        for link in [link for link in self._open if link not in self._links.values()]:
            self._open.remove(link)
            await link.stop()
        problems = {}
        for name, link in self.items():
            try:
                if link not in self._open:
                    await link.start()
                    self._open.append(link)
            except LinkError as error:
                problems[name] = str(error)
                if problems[name] != self.problems.get(name):
                    log.error("Link %s: %s", name, error)
        self.problems = problems

    async def simulate(self, project: Project) -> str | None:
        """Starts the simulator afresh on this project. Says why, if it cannot."""
        old = self.simulator
        assert old is not None
        try:
            new = await asyncio.to_thread(type(old), project, seed=old.seed)
            await old.stop()
            if not old.traffic:
                new.set_traffic(False)
            self.simulator = new
            await new.start()
        except LinkError as error:
            await old.stop()
            return str(error)
        return None

    def _build(self, project: Project, name: str) -> Guard:
        link: Guard | None = None

        def report(event: LinkEvent) -> None:
            # A replaced link may know a station by an address that is now another's.
            if link and (self._links.get(name) is link or isinstance(event, Undelivered)):
                self._hear(name, event)

        settings = project.links[name]
        moved = replace(settings, options=_moved(settings.options, self._listen_host))
        backend, options = self._reach.link(name, moved)
        stations = project.stations_on(name)
        link = Guard(name, backend, options, stations, report, self._clock, self._may_transmit)
        return link


def _moved(options: Mapping[str, object], host: str) -> Mapping[str, object]:
    """The same options, but listening on that host."""
    listen = options.get("listen")
    if not host or not listen:
        return options

    def there(address: object) -> str:
        return f"{f'[{host}]' if ':' in host else host}:{str(address).rpartition(':')[2]}"

    moved = list(map(there, listen)) if isinstance(listen, list | tuple) else there(listen)
    return {**options, "listen": moved}
