"""Nodes where routes end without a signal: boundaries, buffer stops and station limits."""

from markupsafe import Markup

from app.railway.plan import NodeKind
from app.web.drawing.geometry import Box
from app.web.drawing.layout import Layout
from app.web.drawing.markup import path, placed, polygon, rect, tag, text
from app.web.drawing.sheet import Figure, Sheet
from app.web.drawing.space import beside, text_size

_SIZE = 0.8
_LETTERS = "ABCDEFGHJKLMNPRSTUVWXYZ"
_BUFFER = path("stop", (0.4 - 0.55j, -0.55j, 0.55j, 0.4 + 0.55j))
_BOUNDARY = polygon("gate", (0.15 - 0.45j, 0.95, 0.15 + 0.45j))
_END = Box(-0.2, -0.7, 1.1, 0.7)
_LIMIT = Box.at(0, 0.9, 1.2)


def draw_ends(sheet: Sheet, layout: Layout) -> None:
    graph = layout.graph
    exits = {route.exit for route in sheet.model.routes.values()}
    for node in graph.nodes.values():
        if node.kind in (NodeKind.BOUNDARY, NodeKind.BUFFER):
            mark = _BUFFER if node.kind is NodeKind.BUFFER else _BOUNDARY
            shape, heading = _END, layout.outward(node.id)
        elif node.id in exits and f"signal:{node.id}" not in graph.signal_ports:
            mark, shape, heading = path("limit", (-0.45j, 0.45j)), _LIMIT, 1
        else:
            continue
        at = layout.node(node.id)
        figure = sheet.nodes[node.id] = Figure(node.kind, node.id, {"data_node": node.id})
        symbol = tag("g", "", rect("hit", shape), mark, transform=placed(at, heading))
        sheet.symbol(figure, symbol, shape.moved(at, heading))


def draw_breaks(sheet: Sheet, layout: Layout) -> None:
    """The same letter stands at both ends of a hidden track."""
    hidden = sorted(
        (e for e in layout.graph.edges if e.hidden), key=lambda e: min(s[::-1] for s in e.line)
    )
    for number, edge in enumerate(hidden):
        lap, letter = divmod(number, len(_LETTERS))
        words = f"{_LETTERS[letter]}{lap or ''}"
        size = text_size(words, 0.95) + 0.9 + 0.3j
        for port in (edge.start, edge.end):
            inward = layout.graph.behind(port)
            way = -layout.heading(inward.head) if inward else 1
            place = beside(Box.at(layout.node(port.node), 0.5, 0.5), size, way)
            box = sheet.space.nearest_free(size, [place])
            sheet.space.take(box)
            sheet.scenery.add(continued(box, words), box)


def continued(box: Box, words: str) -> Markup:
    return tag("g", "continued", rect("", box), text("", words, box.centre, 0.95))


def label_end(sheet: Sheet, layout: Layout, node: str, words: str) -> None:
    """Says where a line leads, keeping within the station's width if it can."""
    box = _END.moved(layout.node(node), layout.outward(node))
    size = sheet.measure(words, _SIZE)
    inward = -layout.outward(node).real * (size.real - box.width) / 2
    places = [beside(box, size, way, gap) + inward for gap in (0.05, 0.7, 1.4) for way in (1j, -1j)]
    sheet.label(sheet.nodes[node], "remark", words, _SIZE, places)
