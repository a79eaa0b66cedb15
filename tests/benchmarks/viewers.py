"""A crowd that watches one section, with and without a viewer that has stopped reading."""

from contextlib import ExitStack, closing

from tests.benchmarks.load import StalledClient
from tests.benchmarks.rig import USUAL_RATE, Product, medians, ratios, verdict
from tests.benchmarks.servers import allow_files

STATIONS, VIEWERS = 8, 1000
CHANGES = USUAL_RATE * STATIONS
ROUNDS, SECONDS = 5, 2
MAX_RATIO = 1.2
"""Of the medians. Two rounds with nothing to tell them apart differ by about as much."""


def main() -> None:
    print(f"Viewers: {VIEWERS:,} of {STATIONS} stations, {CHANGES} changes a second", flush=True)
    allow_files(2 * VIEWERS)
    with ExitStack() as stack:
        rig = Product(stack, STATIONS)
        rig.warm_up()
        rig.connect(VIEWERS, STATIONS)
        alone, beside, passed_over = [], [], 0
        for _ in range(ROUNDS):
            alone.append(rig.measure(SECONDS, CHANGES))
            with closing(StalledClient(rig.server.port, rig.server.token, rig.stations)) as stalled:
                rig.load.play(1, 0)  # Its snapshots fill the buffers.
                beside.append(rig.measure(SECONDS, CHANGES))
                passed_over += stalled.changes_waiting() < SECONDS * CHANGES
        print(f"  {'':14}{'median':>9}{'p99, ms':>9}{'CPU, %':>9}")
        for title, rounds in (("all read", alone), ("one stalled", beside)):
            median, p99, cpu = medians(rounds)
            print(f"  {title:14}{median:9.2f}{p99:9.2f}{cpu * 100:9.1f}")
        median, p99, cpu = medians(ratios(beside, alone))
        target = f"the median's target {verdict(median, MAX_RATIO)}"
        print(f"  {'ratio':14}{median:9.2f}{p99:9.2f}{cpu:9.2f}  {target}")
        print(f"  stalled     held the server's writes up in {passed_over} of {ROUNDS} rounds")
        print(f"  peak        {rig.server.peak_mib():.0f} MiB")
        rig.finish()


if __name__ == "__main__":
    main()
