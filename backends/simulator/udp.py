"""The field on real sockets and pseudo-terminals, and in real time."""

import asyncio
from collections.abc import Callable, Iterator, Mapping

from app.link import Hosts, LinkError, Mishap, Moment, Simulator
from app.railway.clock import Clock, Instant, system_clock
from app.railway.project import Project
from backends.simulator.agenda import SCAN
from backends.simulator.brisk import run_past
from backends.simulator.field import Field
from backends.simulator.plugs import Plugs
from backends.simulator.recorder import Recorder

_STALL = 1.0


class FieldSimulator(Simulator):
    def __init__(self, project: Project, *, seed: int, allow_remote: bool = False) -> None:
        super().__init__(project, seed=seed, allow_remote=allow_remote)
        self.field = Field(project, seed, verbose=True, timetabled=True)
        self._plugs = Plugs(self._receive, allow_remote=allow_remote)
        periods = (end.period for end in self.field.far_ends.values() if end.period)
        self._period = min([SCAN, *periods]) / 2
        self._timer: asyncio.TimerHandle | None = None
        self._last: Instant | None = None
        self._recorder: Recorder | None = None

    def set_hosts(self, hosts: Hosts) -> None:
        self._plugs.hosts = hosts

    def set_recorder(self, write: Callable[[Mapping[str, object]], None]) -> None:
        self._recorder = self.field.record.witness = Recorder(write)

    async def start(self) -> None:
        if not (ends := self.field.far_ends):
            raise LinkError("The project has no link that the simulator can play.")
        await self._plugs.open({link: (end.ways, end.paced) for link, end in ends.items()})
        self._tick()

    async def stop(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        await self._plugs.close()

    def set_attended(self, station: str, attended: bool) -> None:
        self.field.set_attended(station, attended)

    def mishaps(self) -> Mapping[Mishap, bool]:
        return self.field.mishaps()

    def set_mishap(self, mishap: Mishap, active: bool) -> None:
        self.field.set_mishap(mishap, active)

    def add_train(self, station: str, boundary: str) -> bool:
        return self.field.add_train(station, boundary)

    @property
    def traffic(self) -> bool:
        return self.field.traffic

    def set_traffic(self, running: bool) -> None:
        self.field.set_traffic(running)

    def follow(self, project: Project) -> None:
        self.field.follow(project)

    def past(self, start: float, clock: Clock) -> Iterator[Moment]:
        yield from run_past(self.field, self.project, start, clock)
        self._last = clock()

    def _tick(self) -> None:
        self._timer = asyncio.get_running_loop().call_later(self._period, self._tick)
        self._send(self._now())

    def _receive(self, link: str, gateway: int, source: str, data: bytes) -> None:
        if self._timer:
            now = self._now()
            self.field.receive(link, gateway, data, now)
            self._send(now, source)

    def _now(self) -> Instant:
        now = system_clock()
        if self._last and now.steady - self._last.steady > _STALL:
            # What fell due while the process stood still is old news, and is not sent.
            self.field.advance(now.after(-_STALL))
            if self._recorder:
                self._recorder.forget_unsent()
        self._last = now
        return now

    def _send(self, now: Instant, source: str | None = None) -> None:
        datagrams = self.field.advance(now)
        # First, so that whatever a server has heard is in the record already.
        if self._recorder:
            self._recorder.tell(now.wall, source)
        for datagram in datagrams:
            self._plugs.send(*datagram)
