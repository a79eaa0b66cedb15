"""A plan's coordinates, brought to the scale that the symbols are drawn for."""

from collections import defaultdict
from itertools import pairwise
from statistics import median, median_low

from app.railway.plan import Spot
from app.railway.track import SHAPES, Edge, Port, Step, TrackGraph
from app.web.drawing.geometry import heading, length

TRACK_SPACING = 3.0
_STRETCH = 1.35
"""Screens have height to spare, and two tracks need room between them for a row of names each."""


class Layout:
    def __init__(self, graph: TrackGraph) -> None:
        self.graph = graph
        self._scale = _scale([[complex(*spot) for spot in edge.line] for edge in graph.edges])

    def spot(self, spot: Spot) -> complex:
        return complex(spot[0], spot[1] * _STRETCH) * self._scale

    def node(self, node: str) -> complex:
        return self.spot(self.graph.nodes[node].at)

    def line(self, edge: Edge) -> list[complex]:
        return [self.spot(spot) for spot in edge.line]

    def travel(self, step: Step) -> list[complex]:
        return self.line(step.edge)[:: 1 if step.forward else -1]

    def leaving(self, node: str) -> dict[str, Step]:
        """Each of a node's ports that has a track."""
        names = SHAPES[self.graph.nodes[node].kind].ports
        return {name: step for name in names if (step := self.graph.leave(Port(node, name)))}

    def heading(self, port: Port) -> complex:
        step = self.graph.leave(port)
        return heading(self.travel(step)) if step else 1

    def outward(self, end: str) -> complex:
        """The direction in which the track runs into a boundary or a buffer stop."""
        return -self.heading(Port(end, "end"))


def _scale(lines: list[list[complex]]) -> float:
    levels: dict[float, list[tuple[float, float]]] = defaultdict(list)
    for line in lines:
        for a, b in pairwise(line):
            if a.imag == b.imag:
                levels[round(a.imag, 2)].append((min(a.real, b.real), max(a.real, b.real)))
    gaps = [
        lower - upper
        for upper, lower in pairwise(sorted(levels))
        if any(a < d and c < b for a, b in levels[upper] for c, d in levels[lower])
    ]
    if gaps:
        return TRACK_SPACING / median_low(gaps)
    usual = median([size for size in map(length, lines) if size > 0.01] or [TRACK_SPACING])
    return min(max(usual, TRACK_SPACING), 4 * TRACK_SPACING) / usual
