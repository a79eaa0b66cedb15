"""How long a pair is without a server that commands, when the active one is lost."""

import tempfile
import time
from pathlib import Path
from statistics import median

from app.live.pair.standing import LEASE
from tests.cluster.audit import events, sender
from tests.cluster.load import STATION, Load
from tests.cluster.topology import Topology, eventually, granted

RUNS = 3
TARGET = 3.0


def strike(active, fault):
    if fault == "switch":
        granted(active, "maintainer", "/servers/switch")
    else:
        getattr(active, fault)()


def measure(topology, fault):
    """Seconds until the standby says that it is active, and until the field has a TU from it."""
    active, standby = topology.heal()
    with Load(topology):
        time.sleep(LEASE)
        began = time.time()
        strike(active, fault)
        standby.becomes("active")
        said = time.time()

        def its_own():
            return [tu for tu in events(topology, "received", began) if sender(tu) == standby.name]

        return said - began, eventually(its_own, "the standby commands")[0]["at"] - began


def main():
    print(f"Take-over, {RUNS} runs each. The lease lasts {LEASE} s and the target is {TARGET} s.")
    with tempfile.TemporaryDirectory() as folder, Topology(Path(folder)) as topology:
        granted(topology.heal()[0], "dispatcher", f"/stations/{STATION}/control")
        for fault in ("kill", "pause", "cut", "switch"):
            active, first = zip(*(measure(topology, fault) for _ in range(RUNS)), strict=True)
            print(
                f"{fault:>6}: active after {median(active):.2f} s (worst {max(active):.2f}), "
                f"{median(active) / LEASE:.2f} leases; "
                f"first TU after {median(first):.2f} s (worst {max(first):.2f})",
                "MISSED" if median(active) > TARGET else "",
                flush=True,
            )
