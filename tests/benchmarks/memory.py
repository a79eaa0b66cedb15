"""What each further station costs a running server: resident memory, and time at start-up.

python -m tests.benchmarks.memory [--stations 20]
"""

import argparse
import gc
import random
import re
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from multiprocessing import get_context

import psutil

from app.control.records import Book
from app.exchange.folder import station_of
from app.exchange.project import load_project
from app.link import Reading
from app.live.core import Core
from app.railway.clock import Instant
from app.railway.impulses import Bits, Inputs
from app.railway.tables import MAX_INPUTS
from tests.benchmarks.big_project import Yard, project_files
from tests.benchmarks.load import NO_FLASHING

WARM_UP = 6
"""Stations that fill the caches before the measuring begins."""
CHANGES = 300
_NUMBERED_CELL = re.compile(r"(,[^,\d\n]*)(\d(?!\.Ф))")
_NUMBERED_NAME = re.compile(r'(= "[^"\d]*)(\d)')


def with_own_names(files: dict[str, str], first: int = 1000) -> dict[str, str]:
    """Puts a number of each station's own into nearly all of its names."""
    renamed = dict(files)
    for name, text in files.items():
        if station := station_of(name):
            numbered = _NUMBERED_CELL if name.endswith(".csv") else _NUMBERED_NAME
            renamed[name] = numbered.sub(rf"\g<1>{first + int(station[1:])}\g<2>", text)
    return renamed


def run(files: dict[str, str]) -> tuple[Core, float]:
    """Starts the logic and runs trains through it. Gives the seconds that starting took."""
    began, now, ids = time.process_time(), Instant(1e9, 0.0), count()
    book = Book(lambda: str(next(ids)))
    core = Core(load_project(files), {"main": 60.0}, book, 0, lambda *_: None, now)
    took = time.process_time() - began
    assert not any(model.findings for model in core.situation.model.stations.values())
    rng = random.Random(1)
    yards = {station: Yard(rng) for station in core.stations}
    for _ in range(CHANGES):
        now = now.after(0.1)
        for station, yard in yards.items():
            yard.step()
            inputs = Inputs(Bits(yard.inputs, MAX_INPUTS), NO_FLASHING)
            core.hear("main", Reading(station, inputs, now.steady), now)
        core.tick(now, {})
    return core, took


def resident_kib() -> float:
    gc.collect()
    return psutil.Process().memory_info().rss / 1024


def measure(stations: int, own_names: bool) -> list[float]:
    few, many = (project_files(n, [1, 2], [3, 4]) for n in (WARM_UP, stations))
    if own_names:
        few, many = with_own_names(few, 9000), with_own_names(many)
    _kept = run(few)
    marks = [resident_kib()]
    core, took = run(many)
    marks.append(resident_kib())
    for model in core.situation.model.stations.values():
        assert model.routes
    marks.append(resident_kib())
    return [total / stations for total in (marks[1] - marks[0], marks[2] - marks[1], took * 1000)]


def main(stations: int = 20) -> None:
    print(f"Memory: each of {stations} further stations of {MAX_INPUTS:,} inputs", flush=True)
    for title, own_names in (("names in common", False), ("names of its own", True)):
        # In a fresh process, which has no freed memory to reuse.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            held, routes, ms = pool.submit(measure, stations, own_names).result()
        print(f"  {title:18}{held:5.0f} KiB; with routes {routes:.0f} more; starts in {ms:.0f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure what a station costs.")
    parser.add_argument("--stations", type=int, default=20)
    main(parser.parse_args().stations)
