"""Whole days of simulated traffic with no fault, which must raise no alarm.

python -m tests.benchmarks.quiet_day [--seeds 1 2 3] [--hours 24]
"""

import argparse
import sys

from tests.monitoring.rig import START
from tests.monitoring.simulated import Simulated


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--hours", type=int, default=24)
    options = parser.parse_args()
    raised = 0
    for seed in options.seeds:
        rig = Simulated(seed)
        rig.wait(options.hours * 3600)
        alarms = rig.alarms.open()
        raised += len(alarms)
        trains = max(movement.train for movement in rig.field.record.movements)
        print(
            f"seed {seed}: {trains} trains in {options.hours} h, {len(alarms)} alarms", flush=True
        )
        for alarm in alarms:
            print(f"  {alarm.at - START.wall:.0f} s, {alarm.station}: {alarm.text.say()}")
    sys.exit(bool(raised))


if __name__ == "__main__":
    main()
