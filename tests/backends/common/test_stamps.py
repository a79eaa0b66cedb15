import asyncio
import socket
import sys
from contextlib import closing

import pytest

from app.railway.clock import Instant, system_clock
from backends.common import udp
from backends.common.counters import Counters
from backends.common.stamps import came_at
from backends.common.ways import Endpoint

EMPTY = Instant(1000, 10)


@pytest.mark.parametrize(
    ("stamp", "read", "steady"),
    [
        (1002.5, Instant(1003, 13), 12.5),
        (None, Instant(1003, 13), 10),
        (999, Instant(1003, 13), 10),
        (1004, Instant(1003, 13), 10),
        (1002.5, Instant(1003, 43), 10),
        (1032.5, Instant(1033, 13), 10),
    ],
    ids=["sound", "none", "too early", "too late", "stepped back", "stepped forward"],
)
def test_a_stamp_is_believed_only_between_two_readings_of_an_unmoved_clock(stamp, read, steady):
    assert came_at(stamp, EMPTY, read).steady == steady


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux stamps datagrams")
def test_a_socket_that_is_never_empty_still_tells_how_long_each_datagram_has_waited(monkeypatch):
    monkeypatch.setattr(udp, "_ASK_AFTER", 0)
    here = Endpoint("127.0.0.1", 0)
    port = asyncio.run(udp.Port.open(here, here, Counters(), system_clock))
    with closing(port), socket.socket(type=socket.SOCK_DGRAM) as gateway:
        assert not list(port.arrivals())
        gateway.sendto(b"first", port.peers[0])
        arrivals = port.arrivals()
        next(arrivals)
        before = system_clock().steady
        gateway.sendto(b"second", port.peers[0])
        second = next(arrivals)
    assert second.data == b"second"
    # A stamp is cut to whole microseconds.
    assert before - 1e-5 <= second.at.steady - second.waited <= second.at.steady
