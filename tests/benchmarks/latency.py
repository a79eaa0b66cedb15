"""From a gateway's datagram to a client's frame: the product against a bare relay.

python -m tests.benchmarks.latency [--stations 50] [--changes 500] [--clients 100] [--follow 5]
"""

import argparse
from contextlib import ExitStack
from typing import NamedTuple

from tests.benchmarks.big_project import ROWS
from tests.benchmarks.rig import Product, Relay, Round, medians, ratios, verdict


class Size(NamedTuple):
    stations: int = 50
    changes: int = 500
    clients: int = 100
    follow: int = 5
    rounds: int = 7
    seconds: int = 2


STANDARD = Size()
WORK = ("stations", "changes", "clients", "follow")
"""The targets hold where these are standard."""
HELP = {
    "changes": "a second, over all stations",
    "follow": "stations that each client follows",
    "rounds": "for each server",
    "seconds": "in a round",
}
MAX_MIB = 200
MAX_RATIOS = Round(median=1.5, p99=3, cpu=2)
LINES = (("median, ms", 1), ("p99, ms", 1), ("CPU, %", 100))


def report(size: Size, ours: list[Round], theirs: list[Round], peaks: list[float]) -> None:
    standard = all(getattr(size, name) == getattr(STANDARD, name) for name in WORK)
    product, relay, each = medians(ours), medians(theirs), ratios(ours, theirs)
    print(f"  {'':12}{'product':>9}{'relay':>9}{'ratio':>8}  range")
    for field, (title, scale) in enumerate(LINES):
        ratio, spread = medians(each)[field], [pair[field] for pair in each]
        line = f"  {title:12}{product[field] * scale:9.2f}{relay[field] * scale:9.2f}{ratio:8.2f}"
        line += f"  {min(spread):.2f} to {max(spread):.2f}"
        print(line + (f"; target {verdict(ratio, MAX_RATIOS[field])}" if standard else ""))
    target = f"{'':10}target {verdict(peaks[0], MAX_MIB)}" if standard else ""
    print(f"  {'peak, MiB':12}{peaks[0]:9.0f}{peaks[1]:9.0f}{target}")
    print(f"  CPU         {product.cpu / size.changes * 1e6:.0f} µs for each change")


def main(size: Size = STANDARD) -> None:
    print(
        f"Latency: {size.stations} stations of {len(ROWS):,} inputs, {size.changes:,} changes a "
        f"second, {size.clients:,} clients following {size.follow} each",
        flush=True,
    )
    with ExitStack() as stack:
        rigs = product, relay = Product(stack, size.stations), Relay(stack, size.stations)
        for rig in rigs:
            rig.warm_up()
            rig.connect(size.clients, size.follow)
            rig.measure(1, size.changes)
        ours, theirs = [], []
        for _ in range(size.rounds):
            ours.append(product.measure(size.seconds, size.changes))
            theirs.append(relay.measure(size.seconds, size.changes))
        report(size, ours, theirs, [rig.server.peak_mib() for rig in rigs])
        alarms = product.server.api("GET", "/alarms")["items"]
        print(f"  logic       {product.trains():,} trains tracked, {len(alarms):,} alarms open")
        print(f"  relay       {relay.load.owed - relay.load.delivered:,} frames lost")
        product.finish()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure latency against a bare relay.")
    for name, default in STANDARD._asdict().items():
        parser.add_argument(f"--{name}", default=default, help=HELP.get(name), type=int)
    chosen = Size(**vars(parser.parse_args()))
    if min(chosen) < 1 or chosen.follow > chosen.stations:
        parser.error("every number must be at least 1, and --follow at most --stations")
    main(chosen)
