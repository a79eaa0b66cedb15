"""Draws a plan from its topology alone: level tracks from left to right, joined by diagonals."""

from collections.abc import Mapping

from app.exchange.layouts.arrange.chains import PITCH, Chain, dressed, find_chains
from app.exchange.layouts.arrange.columns import columns
from app.exchange.layouts.arrange.flow import Hand, Link, flows
from app.exchange.layouts.arrange.levels import levels
from app.exchange.layouts.arrange.strokes import Sketch
from app.railway.plan import Plan

__all__ = ["Hand", "arranged"]

_PART_GAP = 3 * PITCH


def arranged(plan: Plan, hands: Mapping[str, Hand] = {}) -> Plan:
    """Places the nodes and bends of a plan whose every port has a track. Nothing else moves.

    `hands` says to which side a point's minus leg turns, where that is known.
    """
    graph, chains = find_chains(plan)
    lines: dict[Chain, list[complex]] = {}
    top = 0.0
    for flow in flows(graph, chains, hands):
        sketch = Sketch(flow)
        level = levels(sketch)
        x = columns(sketch, level)
        drawn = {link: _line(link, sketch, x, level) for link in flow.links}
        for chain, parts in flow.parts.items():
            spots = (at for link, forward in parts for at in drawn[link][:: 1 if forward else -1])
            lines[chain] = [at + top * 1j for at in spots]
        top += max(level) * PITCH + _PART_GAP
    return dressed(plan, lines)


def _line(link: Link, sketch: Sketch, x: Mapping[int, float], level: list[int]) -> list[complex]:
    start, end = (complex(x[e.node], level[sketch.host[e.node]] * PITCH) for e in link.ends)
    if link in sketch.stroke_of:
        y = level[sketch.stroke_of[link]] * PITCH
    elif end.real - start.real > abs(end.imag - start.imag):
        # A crossover that could not be drawn in one line pauses between two levels.
        y = start.imag + (PITCH if end.imag > start.imag else -PITCH) / 2
    else:
        return [start, end]
    left = _slope(start, y, 1, turn=link.left.node in sketch.flow.turns)
    right = _slope(end, y, -1, turn=link.right.node in sketch.flow.turns)
    return [*left, *reversed(right)]


def _slope(node: complex, y: float, inward: int, *, turn: bool) -> list[complex]:
    """From a node to the level of its track: a diagonal, or the bow of a reversing curve."""
    rise = y - node.imag
    if not (turn and rise):
        return [node, node + complex(inward * abs(rise), rise)]
    corner = 1j if rise > 0 else -1j
    far = node + rise * 1j
    return [node, node - inward + corner, far - inward - corner, far]
