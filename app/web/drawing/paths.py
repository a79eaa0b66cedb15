"""The ways through a section, from which the browser lights only the one that the points give."""

from collections.abc import Iterator, Sequence

from app.railway.track import Edge, Lie, Step, TrackGraph

_MAX_STEPS = 2000

Path = tuple[list[int], Lie]


def paths_through(graph: TrackGraph, edges: Sequence[Edge]) -> list[Path]:
    """Empty where no point matters, or there are too many ways: then the whole section lights."""
    pending: list[tuple[list[Step], Lie]] = [([step], lie) for step, lie in _entries(graph, edges)]
    found: dict[tuple[frozenset[int], frozenset[object]], Path] = {}
    for _ in range(_MAX_STEPS):
        if not pending:
            return list(found.values()) if any(lie for _, lie in found.values()) else []
        steps, lie = pending.pop()
        indices = [step.edge.index for step in steps]
        for step, needed in _ways(graph, steps[-1]):
            if any(lie.get(point, position) != position for point, position in needed.items()):
                continue
            both = {**lie, **needed}
            if step is None:
                found[frozenset(indices), frozenset(both.items())] = sorted(indices), both
            elif step.edge.index not in indices:
                pending.append(([*steps, step], both))
    return []


def _entries(graph: TrackGraph, edges: Sequence[Edge]) -> Iterator[tuple[Step, Lie]]:
    for edge in edges:
        for step in (Step(edge, True), Step(edge, False)):
            yield from ((step, lie) for back, lie in _ways(graph, step.reversed()) if back is None)


def _ways(graph: TrackGraph, step: Step) -> list[tuple[Step | None, Lie]]:
    """Every way on, with None for one that leaves the section or ends."""
    own = step.edge.detector
    ways = [(way if way.edge.detector == own else None, lie) for way, lie in graph.onward(step)]
    return ways or [(None, {})]
