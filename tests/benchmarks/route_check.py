"""Checking a route, and listing the exits from a signal, on a station of 200 points.

python -m tests.benchmarks.route_check
"""

import statistics
import time
from functools import partial
from itertools import count

from app.control.desk import Desk
from app.control.records import Book
from app.control.route_choice import choose, ways_from
from app.control.situation import Situation
from app.railway.model import ProjectModel
from app.railway.project import Project
from tests.railway.stations import laid_out, plan, showing

TRACKS, THROATS, RUNGS = 6, 4, 5
TARGET = 50.0
"""Milliseconds: a tenth of the time in which a key must be answered."""


def generate():
    """Six parallel tracks through four throats, each of 25 crossovers, with signals before each.

    Crossovers in both directions give hundreds of variants from a signal: a hard case.
    """
    nodes, tracks, signals, points = [], [], [], count(1)
    ends = [f"W{track}" for track in range(TRACKS)]
    nodes += [f"{end}=boundary" for end in ends]

    def extend(track, enter, leave, section):
        tracks.append(f"{ends[track]} {enter} {section}")
        ends[track] = leave

    for throat in range(THROATS):
        for track in range(TRACKS):
            name = f"Н{throat}{track}"
            nodes.append(name)
            signals.append(f"{name}>{name}")
            extend(track, name, name, f"{name}П")
        for rung in range(RUNGS):
            for upper in range(TRACKS - 1):
                a, b = next(points), next(points)
                leaving, joining = (upper + 1, upper) if rung % 2 else (upper, upper + 1)
                nodes += [f"{a}=point", f"{b}=point"]
                extend(leaving, f"{a}:toe", f"{a}:plus", f"{a}С")
                extend(joining, f"{b}:plus", f"{b}:toe", f"{b}С")
                tracks.append(f"{a}:minus {b}:minus {a}С")
    for track in range(TRACKS):
        nodes.append(f"E{track}=boundary")
        extend(track, f"E{track}", "", f"E{track}П")
    numbers = range(1, next(points))
    commands = [f"{n}.{suffix}" for n in numbers for suffix in ("пу", "му")]
    commands += [f"{signal.partition('>')[0]}.С" for signal in signals]
    drawing = plan(" ".join(nodes), ",".join(tracks), " ".join(signals))
    return laid_out(drawing, tu=" ".join(commands)).station, [f"{n}.пк" for n in numbers]


def milliseconds(work):
    started = time.process_time()
    work()
    return (time.process_time() - started) * 1000


def main():
    station, on = generate()
    project = ProjectModel(Project("Large", "UTC", {}, (station,)))
    model = project.stations[station.id]
    desk = Desk(Situation(project, {model.id: showing(model, " ".join(on))}, Book(str)))

    def check(entry, exit_):
        # With the station clear, every veto runs to its end.
        assert desk.routes.obstacle(model.id, choose(model, entry, exit_, None, 1)) is None

    def list_exits(entry):
        survey = desk.routes.survey(model.id)
        return [survey.obstacle(way) for way in ways_from(model, entry)]

    entries = list(dict.fromkeys(route.entry for route in model.routes.values()))
    ways = {entry: ways_from(model, entry) for entry in entries}
    cases = {
        "choose and check a route": [partial(check, e, ways[e][0][-1].exit) for e in entries],
        "the same, a through pass": [
            partial(check, e, ways[e][-1][-1].exit) for e in entries if len(ways[e][-1]) > 1
        ],
        "list the exits from a signal": [partial(list_exits, entry) for entry in entries],
    }
    most = max(map(len, ways.values()))
    print(f"{len(on)} points, {len(model.routes)} routes, up to {most} ways from a signal")
    for name, works in cases.items():
        times = [min(milliseconds(work) for _ in range(3)) for work in works]
        verdict = "met" if max(times) < TARGET else "MISSED"
        print(
            f"{name}: median {statistics.median(times):.1f} ms, worst signal {max(times):.1f} ms"
            f" of processor time; target {TARGET:.0f} ms {verdict}"
        )


if __name__ == "__main__":
    main()
