"""The field on real sockets and in real time."""

import asyncio
import errno
import socket
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from ipaddress import ip_address
from typing import Any

from app.link import LinkError, Mishap, Moment, Simulator
from app.railway.clock import Clock, Instant, system_clock
from app.railway.project import Project
from backends.simulator.agenda import SCAN
from backends.simulator.brisk import run_past
from backends.simulator.field import Field
from backends.trakt.options import Endpoint

_STALL = 1.0


class _Port(asyncio.DatagramProtocol):
    def __init__(self, deliver: Callable[[bytes], None]) -> None:
        self._deliver = deliver
        self.closed = asyncio.Event()

    def datagram_received(self, data: bytes, addr: tuple[str | Any, int]) -> None:
        self._deliver(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self.closed.set()


class FieldSimulator(Simulator):
    def __init__(self, project: Project, *, seed: int, allow_remote: bool = False) -> None:
        super().__init__(project, seed=seed, allow_remote=allow_remote)
        self.field = Field(project, seed, verbose=True, timetabled=True)
        self._ports: dict[tuple[str, int], tuple[asyncio.DatagramTransport, _Port, Any]] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._last: Instant | None = None

    async def start(self) -> None:
        if not self.field.links:
            raise LinkError("The project has no trakt link for the simulator to play.")
        # Every address is vetted before any is bound.
        gateways = [
            (link, index, own, await self._resolve(own), await self._resolve(server))
            for link, options in self.field.links.items()
            for index, (own, server) in enumerate(
                zip(options.gateways, options.listen, strict=True)
            )
        ]
        loop = asyncio.get_running_loop()
        for link, index, name, own, server in gateways:
            try:
                transport, port = await loop.create_datagram_endpoint(
                    partial(_Port, partial(self._receive, link, index)), local_addr=own
                )
            except OSError as error:
                await self.stop()
                # uvloop wraps the system's error in one of its own, which has no number.
                first = error.__cause__ if isinstance(error.__cause__, OSError) else error
                in_use = first.errno == errno.EADDRINUSE
                cause = "the port is already in use" if in_use else first.strerror or first
                raise LinkError(f"The simulator cannot open {name}: {cause}.") from None
            self._ports[link, index] = transport, port, server
        self._tick()

    async def stop(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        ports, self._ports = self._ports, {}
        for transport, _, _ in ports.values():
            transport.close()
        for _, port, _ in ports.values():
            await port.closed.wait()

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

    async def _resolve(self, endpoint: Endpoint) -> tuple[str, int]:
        host = endpoint.host
        try:
            address = ip_address("127.0.0.1" if host == "localhost" else host)
        except ValueError:
            address = None
        if address and address.is_unspecified:
            # A server that listens everywhere listens on loopback too.
            address = ip_address("127.0.0.1" if address.version == 4 else "::1")
        if not self.allow_remote and not (address and address.is_loopback):
            raise LinkError(
                f"The simulator refuses {endpoint}: it is not a loopback address, "
                "and simulated data must not reach a real post by accident."
            )
        if address:
            return str(address), endpoint.port
        try:
            found = await asyncio.get_running_loop().getaddrinfo(host, 0, type=socket.SOCK_DGRAM)
        except OSError:
            raise LinkError(f"The simulator cannot find the host of {endpoint}.") from None
        return str(found[0][4][0]), endpoint.port

    def _tick(self) -> None:
        self._timer = asyncio.get_running_loop().call_later(SCAN / 2, self._tick)
        self._send(self._now())

    def _receive(self, link: str, gateway: int, data: bytes) -> None:
        if self._timer:
            now = self._now()
            self.field.receive(link, gateway, data, now)
            self._send(now)

    def _now(self) -> Instant:
        now = system_clock()
        if self._last and now.steady - self._last.steady > _STALL:
            # What fell due while the process stood still is old news, and is not sent.
            self.field.advance(now.after(-_STALL))
        self._last = now
        return now

    def _send(self, now: Instant) -> None:
        for link, gateway, data in self.field.advance(now):
            transport, _, server = self._ports[link, gateway]
            transport.sendto(data, server)
