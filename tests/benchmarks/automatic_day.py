"""Automatic route setting alone runs the demo's timetable, with trains late at random.

python -m tests.benchmarks.automatic_day [--seeds 1 2 3] [--hours 24]
"""

import argparse
import sys

from tests.traffic.automatic_rig import run_alone


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=list(range(1, 21)))
    parser.add_argument("--hours", type=float, default=24)
    options = parser.parse_args()
    failed = False
    for seed in options.seeds:
        result = run_alone(seed, options.hours)
        print(f"seed {seed}, {options.hours:g} h: {result}", *result.faults, sep="\n  ", flush=True)
        failed = failed or bool(result.faults)
    sys.exit(failed)


if __name__ == "__main__":
    main()
