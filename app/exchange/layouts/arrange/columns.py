"""How far to the right each node lies, once the levels are known."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from app.exchange.layouts.arrange.chains import PITCH
from app.exchange.layouts.arrange.flow import Link
from app.exchange.layouts.arrange.ruler import Gap, Ruler
from app.exchange.layouts.arrange.strokes import Sketch

_CLEARANCE = 4.0
_BOUNDARY_REACH, _BUFFER_REACH = 40.0, 7.0
"""An end this near the edge of the drawing is brought out to it."""


class _Spot(NamedTuple):
    """Something on a level: a node, or a diagonal that reaches or passes it."""

    column: int
    node: int
    offset: float
    stroke: int | None


def columns(sketch: Sketch, level: list[int]) -> dict[int, float]:
    rises = {(s.node, s.way): level[s.other] - level[s.host] for s in sketch.slopes}
    rises |= {(s.far, -1): -rises[s.node, 1] for s in sketch.slopes if s.far is not None}
    widths = {link: _width(link, sketch, rises) for link in sketch.flow.links}
    rows = _rows(sketch, level)
    ties = ((link.left.node, link.right.node, width) for link, width in widths.items())
    ruler = Ruler(ties, (gap for row in rows for gap in _clearances(row, sketch)))
    # Crossovers come first: they have no level of their own on which to take up slack.
    for link in sorted(widths, key=lambda k: (k in sketch.stroke_of, ruler.x[k.left.node])):
        if link.bare and (link not in sketch.stroke_of or widths[link] == _run(link, rises)):
            ruler.require(link.right.node, link.left.node, -widths[link])
    ruler.close_up(sketch.sources)
    x = ruler.x
    left, right = min(x.values()), max(x.values())
    for row in rows:
        for spot, edge in ((row[0], left), (row[-1], right)):
            outward = (spot.node in sketch.sources) == (edge == left)
            reach = _BOUNDARY_REACH if spot.node in sketch.flow.boundaries else _BUFFER_REACH
            if spot.node in sketch.tips and outward and abs(x[spot.node] - edge) < reach:
                x[spot.node] = edge
    return {node: at - left for node, at in x.items()}


def _run(link: Link, rises: dict[tuple[int, int], int]) -> float:
    ends = zip(link.ends, (1, -1), strict=True)
    return sum(abs(rises[end.node, way]) for end, way in ends if end.branch) * PITCH


def _width(link: Link, sketch: Sketch, rises: dict[tuple[int, int], int]) -> float:
    run = _run(link, rises)
    if link not in sketch.stroke_of:
        return run / 2
    if link.bare and link.left.branch != link.right.branch:
        start, end, way = (*link.ends, 1) if link.left.branch else (*link.ends[::-1], -1)
        ahead, back = (rises[start.node, way] * rises.get((end.node, w), 0) for w in (way, -way))
        # With no level part, diagonals make one straight ladder, or the cross of a scissors.
        if back > 0 or (ahead > 0 and not back):
            return run
    return run + link.width


def _rows(sketch: Sketch, level: list[int]) -> list[list[_Spot]]:
    rows = defaultdict(list)
    for node, stroke in sketch.host.items():
        rows[level[stroke]].append(_Spot(sketch.column[node], node, 0, stroke))
    for slope in sketch.slopes:
        start, end = level[slope.host], level[slope.other]
        run = 0 if slope.node in sketch.flow.turns else slope.way * PITCH
        for row in range(min(start, end), max(start, end) + 1):
            if row != start and (row != end or slope.far is None):
                column, own = sketch.column[slope.node], slope.other if row == end else None
                rows[row].append(_Spot(column, slope.node, abs(row - start) * run, own))
    return [sorted(row, key=lambda spot: (spot.column, spot.offset)) for row in rows.values()]


def _clearances(row: list[_Spot], sketch: Sketch) -> Iterator[Gap]:
    for a, b in pairwise(row):
        if a.node != b.node and (a.stroke is None or a.stroke != b.stroke):
            tips = (a.node in sketch.tips) + (b.node in sketch.tips)
            yield a.node, b.node, a.offset - b.offset + _CLEARANCE + tips
