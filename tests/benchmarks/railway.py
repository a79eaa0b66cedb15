"""A whole railway on one core, against a tenth of it: does a change cost more among many?"""

import argparse
from contextlib import ExitStack

from tests.benchmarks.rig import USUAL_RATE, Product, medians, ratios, verdict
from tests.benchmarks.servers import cores_apart

STATIONS, CLIENTS, FOLLOW = 500, 200, 5
SHARE = 10
ROUNDS, SECONDS = 3, 5
MAX_COST_RATIO = 1.5
MAX_MIB = 600


def main(stations: int = STATIONS, rounds: int = ROUNDS) -> None:
    changes, clients = USUAL_RATE * stations, CLIENTS * stations // STATIONS
    print(
        f"Railway: {stations} stations, {changes:,} changes a second, {clients} clients "
        f"following {FOLLOW} each, against 1/{SHARE} of each",
        flush=True,
    )
    with ExitStack() as stack:
        whole, part = Product(stack, stations), Product(stack, stations // SHARE)
        if not stack.enter_context(cores_apart(whole.server, part.server)):
            print("  This system cannot keep the servers to one core.")
        whole.warm_up()
        part.warm_up()
        whole.connect(clients, FOLLOW)
        part.connect(clients // SHARE, FOLLOW)
        large, small = [], []
        for _ in range(rounds):
            large.append(whole.measure(SECONDS, changes))
            small.append(part.measure(SECONDS, changes // SHARE))
        print(f"  {'stations':12}{'median':>9}{'p99, ms':>9}{'CPU, %':>9}{'µs/change':>11}  trains")
        for rig, its in ((whole, large), (part, small)):
            (median, p99, cpu), count = medians(its), len(rig.stations)
            cost = cpu / (USUAL_RATE * count) * 1e6
            figures = f"{median:9.2f}{p99:9.2f}{cpu * 100:9.1f}{cost:11.0f}"
            print(f"  {count:<12}{figures}{rig.trains():8,}")
        ratio, peak = medians(ratios(large, small)).cpu / SHARE, whole.server.peak_mib()
        # What is left of the work after a loss says nothing of its cost.
        judged = "unknown: work was dropped" if whole.late() else verdict(ratio, MAX_COST_RATIO)
        print(f"  cost ratio  {ratio:.2f}; target {judged}")
        print(f"  peak        {peak:.0f} MiB; target {verdict(peak, MAX_MIB)}")
        whole.finish()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure a whole railway on one core.")
    parser.add_argument("--stations", default=STATIONS, type=int, choices=range(50, 501, 50))
    parser.add_argument("--rounds", default=ROUNDS, type=int, choices=range(1, 100), metavar="N")
    main(**vars(parser.parse_args()))
