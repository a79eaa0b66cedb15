"""Asks the system when a datagram came. Only Linux tells.

A socket that is never found empty gives no other sign of how old its datagrams are.
"""

import socket
import struct
import sys

from app.railway.clock import Instant

_SIOCGSTAMP = 0x8906
_TIMEVAL = struct.Struct("ll")
_CLOCK_STEP = 0.01


def last_stamp(sock: socket.socket) -> float | None:
    """The wall time of the datagram that was read last. The first call starts the stamping."""
    if sys.platform == "linux":
        import fcntl

        try:
            seconds, micros = _TIMEVAL.unpack(fcntl.ioctl(sock, _SIOCGSTAMP, bytes(_TIMEVAL.size)))
        except OSError:
            return None
        return float(seconds + micros / 1e6)
    return None


def came_at(stamp: float | None, earliest: Instant, latest: Instant) -> Instant:
    """The earliest that it can have come. A stamp says nothing once the wall clock has stepped."""
    step = (latest.wall - earliest.wall) - (latest.steady - earliest.steady)
    if stamp is None or abs(step) > _CLOCK_STEP or not earliest.wall <= stamp <= latest.wall:
        return earliest
    return earliest.after(stamp - earliest.wall)
