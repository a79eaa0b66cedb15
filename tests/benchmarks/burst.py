"""Every input of every station changes at once, under tracked trains."""

import statistics
from contextlib import ExitStack

from tests.benchmarks.big_project import ROWS
from tests.benchmarks.rig import Product, verdict

STATIONS, CLIENTS, FOLLOW = 50, 100, 5
BURSTS = 5
AFTERMATH = 4
"""Seconds in which the logic's second looks fall due."""
MAX_SECONDS = 1


def main() -> None:
    print(
        f"Burst: {STATIONS} stations of {len(ROWS):,} inputs, {CLIENTS} clients following "
        f"{FOLLOW} each",
        flush=True,
    )
    with ExitStack() as stack:
        rig = Product(stack, STATIONS)
        rig.warm_up()
        rig.connect(CLIENTS, FOLLOW)
        print(f"  logic       {rig.trains():,} trains tracked")
        times = []
        for _ in range(BURSTS):
            times.append(rig.load.invert_all())
            rig.load.play(AFTERMATH, 0)
            rig.load.latencies()
        median, worst = statistics.median(times), max(times)
        print(f"  on screen   {', '.join(f'{seconds:.2f}' for seconds in times)} s")
        print(f"  median      {median:.2f} s; target {verdict(median, MAX_SECONDS)}")
        print(f"  slowest     {worst:.2f} s; target {verdict(worst, MAX_SECONDS)}")
        print(f"  peak        {rig.server.peak_mib():.0f} MiB")
        rig.finish()


if __name__ == "__main__":
    main()
