"""The far ends of links' ways, on real sockets and pseudo-terminals."""

import asyncio
import errno
import socket
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from ipaddress import ip_address
from typing import Any, cast

from app.link import LinkError
from backends.common.ways import Endpoint, SerialWay, UdpWay, Way
from backends.simulator.terminal import Terminal

_Address = tuple[str, int]


class _Socket(asyncio.DatagramProtocol):
    def __init__(self, server: _Address, deliver: Callable[[bytes], None]) -> None:
        self._server = server
        self._deliver = deliver
        self._closed = asyncio.Event()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.DatagramTransport, transport)

    def datagram_received(self, data: bytes, addr: tuple[str | Any, int]) -> None:
        self._deliver(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._closed.set()

    def send(self, data: bytes) -> None:
        self._transport.sendto(data, self._server)

    async def close(self) -> None:
        self._transport.close()
        await self._closed.wait()


class Plugs:
    """`deliver` is given the link, the channel and the bytes that the server has sent."""

    def __init__(
        self, deliver: Callable[[str, int, bytes], None], *, allow_remote: bool = False
    ) -> None:
        self._deliver = deliver
        self._allow_remote = allow_remote
        self._plugs: dict[tuple[str, int], _Socket | Terminal] = {}

    async def open(self, links: Mapping[str, tuple[Sequence[Way], bool]]) -> None:
        """Each link's ways, and whether its serial lines are paced. All open, or none."""
        ways = [(link, n, way) for link, (own, _) in links.items() for n, way in enumerate(own)]
        # Every address is vetted before any is bound.
        addresses = {
            way: (await self._resolve(way.peer), await self._resolve(way.listen))
            for _, _, way in ways
            if isinstance(way, UdpWay)
        }
        try:
            for link, channel, way in ways:
                deliver = partial(self._deliver, link, channel)
                self._plugs[link, channel] = (
                    Terminal(way, deliver, paced=links[link][1])
                    if isinstance(way, SerialWay)
                    else await _bind(way.peer, *addresses[way], deliver)
                )
        except LinkError:
            await self.close()
            raise

    async def close(self) -> None:
        while self._plugs:
            await self._plugs.popitem()[1].close()

    def send(self, link: str, channel: int, data: bytes, *, at_once: bool = False) -> None:
        """`at_once` takes no notice of a paced line's speed."""
        plug = self._plugs.get((link, channel))
        if at_once and isinstance(plug, Terminal):
            plug.write(data)
        elif plug:
            plug.send(data)

    async def _resolve(self, endpoint: Endpoint) -> _Address:
        host = endpoint.host
        try:
            address = ip_address("127.0.0.1" if host == "localhost" else host)
        except ValueError:
            address = None
        if address and address.is_unspecified:
            # A server that listens everywhere listens on loopback too.
            address = ip_address("127.0.0.1" if address.version == 4 else "::1")
        if not self._allow_remote and not (address and address.is_loopback):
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


async def _bind(
    name: Endpoint, own: _Address, server: _Address, deliver: Callable[[bytes], None]
) -> _Socket:
    try:
        _, plug = await asyncio.get_running_loop().create_datagram_endpoint(
            partial(_Socket, server, deliver), local_addr=own
        )
    except OSError as error:
        # uvloop wraps the system's error in one of its own, which has no number.
        first = error.__cause__ if isinstance(error.__cause__, OSError) else error
        in_use = first.errno == errno.EADDRINUSE
        cause = "the port is already in use" if in_use else first.strerror or first
        raise LinkError(f"The simulator cannot open {name}: {cause}.") from None
    return plug
