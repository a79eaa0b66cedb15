"""Tracked arrivals, departures and passes against the simulator's own record."""

import argparse

from tests.traffic.accuracy import run


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--faults", choices=["without", "with", "both"], default="both")
    parser.add_argument("--random", action="store_true", help="trains at random, not by timetable")
    options = parser.parse_args()
    for faults, target in ((False, 0.999), (True, 0.99)):
        if options.faults != ("without" if faults else "with"):
            for seed in options.seeds:
                score = run(options.hours, seed, faults=faults, timetabled=not options.random)
                for line in (*score.missed, *score.invented, *score.phantoms):
                    print(" ", line)
                print(
                    f"seed {seed}, {score.faults} circuit faults, {score.losses} link losses: "
                    f"{score.matched} matched, {len(score.missed)} missed, "
                    f"{len(score.invented)} invented; {score.share:.2%} (target {target:.1%}); "
                    f"{len(score.phantoms)} phantom trains, {score.brief_halts} brief halts"
                )


if __name__ == "__main__":
    main()
