"""From a gateway's datagram to a client's frame: the product against a bare relay.

python -m tests.benchmarks.latency [--stations 50] [--changes 500] [--clients 100] [--follow 5]
"""

import argparse
import statistics
import tempfile
from collections import Counter
from contextlib import ExitStack
from itertools import pairwise
from operator import attrgetter, truediv
from pathlib import Path
from typing import NamedTuple

from app.storage.archive import ArchiveReader
from app.storage.database import Database, sqlite_url
from tests.benchmarks.big_project import ROWS, station_id
from tests.benchmarks.load import Load
from tests.benchmarks.servers import Server, start_product, start_relay, udp_socket


class Size(NamedTuple):
    stations: int = 50
    changes: int = 500
    clients: int = 100
    follow: int = 5
    stalled: int = 0
    burst: bool = False
    rounds: int = 7
    seconds: int = 2


class Round(NamedTuple):
    median: float
    p99: float
    cpu: float
    """The share of one core."""


STANDARD = Size()
WORK = ("stations", "changes", "clients", "follow")
"""The targets hold where these are standard."""
HELP = {
    "changes": "a second, over all stations",
    "follow": "stations that each client follows",
    "stalled": "further clients of the product, which follow every station and never read",
    "burst": "end by changing every input at once",
    "rounds": "for each server",
    "seconds": "in a round",
}
MAX_MEDIAN_RATIO = 3
MAX_MIB = 200
MAX_BURST_SECONDS = 1
AIMS = Round(median=1.5, p99=3, cpu=2)


def warm_up(server: Server, load: Load, size: Size) -> None:
    load.play(1, 0)
    for client in range(size.clients):
        first = client * size.follow
        stations = [station_id((first + n) % size.stations) for n in range(size.follow)]
        load.connect(server.port, server.token, stations)
    load.drain()
    measure(server, load, size._replace(seconds=1))


def measure(server: Server, load: Load, size: Size) -> Round:
    before = server.cpu_seconds()
    load.play(size.seconds, size.changes)
    cpu = (server.cpu_seconds() - before) / size.seconds
    percentiles = statistics.quantiles(load.latencies(), n=100)
    return Round(percentiles[49] * 1000, percentiles[98] * 1000, cpu)


def archived_changes(data: Path, stations: int) -> int:
    db = Database.open(sqlite_url(data))
    reader, count = ArchiveReader(db), 0
    for index in range(stations):
        frames = reader.frames(station_id(index), *reader.span())
        states = (frame.impulses.on for frame in frames if frame.impulses)
        count += sum((before ^ after).bit_count() for before, after in pairwise(states))
    db.close()
    return count


def verdict(value: float, limit: float) -> str:
    return f"at most {limit}: {'met' if value <= limit else 'MISSED'}"


def report(size: Size, rounds: list[list[Round]], peak: float, relay_peak: float) -> None:
    """Each ratio is taken within a pair of rounds, which met much the same machine."""
    standard = all(getattr(size, name) == getattr(STANDARD, name) for name in WORK)
    print(f"  {'':12}{'product':>9}{'relay':>9}{'ratio':>8}  range")
    for field, title, scale in (
        ("median", "median, ms", 1),
        ("p99", "p99, ms", 1),
        ("cpu", "CPU, %", 100),
    ):
        ours, theirs = ([getattr(pair[side], field) * scale for pair in rounds] for side in (0, 1))
        ratios = list(map(truediv, ours, theirs))
        product, relay, ratio = map(statistics.median, (ours, theirs, ratios))
        line = f"  {title:12}{product:9.2f}{relay:9.2f}{ratio:8.2f}"
        line += f"  {min(ratios):.2f} to {max(ratios):.2f}"
        if standard and field == "median":
            line += f"; target {verdict(ratio, MAX_MEDIAN_RATIO)}"
        print(line + (f"; aim {verdict(ratio, getattr(AIMS, field))}" if standard else ""))
    target = f"{'':10}target {verdict(peak, MAX_MIB)}" if standard else ""
    print(f"  {'peak, MiB':12}{peak:9.0f}{relay_peak:9.0f}{target}")
    cost = statistics.median(pair[0].cpu for pair in rounds) / size.changes
    print(f"  CPU         {cost * 1e6:.0f} µs for each change", flush=True)


def burst(product: Server, load: Load) -> None:
    seconds = load.invert_all()
    lost = load.owed > load.delivered
    outcome = "frames lost: MISSED" if lost else verdict(seconds, MAX_BURST_SECONDS)
    print(f"  burst       the last frame came after {seconds:.2f} s; {outcome}")
    print(f"  burst       raised the peak to {product.peak_mib():.0f} MiB", flush=True)


def main(size: Size = STANDARD) -> None:
    print(
        f"Latency: {size.stations} stations of {len(ROWS):,} inputs, {size.changes:,} changes a "
        f"second, {size.clients:,} clients following {size.follow} each",
        flush=True,
    )
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        gateways = [stack.enter_context(udp_socket()) for _ in range(2)]
        ports = [gateway.getsockname()[1] for gateway in gateways]
        product = start_product(stack, Path(folder), size.stations, ports)
        relay = start_relay(stack)
        sides = []
        for server, label in ((product, attrgetter("name")), (relay, attrgetter("bit"))):
            feeds = list(zip(gateways, server.listen, strict=True))
            sides.append((server, Load(stack, size.stations, feeds, label)))
            warm_up(*sides[-1], size)
        (_, ours), (_, theirs) = sides
        everything = [station_id(index) for index in range(size.stations)]
        for _ in range(size.stalled):
            ours.connect(product.port, product.token, everything, reads=False)
        rounds = [[measure(*side, size) for side in sides] for _ in range(size.rounds)]
        report(size, rounds, product.peak_mib(), relay.peak_mib())
        alarms = Counter(alarm["kind"] for alarm in product.api("GET", "/alarms")["items"])
        if size.burst:
            burst(product, ours)
        product.stop()
        archived = archived_changes(Path(folder), size.stations)
    print(f"  product     {ours.owed - ours.delivered:,} of {ours.owed:,} frames lost")
    print(f"  relay       {theirs.owed - theirs.delivered:,} of {theirs.owed:,} frames lost")
    print(f"  archive     holds {archived:,} of {ours.changes:,} changes")
    print(f"  alarms      {', '.join(f'{n} {kind}' for kind, n in alarms.items()) or 'none'}")
    if ours.delivered != ours.owed or archived != ours.changes:
        raise SystemExit("The product lost changes.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure latency against a bare relay.")
    for name, default in STANDARD._asdict().items():
        kind = {"action": "store_true"} if default is False else {"type": int}
        parser.add_argument(f"--{name}", default=default, help=HELP.get(name), **kind)
    chosen = Size(**vars(parser.parse_args()))
    if min(chosen._replace(stalled=1, burst=True)) < 1 or chosen.follow > chosen.stations:
        parser.error(
            "every number but --stalled must be at least 1, and --follow at most --stations"
        )
    main(chosen)
