"""`make soak`: many seeds on all cores, and the totals of what happened in them."""

import argparse
import os
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import groupby

from tests.soak.run import run
from tests.soak.totals import lacking


def attempt(seed):
    began = time.process_time()
    try:
        world = run(seed)
    except Exception:
        return Counter(), traceback.format_exc(limit=-3), "", time.process_time() - began
    return world.totals, "", world.digest.hexdigest(), time.process_time() - began


def main():
    parser = argparse.ArgumentParser(prog="make soak", description=__doc__)
    parser.add_argument("--seeds", type=int, default=2000, help="how many")
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="processes")
    options = parser.parse_args()
    if options.seeds < 1 or options.jobs < 1:
        parser.error("--seeds and --jobs must be at least 1")
    seeds = range(options.first, options.first + options.seeds)
    totals, failed, cpu = Counter(), [], 0.0
    with ProcessPoolExecutor(min(options.jobs, len(seeds))) as pool:
        for seed, (counts, failure, digest, spent) in zip(
            seeds, pool.map(attempt, seeds), strict=True
        ):
            totals += counts
            cpu += spent
            if failure:
                failed.append(seed)
                print(failure, flush=True)
            elif len(seeds) == 1:
                print(f"Digest of all datagrams: {digest}")
            if (done := seed - seeds.start + 1) % 100 == 0:
                print(f"{done} of {len(seeds)} seeds, {len(failed)} failed", flush=True)
    for heading, rows in groupby(sorted(totals.items()), lambda row: row[0][0]):
        print(f"{heading}:", *(f"{count:>9}  {name}" for (_, name), count in rows), sep="\n")
    print(f"{len(seeds) - len(failed)} of {len(seeds)} seeds passed, in {cpu:.0f} s of CPU.")
    if failed:
        sys.exit(f"Failed: {', '.join(map(str, failed))}")
    if len(seeds) >= 20 and (missing := lacking(totals)):
        sys.exit(f"The run proves too little. It never saw: {missing}")


if __name__ == "__main__":
    main()
