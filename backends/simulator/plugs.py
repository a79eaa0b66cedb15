"""The far ends of links' ways, on real sockets and pseudo-terminals."""

import asyncio
import errno
import socket
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, cast

from app.link import Hosts, LinkError
from backends.common.ways import Endpoint, SerialWay, UdpWay, Way
from backends.simulator.hosts import Post, find, insist_on_loopback
from backends.simulator.terminal import Terminal

# What is sent to a host that has gone waits in this buffer, and must leave room for the others.
_SEND_BUFFER = 4 << 20


class _Socket(asyncio.DatagramProtocol):
    def __init__(self, posts: list[Post], port: int, deliver: Callable[[str, bytes], None]) -> None:
        self._posts = posts
        self._port = port
        self._deliver = deliver
        self._closed = asyncio.Event()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.DatagramTransport, transport)
        with suppress(OSError):
            sock = transport.get_extra_info("socket")
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER)

    def datagram_received(self, data: bytes, addr: tuple[str | Any, int]) -> None:
        self._deliver(addr[0], data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._closed.set()

    def send(self, data: bytes) -> None:
        for address in {post.address for post in self._posts if post.address}:
            self._transport.sendto(data, (address, self._port))

    async def close(self) -> None:
        self._transport.close()
        await self._closed.wait()


class Plugs:
    """`deliver` is given the link, the channel, the server's host or line, and what it has sent."""

    def __init__(
        self, deliver: Callable[[str, int, str, bytes], None], *, allow_remote: bool = False
    ) -> None:
        self.hosts = Hosts()
        self._deliver = deliver
        self._allow_remote = allow_remote
        self._posts: dict[tuple[str, str], Post] = {}
        self._plugs: dict[tuple[str, int], _Socket | Terminal] = {}

    async def open(self, links: Mapping[str, tuple[Sequence[Way], bool]]) -> None:
        """Each link's ways, and whether its serial lines are paced. All open, or none."""
        ways = [(link, n, way) for link, (own, _) in links.items() for n, way in enumerate(own)]
        # Every address is vetted before any is bound.
        for _, _, way in ways:
            if isinstance(way, UdpWay) and not self._allow_remote:
                for end in self._ends(way):
                    insist_on_loopback(end)
        try:
            for link, channel, way in ways:
                deliver = partial(self._deliver, link, channel)
                self._plugs[link, channel] = (
                    Terminal(way, partial(deliver, way.path), paced=links[link][1])
                    if isinstance(way, SerialWay)
                    else await self._socket(way, deliver)
                )
        except LinkError:
            await self.close()
            raise

    async def close(self) -> None:
        while self._plugs:
            await self._plugs.popitem()[1].close()
        while self._posts:
            await self._posts.popitem()[1].close()

    def send(self, link: str, channel: int, data: bytes, *, at_once: bool = False) -> None:
        """`at_once` takes no notice of a paced line's speed."""
        plug = self._plugs.get((link, channel))
        if at_once and isinstance(plug, Terminal):
            plug.write(data)
        elif plug:
            plug.send(data)

    def _ends(self, way: UdpWay) -> list[Endpoint]:
        """Our own end, and then each server's."""
        bind, to, also = self.hosts
        servers = (Endpoint(host, way.listen.port) for host in (to or way.listen.host, *also))
        return [Endpoint(bind or way.peer.host, way.peer.port), *servers]

    async def _socket(self, way: UdpWay, deliver: Callable[[str, bytes], None]) -> _Socket:
        name, *servers = self._ends(way)
        own = await find(name)
        if not self.hosts.to:
            # Unlike a host given apart, the project's own must be there from the start.
            servers[0] = Endpoint(await find(way.listen), way.listen.port)
        for server in servers:
            if (server.host, own) not in self._posts:
                self._posts[server.host, own] = Post(server, own)
        posts = [self._posts[server.host, own] for server in servers]
        return await _bind(name, own, _Socket(posts, way.listen.port, deliver))


async def _bind(name: Endpoint, own: str, plug: _Socket) -> _Socket:
    try:
        loop = asyncio.get_running_loop()
        await loop.create_datagram_endpoint(lambda: plug, local_addr=(own, name.port))
    except OSError as error:
        # uvloop wraps the system's error in one of its own, which has no number.
        first = error.__cause__ if isinstance(error.__cause__, OSError) else error
        in_use = first.errno == errno.EADDRINUSE
        cause = "the port is already in use" if in_use else first.strerror or first
        raise LinkError(f"The simulator cannot open {name}: {cause}.") from None
    return plug
