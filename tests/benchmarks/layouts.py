"""Importing a layout and deriving its routes, at one size and at ten times that.

python -m tests.benchmarks.layouts
"""

import json
import time
from functools import partial

from app.exchange.project import load_project
from app.railway.routes import derive_routes
from tests.exchange.layouts.ts2_files import SAMPLES, imported, loops

GRETZ = SAMPLES / "gretz-armainvilliers.json"
TIMES = 10
TARGET = 1.5
"""The most that time may grow by, over the growth of the result."""
_LINKS = ("previousTiId", "nextTiId", "reverseTiId", "conflictTiId", "pairedTiId")


def copies(source, count):
    """The layout several times over, side by side, each copy with its own ids and names."""
    xs = [item["x"] for item in source["trackItems"].values()]
    items, routes = {}, {}
    for copy in range(count):
        shift = copy * (max(xs) - min(xs) + 200)
        for key, item in source["trackItems"].items():
            moved = ("x",) if item["__type__"] == "PointsItem" else ("x", "xf")
            items[f"{key}c{copy}"] = {
                **item,
                **{link: f"{item[link]}c{copy}" for link in (*_LINKS, "name") if item.get(link)},
                **{axis: item[axis] + shift for axis in moved if axis in item},
            }
        for key, route in source["routes"].items():
            routes[f"{key}c{copy}"] = {
                **{end: f"{route[end]}c{copy}" for end in ("beginSignal", "endSignal")},
                "directions": {f"{p}c{copy}": lie for p, lie in route["directions"].items()},
            }
    return json.dumps({"trackItems": items, "routes": routes}).encode()


def timed(work):
    """The least processor time of three runs, and the result."""
    times = []
    for _ in range(3):
        started = time.process_time()
        result = work()
        times.append(time.process_time() - started)
    return min(times), result


def measure(data):
    importing, made = timed(partial(imported, data))
    model = load_project(made.files).stations["a"]
    deriving, routes = timed(partial(derive_routes, model.graph, model.objects))
    return {"import": (importing, len(model.graph.edges)), "derive routes": (deriving, len(routes))}


def main():
    source = json.loads(GRETZ.read_bytes()) if GRETZ.exists() else loops(25)
    print("Gretz-Armainvilliers" if GRETZ.exists() else "25 passing loops, for want of Gretz")
    small, large = (measure(copies(source, count)) for count in (1, TIMES))
    for name, (seconds, size) in small.items():
        slower, larger = large[name][0] / seconds, large[name][1] / size
        verdict = "met" if slower / larger <= TARGET else "MISSED"
        print(
            f"{name}: {seconds * 1000:.0f} ms; {larger:.1f} times the result takes {slower:.1f}"
            f" times as long; target {TARGET * larger:.0f} {verdict}"
        )


if __name__ == "__main__":
    main()
