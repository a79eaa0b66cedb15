"""The one-way stream of TS. Its sockets are only ever written to."""

import logging
import socket
from collections.abc import Iterable, Sequence
from contextlib import suppress

from app.link import LinkError, Reading
from app.outlet import Outlet
from app.railway.clock import Instant
from app.railway.project import Project
from backends.common.udp import Address, resolve
from backends.common.ways import Endpoint, parse_endpoint
from backends.trakt.options import TraktOptions
from backends.trakt.relay import Relay

log = logging.getLogger(__name__)

_EVERY_HOST = ("0.0.0.0", "::")


class TraktOutlet(Outlet):
    def __init__(self, project: Project, link: str, destinations: Sequence[str]) -> None:
        self._links = {
            name: TraktOptions.model_validate(settings.options)
            for name, settings in project.links.items()
            if settings.backend == "trakt"
        }
        # The stations of another backend go out with the usual byte order and CRC.
        options = self._links.get(link) or TraktOptions.model_construct(listen=(), gateways=())
        self._relay = Relay(options, project.stations_on(link))
        self._destinations = destinations
        self._ways: dict[Endpoint, tuple[socket.socket, Address]] = {}
        self._failing: set[Endpoint] = set()

    async def open(self) -> None:
        try:
            for destination in dict.fromkeys(map(parse_endpoint, self._destinations)):
                family, (address, *_) = min((await resolve(destination)).items())
                await self._refuse_own(destination, family, address)
                self._ways[destination] = _writer(family), address
        except (ValueError, OSError, LinkError) as error:
            self.close()
            raise LinkError(f"The TS stream cannot be sent: {str(error).rstrip('.')}.") from error

    def close(self) -> None:
        while self._ways:
            self._ways.popitem()[1][0].close()

    def send(self, readings: Iterable[Reading], now: Instant) -> None:
        for datagram in self._relay.datagrams(readings, now):
            for destination, (sock, address) in self._ways.items():
                try:
                    sock.sendto(datagram, address)
                    self._failing.discard(destination)
                except OSError as error:
                    if destination not in self._failing:
                        log.error("The TS stream cannot reach %s: %s.", destination, error.strerror)
                    self._failing.add(destination)

    async def _refuse_own(
        self, destination: Endpoint, family: socket.AddressFamily, address: Address
    ) -> None:
        """A server that heard its own stream would keep a dead station alive for ever."""
        for name, options in self._links.items():
            for own in (e for e in (*options.listen, *options.gateways) if e.port == address[1]):
                hosts = {found[0] for each in (await resolve(own)).values() for found in each}
                anywhere = address[0] in _EVERY_HOST or not hosts.isdisjoint(_EVERY_HOST)
                if address[0] in hosts or (anywhere and _is_local(family, address[0])):
                    raise LinkError(f"{destination} is an address of link {name} itself")


def _is_local(family: socket.AddressFamily, host: str) -> bool:
    with socket.socket(family, socket.SOCK_DGRAM) as probe, suppress(OSError):
        probe.bind((host, 0))
        return True
    return False


def _writer(family: socket.AddressFamily) -> socket.socket:
    sock = socket.socket(family, socket.SOCK_DGRAM)
    sock.setblocking(False)
    # What comes back lies unread until the buffer is full, and after that the system drops it.
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
    return sock
