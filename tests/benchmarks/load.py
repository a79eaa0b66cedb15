"""Both ends of a server under load: the gateways that feed it and the clients that read it.

One thread plays both, so there is one clock. While it is timing it only sends bytes that were made
before and keeps bytes to be read afterwards, which leaves little of its own time in the figures.
"""

import json
import random
import selectors
import socket
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import cycle
from typing import NamedTuple

from websockets.client import ClientProtocol
from websockets.frames import Frame
from websockets.uri import parse_uri

from app.railway.impulses import Bits
from app.railway.tables import MAX_INPUTS, TsRow
from backends.wire import GATEWAY_ADDRESSES, Codec, Composite, Flashing, Header, Ts
from tests.benchmarks.big_project import FIRST_ADDRESS, ROWS, Yard, station_id

SERVER_ADDRESS = 0x0200
NO_FLASHING = Bits(0, sum(bool(row.flashing) for row in ROWS))
QUIET = 0.15
"""Seconds without a frame after which what has come is read."""
PATIENCE = 60.0
LOST_AFTER = 5.0
BURST_WAIT = 0.06
"""Seconds allowed for each station when all inputs change at once."""
HEAD_START = 250
"""The most steps that a station takes beforehand, so that not all trains move in step."""


class Shot(NamedTuple):
    """One message, as each gateway sends it. `row` is None for the cyclic repeat."""

    due: float
    datagrams: list[bytes]
    station: str
    row: TsRow | None
    on: bool


class Field:
    """The same seed gives the same changes at the same moments."""

    def __init__(self, stations: int) -> None:
        self._rng = random.Random(1)
        self._codec = Codec()
        self.yards = [Yard(self._rng) for _ in range(stations)]
        for yard in self.yards:
            for _ in range(self._rng.randrange(HEAD_START)):
                yard.step()
        self._ids = [0] * stations

    def plan(self, seconds: int, changes: int) -> list[Shot]:
        """Changes at random moments, and every station's whole state once a second."""
        rng, count = self._rng, len(self.yards)
        moments = [(n / count, n % count, False) for n in range(seconds * count)]
        moments += [
            (rng.uniform(0, seconds), rng.randrange(count), True) for _ in range(seconds * changes)
        ]
        wall = time.time()
        return [self._shot(wall, *moment) for moment in sorted(moments)]

    def _shot(self, wall: float, due: float, index: int, changes: bool) -> Shot:
        yard, stamp = self.yards[index], int(wall + due)
        row = yard.step() if changes else None
        number = self._ids[index] = (self._ids[index] + 1) % 256
        header = Header(SERVER_ADDRESS, FIRST_ADDRESS + index, stamp, number)
        ts = Ts(header, Bits(yard.inputs, MAX_INPUTS))
        messages = (ts,) if changes else (ts, Flashing(header, NO_FLASHING))
        datagrams = [
            self._codec.encode(Composite(Header(0, gateway, stamp, number), messages))
            for gateway in GATEWAY_ADDRESSES
        ]
        on = bool(row and yard.inputs >> row.bit & 1)
        return Shot(due, datagrams, station_id(index), row, on)


class Client:
    def __init__(self, port: int, token: str, stations: Sequence[str]) -> None:
        self.stations = stations
        self.chunks: list[tuple[bytes, float]] = []
        self.socket = self._new_socket()
        self.socket.settimeout(PATIENCE)
        self.socket.connect(("127.0.0.1", port))
        uri = f"ws://127.0.0.1:{port}/api/v1/live?stations={','.join(stations)}"
        self._protocol = ClientProtocol(parse_uri(uri), max_size=None)
        request = self._protocol.connect()
        request.headers["Authorization"] = f"Bearer {token}"
        self._protocol.send_request(request)
        self._flush()
        self.socket.setblocking(False)

    def changes(self) -> Iterator[tuple[dict, float]]:
        """The frames of that type since the last call, each with the time of its last byte."""
        chunks, self.chunks = self.chunks, []
        for chunk, at in chunks:
            self._protocol.receive_data(chunk)
            if self._protocol.handshake_exc:
                raise self._protocol.handshake_exc
            for event in self._protocol.events_received():
                if isinstance(event, Frame) and b'"change"' in event.data[:20]:
                    yield json.loads(event.data), at
        self._flush()  # Answers to pings.

    def match(self, owed: dict[str, deque]) -> Iterator[float]:
        """Takes what has come off each station's `(on, off), sent at`, and gives the latencies."""
        for frame, arrived in self.changes():
            waiting = owed[frame["station"]]
            # After a dropped datagram a frame holds several changes, and matches none.
            for place, (expected, at) in enumerate(waiting):
                if expected == (frame["on"], frame["off"]) and at < arrived:
                    for _ in range(place + 1):
                        waiting.popleft()
                    yield arrived - at
                    break

    def _new_socket(self) -> socket.socket:
        return socket.socket()

    def _flush(self) -> None:
        if data := b"".join(self._protocol.data_to_send()):
            self.socket.sendall(data)


