"""A pair with the largest stations under load, whose active server is killed again and again.

python -m tests.benchmarks.large_takeover [--stations 50]
"""

import argparse
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from operator import attrgetter
from pathlib import Path
from statistics import median

from app.control.access import Role
from app.storage.store import Store
from tests.benchmarks.big_project import project_files, station_id
from tests.benchmarks.load import Load
from tests.benchmarks.rig import TRAINS_FOUND_IN, USUAL_RATE, archived_changes, verdict
from tests.benchmarks.servers import free_udp_ports, udp_socket
from tests.benchmarks.takeover import RUNS, TARGET
from tests.cluster.topology import HOSTS, Node, eventually
from tests.services import Cable, PrivatePostgres
from tests.web.server import PASSWORD

BEFORE, AFTER = 3, 7
"""Seconds of load on each side of the fault."""


class Pair:
    def __init__(self, stack: ExitStack, stations: int) -> None:
        enter = stack.enter_context
        folder = Path(enter(tempfile.TemporaryDirectory()))
        self.database = enter(PrivatePostgres()).new_database()
        listen, gateways = free_udp_ports(), [enter(udp_socket()) for _ in range(2)]
        files = project_files(stations, listen, [each.getsockname()[1] for each in gateways])
        with closing(Store(self.database)) as store:
            store.versions.publish(files, "bench", time.time())
            user = store.users.add("bench", PASSWORD, [Role.VIEWER], None)
            token = store.sessions.open(user, time.time(), "")
        self.nodes, feeds = [], []
        for name, host in HOSTS.items():
            cable = enter(Cable(self.database))
            node = Node(folder, name, cable, None, "--pair", f"--listen-host={host}")
            node.tokens = {"viewer": token}
            enter(node.client)
            stack.callback(node.kill)
            self.nodes.append(node)
            feeds += zip(gateways, [(host, port) for port in listen], strict=True)
        self.load = Load(stack, stations, feeds, attrgetter("name"))
        self._rate = USUAL_RATE * stations

    def heal(self) -> list[Node]:
        """The active server and the standby, once both have heard every station."""
        for node in self.nodes:
            node.start()
            node.becomes("active", "standby")
        eventually(self._greet, "both servers hear every station")
        return sorted(self.nodes, key=lambda node: node.health().get("part") != "active")

    def play(self, seconds: int) -> None:
        self.load.play(seconds, self._rate)
        self.load.latencies()

    def _greet(self) -> bool:
        self.load.play(1, 0)
        return all(item["fresh"] for node in self.nodes for item in _items(node, "/stations"))


def _items(node: Node, path: str) -> list[dict]:
    return node.ask("viewer", "GET", path).json()["items"]


def measure(pair: Pair) -> tuple[float, int, int]:
    """The seconds that it took, the trains before, and how many of those are still followed."""
    active, standby = pair.heal()
    with ThreadPoolExecutor(1) as pool:
        playing = pool.submit(pair.play, BEFORE + AFTER)
        before = {train["id"] for train in _items(active, "/trains")}
        time.sleep(BEFORE)
        began = time.monotonic()
        active.kill()
        standby.becomes("active")
        took = time.monotonic() - began
        playing.result()
    kept = {train["id"] for train in _items(standby, "/trains") if train["sure"]}
    return took, len(before), len(before & kept)


def main(stations: int = 50) -> None:
    print(f"Take-over with {stations} stations, {USUAL_RATE * stations:,} changes a second")
    with ExitStack() as stack:
        pair = Pair(stack, stations)
        pair.heal()
        pair.play(TRAINS_FOUND_IN)
        took, before, kept = zip(*(measure(pair) for _ in range(RUNS)), strict=True)
        times = f"{median(took):.2f} s (worst {max(took):.2f})"
        print(f"  active in   {times}; target {verdict(median(took), TARGET)}")
        print(f"  trains      {sum(kept):,} of {sum(before):,} go on under the same id")
        for node in reversed(pair.heal()):
            node.stop()
        archived = archived_changes(pair.database, map(station_id, range(stations)))
        print(f"  archive     holds {archived:,} of {pair.load.changes:,} changes", flush=True)
        if archived != pair.load.changes:
            raise SystemExit("MISSED: the archive differs from the field.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure a take-over with many stations.")
    parser.add_argument("--stations", default=50, type=int, choices=range(1, 501), metavar="N")
    main(parser.parse_args().stations)
