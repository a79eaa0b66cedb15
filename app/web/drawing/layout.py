"""A plan's coordinates, brought to the scale that the symbols are drawn for."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from app.railway.plan import Spot
from app.railway.track import SHAPES, Edge, Port, Step, TrackGraph
from app.web.drawing.geometry import Box, heading, length

TRACK_SPACING = 3.0
_CUTS = 40
_STRETCH = 1.35
"""Screens have height to spare, and two tracks need room between them for a row of names each."""


class Layout:
    def __init__(self, graph: TrackGraph) -> None:
        self.graph = graph
        self.edges = [edge for edge in graph.edges if not edge.hidden]
        """Those that are drawn."""
        self._scale = _scale([[complex(*spot) for spot in edge.line] for edge in self.edges])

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
    if gaps := sorted(_gaps(lines)):
        # The closer tracks decide, but not the odd pair that nearly touches.
        return TRACK_SPACING / gaps[len(gaps) // 4]
    usual = median([size for size in map(length, lines) if size > 0.01] or [TRACK_SPACING])
    return min(max(usual, TRACK_SPACING), 4 * TRACK_SPACING) / usual


def _gaps(lines: list[list[complex]]) -> Iterator[float]:
    """The distances between level tracks, on cuts across the middle of the longest of them."""
    level = [Box.around((a, b)) for line in lines for a, b in pairwise(line) if a.imag == b.imag]
    for cut in sorted(level, key=lambda piece: -piece.width)[:_CUTS]:
        x = cut.centre.real
        heights = {piece.top for piece in level if piece.left < x < piece.right}
        yield from (b - a for a, b in pairwise(sorted(heights)) if b - a > 0.01)
