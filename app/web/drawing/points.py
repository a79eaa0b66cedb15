"""Points. The first stretch of each leg is a blade, drawn only while it is detected."""

from collections import defaultdict
from typing import NamedTuple

from app.railway.plan import Node, Position
from app.railway.track import SHAPES, Port, points_of
from app.web.drawing.geometry import Box, heading, length, stretch, unit
from app.web.drawing.layout import Layout
from app.web.drawing.markup import circle, path
from app.web.drawing.sheet import Sheet
from app.web.drawing.space import all_round, beside

_SIZE = 0.8


class Blade(NamedTuple):
    point: str
    position: Position
    line: list[complex]
    """From the node along the leg."""
    lead_in: complex
    """A spot just before the node, so that the corner is drawn whole."""


def find_blades(layout: Layout) -> dict[Port, Blade]:
    blades = {}
    for node in layout.graph.nodes.values():
        lines = {name: layout.travel(step) for name, step in layout.leaving(node.id).items()}
        for machine, point in enumerate(points_of(node)):
            legs = _legs(node, machine)
            if not legs.keys() <= lines.keys():
                continue
            one, other = (heading(lines[name]) for name in legs)
            # Legs that part at a fine angle need a longer break for it to be seen.
            reach = min(max(1.1, 0.7 / max(abs(one - other), 0.01)), 3.0)
            for name, position in legs.items():
                line = stretch(lines[name], 0, min(reach, length(lines[name]) / 2))
                back = heading(lines["toe"]) if "toe" in lines else -heading(line) / 2
                blades[Port(node.id, name)] = Blade(point, position, line, line[0] + 0.2 * back)
    return blades


def _legs(node: Node, machine: int) -> dict[str, Position]:
    """The ports that only one position of this machine leads to."""
    positions: dict[str, set[Position]] = defaultdict(set)
    for one, other, lie in SHAPES[node.kind].passages:
        positions[one].add(lie[machine])
        positions[other].add(lie[machine])
    return {name: found.pop() for name, found in positions.items() if len(found) == 1}


def draw_points(sheet: Sheet, layout: Layout, blades: dict[Port, Blade]) -> None:
    for (node, point), legs in _by_machine(blades).items():
        figure, centre, radius = sheet.figure(point), layout.node(node), 0.8
        if len(points_of(layout.graph.nodes[node])) > 1:
            centre, radius = centre + 0.7 * unit(sum(heading(leg) for leg in legs)), 0.65
        target = Box.at(centre, 2 * radius, 2 * radius)
        figure.add(circle("hit", centre, radius), target)
        figure.add(path("doubt", *legs), Box.around(spot for leg in legs for spot in leg))
        figure.handle = Box.at(centre, 0.8, 0.8)
        sheet.targets.take(target)


def label_points(sheet: Sheet, layout: Layout, blades: dict[Port, Blade]) -> None:
    for (node, point), legs in _by_machine(blades).items():
        name = point.partition(":")[2]
        words = node if node in name.split("/") else name
        size, box = sheet.measure(words, _SIZE), Box.at(layout.node(node), 0.5, 0.5)
        spread = sum(heading(leg) for leg in legs)
        clear_side = beside(box, size, -1j if spread.imag > 0 else 1j)
        nudge = 0.5 if spread.real > 0 else -0.5
        places = [clear_side, clear_side + nudge, clear_side - nudge, *all_round(box, size)]
        if len(points_of(layout.graph.nodes[node])) > 1:
            # Each machine of a double slip is named between its own legs.
            places[:0] = [box.centre + unit(spread) * reach for reach in (1.3, 1.8)]
        sheet.label(sheet.figure(point), "number", words, _SIZE, places)


def _by_machine(blades: dict[Port, Blade]) -> dict[tuple[str, str], list[list[complex]]]:
    legs = defaultdict(list)
    for port, blade in blades.items():
        legs[port.node, blade.point].append(blade.line)
    return legs
