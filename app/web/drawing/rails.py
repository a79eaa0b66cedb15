"""Track: the rails of sections, approaches and lines, their names and direction arrows."""

import json
from collections import defaultdict
from itertools import pairwise

from markupsafe import Markup

from app.railway.plan import NodeKind
from app.railway.track import Edge, Port
from app.web.drawing.geometry import Box, Polyline, footprint, heading, length, stretch
from app.web.drawing.layout import Layout
from app.web.drawing.markup import path, placed, polygon, tag, when
from app.web.drawing.paths import paths_through
from app.web.drawing.points import Blade
from app.web.drawing.sheet import Sheet
from app.web.drawing.space import beside

JOINT_GAP = 0.14
"""On each side of an insulated joint."""
_ARROW = (-0.9 - 0.14j, 0.1 - 0.14j, 0.1 - 0.42j, 0.9, 0.1 + 0.42j, 0.1 + 0.14j, -0.9 + 0.14j)
_FRACTIONS = (0.5, 0.35, 0.65, 0.2, 0.8)


def rail(line: Polyline, *pieces: Markup, **attributes: str) -> Markup:
    """One piece of track. `pieces` stand for the rail itself where it is not drawn whole."""
    under = path("halo", line), path("casing", line)
    return tag("g", "", *under, *(pieces or [path("rail", line)]), **attributes)


def draw_rails(sheet: Sheet, layout: Layout, blades: dict[Port, Blade]) -> None:
    for edge in layout.edges:
        line = layout.line(edge)
        figure = sheet.figure(edge.detector) if edge.detector else sheet.scenery
        figure.add(_edge(layout, edge, blades), Box.around(line))
        for box in footprint(line, 0.45):
            sheet.space.take(box)
    for object_id, edges in _by_detector(layout.graph.edges).items():
        if paths := paths_through(layout.graph, edges):
            written = json.dumps(paths, ensure_ascii=False, separators=(",", ":"))
            sheet.figure(object_id).attributes["data_paths"] = written


def _edge(layout: Layout, edge: Edge, blades: dict[Port, Blade]) -> Markup:
    line = layout.line(edge)
    size, ports = length(line), (edge.start, edge.end)
    gaps = [min(JOINT_GAP, size / 4) if _insulated(layout, port.node) else 0.0 for port in ports]
    # Pieces overlap a little, or a hairline would show between them.
    start, end = (
        length(blades[port].line) - 0.03 if port in blades else gap or -0.03
        for port, gap in zip(ports, gaps, strict=True)
    )
    pieces = [path("rail", stretch(line, start, size - end))]
    for blade in (blades[port] for port in ports if port in blades):
        spots = [blade.lead_in, *blade.line]
        pieces.append(path("rail", spots, data_blade=blade.point, data_lie=blade.position))
    return rail(stretch(line, gaps[0], size - gaps[1]), *pieces, data_edge=str(edge.index))


def _insulated(layout: Layout, node: str) -> bool:
    detectors = {step.edge.detector for step in layout.leaving(node).values()}
    return layout.graph.nodes[node].kind is NodeKind.JOINT and len(detectors) > 1


def draw_arrows(sheet: Sheet, layout: Layout) -> None:
    """The direction that a line is set for, beside its outermost piece."""
    for object_id, edges in _by_detector(layout.edges).items():
        item = sheet.model.objects.get(object_id)
        if not item or not (item.has("sending") or item.has("receiving")):
            continue
        line = _outward(layout, edges)
        middle, outward = (line[0] + line[-1]) / 2, heading(line)
        shape = Box.around(_ARROW).moved(0, outward)
        places = [middle + 0.85 * side for side in (-1j, 1j, -1, 1)]
        box = sheet.space.nearest_free(complex(shape.width, shape.height), places)
        sheet.space.take(box)
        for role, way in (("sending", outward), ("receiving", -outward)):
            for token, classes in ((role, "arrow"), (f"{role}_flashing", "arrow flashing")):
                turn = placed(box.centre, way)
                arrow = polygon(classes, _ARROW, transform=turn, **when(token))
                sheet.figure(object_id).add(arrow, box)


def _outward(layout: Layout, edges: list[Edge]) -> list[complex]:
    """The segment of a line that is farthest from the station, pointing away from it."""
    nodes = layout.graph.nodes
    for edge in edges:
        for port, order in ((edge.end, 1), (edge.start, -1)):
            if nodes[port.node].kind is NodeKind.BOUNDARY:
                return layout.line(edge)[::order][-2:]
    middle = Box.around(map(layout.node, nodes)).centre
    return sorted(layout.line(edges[0])[:2], key=lambda spot: abs(spot - middle))


def label_rails(sheet: Sheet, layout: Layout, *, minor: bool) -> None:
    """Names the tracks, and with `minor` the other sections too. Comes after every symbol."""
    for object_id, edges in _by_detector(layout.edges).items():
        figure, spots = sheet.figure(object_id), _spots([layout.line(edge) for edge in edges])
        clear = sheet.targets.first_free(0.3 + 0.3j, spots)
        figure.handle = Box.at(clear.centre if clear else spots[0], 0.6, 0.6)
        is_track = "track" in figure.classes.split()
        if is_track or (minor and not object_id.startswith("line:")):
            name = object_id.partition(":")[2]
            classes, size = ("name", 0.9) if is_track else ("minor", 0.55)
            room = sheet.measure(name, size)
            places = [beside(Box.at(s, 0.5, 0.5), room, way) for s in spots for way in (-1j, 1j)]
            sheet.label(figure, classes, name, size, places)


def _spots(lines: list[list[complex]]) -> list[complex]:
    """Places on the rails, the middle of the longest level piece first."""
    segments = [segment for line in lines for segment in pairwise(line)]
    segments.sort(key=lambda ends: (ends[0].imag != ends[1].imag, -abs(ends[1] - ends[0])))
    return [a + (b - a) * fraction for a, b in segments for fraction in _FRACTIONS]


def _by_detector(among: list[Edge]) -> dict[str, list[Edge]]:
    edges = defaultdict(list)
    for edge in among:
        if edge.detector:
            edges[edge.detector].append(edge)
    return edges
