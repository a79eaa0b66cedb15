"""A server with its load, and how the benchmarks of the live path measure and judge the two."""

import statistics
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, closing
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from app.storage.archive import ArchiveReader
from app.storage.database import Database, sqlite_url
from tests.benchmarks.big_project import station_id
from tests.benchmarks.load import Load
from tests.benchmarks.servers import Server, start_product, start_relay, udp_socket

TRAINS_FOUND_IN = 15
"""Seconds of changes after which the tracker has seen nearly every train move."""
USUAL_RATE = 10
"""Changes a second at one station."""
_GREETINGS = 30


class Round(NamedTuple):
    median: float
    p99: float
    cpu: float
    """The share of one core."""


def medians(rounds: Iterable[Iterable[float]]) -> Round:
    return Round(*map(statistics.median, zip(*rounds, strict=True)))


def ratios(ours: Iterable[Round], theirs: Iterable[Round]) -> list[Round]:
    """Each is taken within a pair of rounds, which met much the same machine."""
    pairs = zip(ours, theirs, strict=True)
    return [Round(*(a / b for a, b in zip(*pair, strict=True))) for pair in pairs]


def verdict(value: float, limit: float) -> str:
    return f"at most {limit}: {'met' if value <= limit else 'MISSED'}"


def archived_changes(url: str, stations: Iterable[str]) -> int:
    with closing(Database.open(url)) as db:
        reader, count = ArchiveReader(db), 0
        for station in stations:
            frames = reader.frames(station, *reader.span())
            for old, new in pairwise(frame.impulses for frame in frames if frame.impulses):
                # An impulse also goes off by becoming unknown, which is no change in the field.
                count += ((old.on ^ new.on) & old.known & new.known).bit_count()
    return count


class Rig:
    server: Server
    load: Load

    def __init__(self, stack: ExitStack, stations: int) -> None:
        self.stations = [station_id(index) for index in range(stations)]
        self._gateways = [stack.enter_context(udp_socket()) for _ in range(2)]

    def greet(self) -> None:
        self.load.play(1, 0)

    def warm_up(self) -> None:
        self.greet()
        self.load.play(TRAINS_FOUND_IN, USUAL_RATE * len(self.stations))
        self.load.latencies()

    def connect(self, clients: int, follow: int) -> None:
        count = len(self.stations)
        for client in range(clients):
            wanted = [self.stations[(client * follow + n) % count] for n in range(follow)]
            self.load.connect(self.server.port, self.server.token, wanted)
            if client % 50 == 0:
                self.load.latencies()  # Throws the snapshots away, and answers pings.
        self.load.drain()
        self.load.latencies()

    def measure(self, seconds: int, changes: int) -> Round:
        before = self.server.cpu_seconds()
        self.load.play(seconds, changes)
        cpu = (self.server.cpu_seconds() - before) / seconds
        latencies = self.load.latencies()
        if len(latencies) < 2:
            raise SystemExit("MISSED: next to nothing was delivered. Is the machine overloaded?")
        percentiles = statistics.quantiles(latencies, n=100)
        return Round(percentiles[49] * 1000, percentiles[98] * 1000, cpu)

    def _feed(self, stack: ExitStack, label: str) -> None:
        feeds = list(zip(self._gateways, self.server.listen, strict=True))
        self.load = Load(stack, len(self.stations), feeds, attrgetter(label))


class Relay(Rig):
    def __init__(self, stack: ExitStack, stations: int) -> None:
        super().__init__(stack, stations)
        self.server = start_relay(stack)
        self._feed(stack, "bit")

    def warm_up(self) -> None:
        """It has no trains to find, but must go on from the same state."""
        self.load.field.plan(TRAINS_FOUND_IN, USUAL_RATE * len(self.stations))
        self.greet()


class Product(Rig):
    def __init__(self, stack: ExitStack, stations: int) -> None:
        super().__init__(stack, stations)
        self._data = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        ports = [gateway.getsockname()[1] for gateway in self._gateways]
        self.server = start_product(stack, self._data, stations, ports)
        self._late_at_first = 0
        self._feed(stack, "name")

    def greet(self) -> None:
        """A station's first message is as much work as a burst, so a railway takes several."""
        for _ in range(_GREETINGS):
            super().greet()
            if all(station["fresh"] for station in self.server.api("GET", "/stations")["items"]):
                self._late_at_first += self.late()
                return
        raise TimeoutError("Some stations are never heard")

    def trains(self) -> int:
        return len(self.server.api("GET", "/trains")["items"])

    def finish(self) -> None:
        """Stops the server and counts what it has lost. Any loss ends the run."""
        load = self.load
        print(f"  datagrams   {self.late():,} dropped for having waited")
        self.server.stop()
        archived = archived_changes(sqlite_url(self._data), self.stations)
        print(f"  frames      {load.owed - load.delivered:,} of {load.owed:,} lost")
        print(f"  archive     holds {archived:,} of {load.changes:,} changes", flush=True)
        if load.delivered != load.owed or archived != load.changes:
            raise SystemExit("MISSED: the product lost changes.")

    def late(self) -> int:
        """Datagrams dropped for having waited, since every station was first heard."""
        (link,) = self.server.api("GET", "/links")["items"]
        return link["counters"]["dropped_backlog"] - self._late_at_first
