"""Routes, found by walking the track from each signal."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from sys import intern
from typing import NamedTuple

from app.railway.findings import Findings
from app.railway.objects import StationObject
from app.railway.phrases import phrase
from app.railway.plan import Position, RouteKind, StoredRoute
from app.railway.track import Lie, Step, TrackGraph

MAX_PATHS = 256
"""From one signal. A ladder of crossovers would otherwise double the count at every rung."""
_MAX_STEPS = 50_000

ASPECTS = {RouteKind.TRAIN: "open", RouteKind.SHUNT: "shunt"}
"""The signal's role, and its command's action, for each kind of route."""


@dataclass(frozen=True, slots=True)
class Route:
    id: str
    kind: RouteKind
    entry: str
    """A signal's name."""
    exit: str
    """A signal's name, or the id of the node where the route ends."""
    variant: int
    """1 for the main path between the two; others follow by their number of reversed points."""
    points: Lie
    sections: tuple[str, ...]
    """Section ids, in the order that a train meets them."""
    outside: tuple[str, ...]
    """The approach and line objects that a departing train meets after them."""
    steps: tuple[Step, ...]
    command: str = ""
    """The TU that sets the whole route, where the station has one."""

    @property
    def signal(self) -> str:
        return f"signal:{self.entry}"

    @property
    def line(self) -> str | None:
        return next((item for item in self.outside if item.startswith("line:")), None)

    def hostile_to(self, other: "Route") -> bool:
        return (
            self.entry == other.entry
            or not set(self.sections).isdisjoint(other.sections)
            or any(other.points.get(point, lie) != lie for point, lie in self.points.items())
        )


class _Path(NamedTuple):
    steps: tuple[Step, ...]
    lie: Lie
    exit: str = ""


_Stop = Callable[[Step], str | None]
"""Given the step that would come next, the name of the exit if the route ends before it."""


def derive_routes(graph: TrackGraph, objects: Mapping[str, StationObject]) -> list[Route]:
    """Train routes run to the next train signal, shunting ones to any signal or the limit."""
    routes = _Numbering()
    for signal in graph.signal_ports:
        for kind in RouteKind:
            if _shows(objects.get(signal), kind):
                paths = islice(_walk(graph, signal, _stop(graph, objects, kind), {}), MAX_PATHS)
                for path in sorted(paths, key=_effort):
                    routes.add(kind, signal.removeprefix("signal:"), path)
    return routes.all


def stored_routes(
    graph: TrackGraph, table: Sequence[StoredRoute], findings: Findings
) -> list[Route]:
    """The route table's rows, each laid on the track. They may run past signals."""
    routes = _Numbering()
    for entry, row in enumerate(table):
        if path := _lay(graph, row):
            routes.add(row.kind, row.entry, path, row.command)
        else:
            message = phrase(
                "no path leads from signal {entry} to {exit} with these points",
                entry=row.entry,
                exit=row.exit,
            )
            findings.error("routes", entry, message)
    return routes.all


def _lay(graph: TrackGraph, row: StoredRoute) -> _Path | None:
    def stop(step: Step) -> str | None:
        reached = graph.signals.get(step.tail) == f"signal:{row.exit}" or step.tail.node == row.exit
        at_limit = row.kind is RouteKind.SHUNT and _limit(graph, step) == row.exit
        return row.exit if reached or at_limit else None

    lie = {f"point:{name}": position for name, position in row.points.items()}
    paths = (path for path in _walk(graph, f"signal:{row.entry}", stop, lie) if path[2] == row.exit)
    return min(islice(paths, MAX_PATHS), key=_effort, default=None)


def _shows(signal: StationObject | None, kind: RouteKind) -> bool:
    return signal is not None and signal.variety != "repeater" and signal.has(ASPECTS[kind])


def _stop(graph: TrackGraph, objects: Mapping[str, StationObject], kind: RouteKind) -> _Stop:
    def stop(step: Step) -> str | None:
        signal = objects.get(graph.signals.get(step.tail, ""))
        if signal and (_shows(signal, RouteKind.TRAIN) or _shows(signal, kind)):
            return signal.name
        return _limit(graph, step) if kind is RouteKind.SHUNT else None

    return stop


def _limit(graph: TrackGraph, step: Step) -> str | None:
    """Where `step` leaves the station, the name of the entry signal that guards it."""
    if not _outside(step):
        return None
    arriving = graph.behind(step.tail)
    guard = graph.signals.get(arriving.head) if arriving else None
    return guard.removeprefix("signal:") if guard else step.tail.node


def _walk(graph: TrackGraph, signal: str, stop: _Stop, lie: Lie) -> Iterator[_Path]:
    port = graph.signal_ports.get(signal)
    first = graph.leave(port) if port else None
    pending = [_Path((first,), lie)] if first else []
    for _ in range(_MAX_STEPS):
        if not pending:
            return
        path = pending.pop()
        ways = list(graph.onward(path.steps[-1]))
        if not ways:
            yield path._replace(exit=path.steps[-1].head.node)
        for step, needed in reversed(ways):
            if any(path.lie.get(point, at) != at for point, at in needed.items()):
                continue
            if exit_name := stop(step):
                yield _Path(path.steps, {**path.lie, **needed}, exit_name)
            elif all(step.edge is not taken.edge for taken in path.steps):
                pending.append(_Path((*path.steps, step), {**path.lie, **needed}))


def _outside(step: Step) -> bool:
    return (step.edge.detector or "").startswith(("line:", "approach:"))


def _effort(path: _Path) -> tuple[int, int]:
    return sum(position is Position.MINUS for position in path.lie.values()), len(path.steps)


class _Numbering:
    def __init__(self) -> None:
        self.all: list[Route] = []
        self._seen: Counter[str] = Counter()

    def add(self, kind: RouteKind, entry: str, path: _Path, command: str = "") -> None:
        name = f"{entry}-{path.exit}" + (":shunt" if kind is RouteKind.SHUNT else "")
        self._seen[name] += 1
        variant = self._seen[name]
        detected = [(step.edge.detector, _outside(step)) for step in path.steps]
        self.all.append(
            Route(
                name if variant == 1 else f"{name}:{variant}",
                kind,
                intern(entry),
                intern(path.exit),
                variant,
                path.lie,
                tuple(dict.fromkeys(d for d, outside in detected if d and not outside)),
                tuple(dict.fromkeys(d for d, outside in detected if d and outside)),
                path.steps,
                command,
            )
        )
