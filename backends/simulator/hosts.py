"""The hosts that the simulator binds and sends to, and the guard that keeps it on loopback."""

import asyncio
import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address

from app.link import LinkError
from backends.common.ways import Endpoint

LOOK_AGAIN = 1.0


def literal(host: str) -> IPv4Address | IPv6Address | None:
    """None for a name, which has to be looked up."""
    try:
        address = ip_address("127.0.0.1" if host == "localhost" else host)
    except ValueError:
        return None
    if address.is_unspecified:
        # A server that listens everywhere listens on loopback too.
        return ip_address("127.0.0.1" if address.version == 4 else "::1")
    return address


def insist_on_loopback(endpoint: Endpoint) -> None:
    address = literal(endpoint.host)
    if not (address and address.is_loopback):
        raise LinkError(
            f"The simulator refuses {endpoint}: it is not a loopback address, "
            "and simulated data must not reach a real post by accident."
        )


async def find(endpoint: Endpoint, family: int = socket.AF_UNSPEC) -> str:
    if address := literal(endpoint.host):
        return str(address)
    loop = asyncio.get_running_loop()
    try:
        found = await loop.getaddrinfo(endpoint.host, 0, family=family, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError):
        raise LinkError(f"The simulator cannot find the host of {endpoint}.") from None
    return str(found[0][4][0])


class Post:
    """A server's host. One that has a name may be stopped, and return at another address."""

    def __init__(self, endpoint: Endpoint, own: str) -> None:
        address, version = literal(endpoint.host), ip_address(own).version
        if address and address.version != version:
            raise LinkError(
                f"The simulator cannot reach {endpoint} from {own}: one is IPv4 and the other IPv6."
            )
        self.address = str(address) if address else None
        family = socket.AF_INET if version == 4 else socket.AF_INET6
        self._looking = None if address else asyncio.create_task(self._look(endpoint, family))

    async def close(self) -> None:
        if self._looking:
            self._looking.cancel()
            await asyncio.wait([self._looking])

    async def _look(self, endpoint: Endpoint, family: int) -> None:
        while True:
            with suppress(LinkError):
                self.address = await find(endpoint, family)
            await asyncio.sleep(LOOK_AGAIN)