class StalledClient(Client):
    """Reads nothing until asked."""

    def changes_waiting(self) -> int:
        """Fewer than were made, if the server had to put snapshots in their place."""
        self.socket.settimeout(2 * QUIET)
        with suppress(TimeoutError):
            while chunk := self.socket.recv(1 << 16):
                self.chunks.append((chunk, 0.0))
        return len(list(self.changes()))

    def close(self) -> None:
        self.socket.close()

    def _new_socket(self) -> socket.socket:
        """As loopback comes, the system would take megabytes before the server noticed."""
        sock = socket.socket()
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 1400)
        return sock


class Load:
    """`gateways` has two for each server. `label` gives what its frames call an input."""

    def __init__(
        self,
        stack: ExitStack,
        stations: int,
        gateways: Sequence[tuple[socket.socket, tuple[str, int]]],
        label: Callable[[TsRow], object],
    ) -> None:
        self.field = Field(stations)
        self.changes = self.owed = self.delivered = 0
        self._stack = stack
        self._gateways = gateways
        self._label = label
        self._selector = stack.enter_context(selectors.DefaultSelector())
        self._clients: list[Client] = []
        self._sent: list[tuple[Shot, float]] = []

    def connect(self, port: int, token: str, stations: Sequence[str]) -> None:
        client = Client(port, token, stations)
        self._stack.enter_context(client.socket)
        self._selector.register(client.socket, selectors.EVENT_READ, client)
        self._clients.append(client)
        while not client.chunks:
            if not self._listen(PATIENCE):
                raise TimeoutError("The server does not answer a client")

    def play(self, seconds: int, changes: int) -> None:
        shots = deque(self.field.plan(seconds, changes))
        start = time.perf_counter()
        while shots:
            wait = start + shots[0].due - time.perf_counter()
            self._listen(max(wait, 0))
            if wait <= 0:
                shot = shots.popleft()
                self._sent.append((shot, time.perf_counter()))
                self._send(shot)
        self.drain()

    def invert_all(self) -> float:
        """Changes every input at once. Gives the seconds until the last client has them all."""
        for yard in self.field.yards:
            yard.inputs ^= (1 << MAX_INPUTS) - 1
        shots = self.field.plan(1, 0)
        self.changes += MAX_INPUTS * len(shots)
        start = last = time.perf_counter()
        for shot in shots:
            self._send(shot)
        # A busy server is silent too, so silence cannot end this wait.
        while (left := start + BURST_WAIT * len(shots) + 1 - time.perf_counter()) > 0:
            self._listen(left)
        for client in self._clients:
            self.owed += len(client.stations)
            for frame, arrived in client.changes():
                if len(frame["on"] + frame["off"]) == MAX_INPUTS:
                    self.delivered += 1
                    last = max(last, arrived)
        return last - start

    def drain(self) -> None:
        limit = time.monotonic() + PATIENCE
        while self._listen(QUIET) and time.monotonic() < limit:
            pass

    def latencies(self) -> list[float]:
        """For each change since the last call that reached a client, right and in order."""
        sent = defaultdict(list)
        for shot, at in self._sent:
            if shot.row:
                names = [self._label(shot.row)]
                sent[shot.station].append(((names, []) if shot.on else ([], names), at))
                self.changes += 1
        self._sent = []
        owed = {c: {station: deque(sent[station]) for station in c.stations} for c in self._clients}
        queues = [queue for by_station in owed.values() for queue in by_station.values()]
        self.owed += sum(map(len, queues))
        found, limit = [], time.monotonic() + LOST_AFTER
        while True:
            for client, by_station in owed.items():
                found += client.match(by_station)
            if not any(queues) or time.monotonic() > limit:
                break
            self.drain()  # On a busy machine the server may have been silent without being done.
        self.delivered += len(found)
        return found

    def _send(self, shot: Shot) -> None:
        for (sock, address), datagram in zip(self._gateways, cycle(shot.datagrams)):
            sock.sendto(datagram, address)

    def _listen(self, timeout: float) -> bool:
        ready = self._selector.select(timeout)
        for key, _ in ready:
            chunk = key.fileobj.recv(1 << 16)
            if not chunk:
                raise ConnectionError("The server closed a client's socket")
            key.data.chunks.append((chunk, time.perf_counter()))
        return bool(ready)
