"""The processor time of a day of the demo's timetable, through the real codec and `Core`.

python -m tests.benchmarks.simulated_day [--hours 24] [--seeds 1]
"""

import argparse
import time

from backends.simulator import Move
from tests.backends.simulator.bench import demo
from tests.control.rig import Rig

TARGET = 60.0
EVERY_REPEAT_FOR = 0.5
"""Hours. With every repeat on the wire, a part of the day stands for the whole."""


def measure(hours, seed, *, brisk):
    """Seconds of processor time for a day, the trains that left, and the longest stand."""
    rig = Rig(demo(), seed=seed, traffic=True, timetabled=True, brisk=brisk)
    left, longest, began = 0, 0.0, time.process_time()
    for _ in range(round(hours * 60)):
        rig.wait(60)
        longest = max([longest, *(train.stood for train in rig.field.trains)])
        left += sum(movement.move is Move.LEFT for movement in rig.field.record.movements)
        rig.field.record.movements.clear()
    return (time.process_time() - began) * 24 / hours, left, longest


def main(hours=24.0, seeds=1):
    print(f"A simulated day of the demo, from {hours:g} h; the target is {TARGET:g} s")
    for seed in range(1, seeds + 1):
        spent, left, longest = measure(hours, seed, brisk=True)
        took = f"{spent:.0f} s" + " MISSED" * (spent > TARGET)
        print(f"  seed {seed}: {took}; {left} trains left; longest stand {longest:.0f} s")
    spent, _, _ = measure(EVERY_REPEAT_FOR, 1, brisk=False)
    print(f"  with every repeat on the wire, from {EVERY_REPEAT_FOR:g} h: {spent:.0f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=24.0)
    parser.add_argument("--seeds", type=int, default=1)
    main(**vars(parser.parse_args()))
