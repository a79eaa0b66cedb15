"""The UDP socket that faces one peer.

It is a bare socket because an asyncio transport queues what it cannot send, and would put a
command on the wire late; nor can a transport tell how long a datagram has lain waiting.
"""

import asyncio
import errno
import socket
from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple, Self

from app.link import LinkError
from app.railway.clock import Clock, Instant, system_clock
from app.railway.packets import Peer
from app.railway.tuples import quick
from backends.common.counters import Count, Counters
from backends.common.stamps import came_at, last_stamp
from backends.common.ways import Endpoint

_LARGEST_DATAGRAM = 0xFFFF
_READS_AT_A_TIME = 128
# The usual buffer holds under 200 datagrams, which a whole railway sends in a few hundredths of a
# second. The system may grant less than this.
_RECEIVE_BUFFER = 4 << 20
_ASK_AFTER = 0.25
"""Seconds that a datagram may have waited, beyond which the system is asked for the truth."""

Address = tuple[Any, ...]


class Arrival(NamedTuple):
    data: bytes
    at: Instant
    address: Address
    waited: float
    """The most seconds that it can have lain in the socket."""

    @property
    def source(self) -> Peer:
        return Peer(*self.address[:2])


class Port:
    def __init__(
        self, sock: socket.socket, gateway: list[Address], counters: Counters, clock: Clock
    ) -> None:
        self.socket = sock
        self.peers = Peer(*sock.getsockname()[:2]), Peer(*gateway[0][:2])
        """Our end and the gateway's."""
        self._gateway = gateway[0]
        self._hosts = {address[0] for address in gateway}
        self._counters = counters
        self._clock = clock
        self._since = clock()
        """Whatever is waiting came later."""
        self._stamped_from = inf
        if clock is system_clock:
            # Stamping takes a moment to start, and until then gives the time of reading.
            last_stamp(sock)
            self._stamped_from = self._since.steady + _ASK_AFTER
        self._watched = False

    @classmethod
    async def open(
        cls, listen: Endpoint, gateway: Endpoint, counters: Counters, clock: Clock
    ) -> Self:
        ours, theirs = await resolve(listen), await resolve(gateway)
        family = min(ours.keys() & theirs.keys(), default=None)
        if family is None:
            raise LinkError(f"{listen} cannot reach {gateway}: one is IPv4 and the other IPv6.")
        try:
            sock = _bind(family, ours[family][0])
        except OSError as error:
            in_use = error.errno == errno.EADDRINUSE
            cause = "the port is already in use" if in_use else error.strerror
            raise LinkError(f"Cannot listen on UDP {listen}: {cause}.") from error
        return cls(sock, theirs[family], counters, clock)

    @property
    def is_open(self) -> bool:
        return self.socket.fileno() >= 0

    is_free = is_open

    def watch(self, readable: Callable[[], object]) -> bool:
        """False where the loop cannot watch a socket, as the default one on Windows cannot."""
        try:
            asyncio.get_running_loop().add_reader(self.socket, readable)
        except NotImplementedError:
            return False
        self._watched = True
        return True

    def close(self) -> None:
        if self._watched:
            asyncio.get_running_loop().remove_reader(self.socket)
        self.socket.close()

    def send(self, datagram: bytes, to: Address | None = None) -> bool:
        try:
            self.socket.sendto(datagram, to or self._gateway)
        except OSError:
            self._counters[Count.SOCKET_ERRORS] += 1
            return False
        return True

    def read(
        self, max_wait: float, seen: Callable[[bytes, Instant, Peer], None] | None = None
    ) -> Iterator[tuple[bytes, Instant]]:
        """The gateway's datagrams, less any that may have lain here over `max_wait` seconds.

        `seen` hears of every datagram, once it has been dropped or the reader is done with it.
        """
        for arrival in self.arrivals():
            if arrival.address[0] not in self._hosts:
                self._counters[Count.FOREIGN_HOST] += 1
            elif arrival.waited > max_wait:
                self._counters[Count.BACKLOG] += 1
            else:
                yield arrival.data, arrival.at
            if seen:
                seen(arrival.data, arrival.at, arrival.source)

    def arrivals(self) -> Iterator[Arrival]:
        """Whatever is waiting, from anyone."""
        # The process may be stopped at any line. So a datagram gets a time from after its read,
        # and an empty socket one from before.
        now = self._clock()
        for _ in range(_READS_AT_A_TIME):
            try:
                datagram, source = self.socket.recvfrom(_LARGEST_DATAGRAM)
            except BlockingIOError:
                self._since = now
                return
            except OSError:
                # Windows reports here the ICMP answer to an earlier send. The socket is sound.
                self._counters[Count.SOCKET_ERRORS] += 1
                continue
            now = self._clock()
            self._counters[Count.RECEIVED] += 1
            if now.steady - _ASK_AFTER > self._since.steady >= self._stamped_from:
                self._since = came_at(last_stamp(self.socket), self._since, now)
            yield quick(Arrival, (datagram, now, source, now.steady - self._since.steady))


async def resolve(endpoint: Endpoint) -> dict[socket.AddressFamily, list[Address]]:
    try:
        found = await asyncio.get_running_loop().getaddrinfo(*endpoint, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError) as error:
        raise LinkError(f"Cannot find the host of {endpoint}.") from error
    addresses: dict[socket.AddressFamily, list[Address]] = {}
    for family, *_, address in found:
        addresses.setdefault(family, []).append(address)
    return addresses


def _bind(family: socket.AddressFamily, address: Address) -> socket.socket:
    sock = socket.socket(family, socket.SOCK_DGRAM)
    try:
        sock.bind(address)
    except OSError:
        sock.close()
        raise
    with suppress(OSError):
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER)
    sock.setblocking(False)
    return sock
