"""Ports that stay free between being chosen and being used, and while a server restarts.

One that the system chose might be given to another process meanwhile. These lie below the range
that it gives out, in a block that this process holds by keeping its first port.
"""

import atexit
import socket
from contextlib import suppress
from functools import cache
from itertools import cycle, islice

HOST = "127.0.0.1"
_BLOCK = 500


def free_port():
    """For TCP or UDP."""
    for port in islice(_own_ports(), _BLOCK):
        with (
            suppress(OSError),
            socket.socket() as tcp,
            socket.socket(type=socket.SOCK_DGRAM) as udp,
        ):
            tcp.bind((HOST, port))
            udp.bind((HOST, port))
            return port
    raise OSError("Every port of this process's block is in use.")


@cache
def _own_ports():
    claim = socket.socket(type=socket.SOCK_DGRAM)
    atexit.register(claim.close)
    for first in range(20_000, 32_000, _BLOCK):
        with suppress(OSError):
            claim.bind((HOST, first))
            return cycle(range(first + 1, first + _BLOCK))
    raise OSError("Every block of ports is taken.")
