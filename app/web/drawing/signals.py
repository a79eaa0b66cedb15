"""Signals: a foot, a mast and lamps, lying along the track on the right of their direction."""

from markupsafe import Markup

from app.railway.objects import StationObject
from app.web.drawing.geometry import Box
from app.web.drawing.layout import Layout
from app.web.drawing.markup import circle, path, placed, polygon, rect, tag, when
from app.web.drawing.sheet import Sheet
from app.web.drawing.space import all_round, beside
from app.web.drawing.wording import tones

_OFFSET = 0.95j
_SETBACKS = (0, 0.4, 0.8, 1.2, 1.6, 2.0)
"""A signal steps back from its joint where it would lie over a branching track."""
_RADIUS = 0.48
_SIZE = 0.85


def draw_signals(sheet: Sheet, layout: Layout) -> dict[str, tuple[Box, complex]]:
    """Returns each signal's box and heading, for `label_signals`."""
    drawn = {}
    for port, signal in layout.graph.signals.items():
        if item := sheet.model.objects.get(signal):
            heading = layout.heading(port)
            parts, shape = _symbol(item)
            feet = [layout.node(port.node) + (_OFFSET - back) * heading for back in _SETBACKS]
            clear = (at for at in feet if sheet.space.is_free(shape.moved(at, heading)))
            foot = next(clear, feet[0])
            box = shape.moved(foot, heading)
            hit = rect("hit", shape.grown(0.2, 0.12))
            symbol = tag("g", "", hit, *parts, transform=placed(foot, heading))
            sheet.symbol(sheet.figure(signal), symbol, box)
            drawn[signal] = box, heading
    return drawn


def label_signals(sheet: Sheet, drawn: dict[str, tuple[Box, complex]]) -> None:
    for signal, (box, heading) in drawn.items():
        name = signal.partition(":")[2]
        size = sheet.measure(name, _SIZE)
        way = complex(round(heading.real), round(heading.imag))
        behind = beside(box, size, -way, gap=0.2)
        places = [beside(box, size, way * 1j, gap=0.02), beside(box, size, way), behind]
        # A name squeezed between two signals could be either's.
        if sheet.targets.is_free(Box.at(behind - 0.8 * way, size.real, 0.5)):
            places.insert(0, behind)
        sheet.label(sheet.figure(signal), "name", name, _SIZE, [*places, *all_round(box, size)])


def _symbol(item: StationObject) -> tuple[list[Markup], Box]:
    """Drawn from the foot at the origin, for a train that runs to the right."""
    dwarf = item.variety == "shunt"
    radius, mast = (0.42, 0.0) if dwarf else (_RADIUS, 0.5)
    parts = [path("mast", (-0.4j, 0.4j), (0, mast))]
    if item.has("call_on"):
        parts.append(circle("lens call-on", mast + 0.32, 0.32))
        mast += 0.64
    at = mast + radius
    if item.variety == "repeater":
        parts.append(polygon("lens aspect", [at + radius * 1j**i for i in range(4)]))
    else:
        parts.append(circle("lens aspect", at, radius))
    # Each aspect has a shape of its own, for those who cannot tell it by colour.
    chevron = (at - 0.12 - 0.24j, at + 0.16, at - 0.12 + 0.24j)
    parts += [
        path("cue", chevron, **when("open")),
        path("cue", (at - 0.22, at + 0.22), **when("shunt")),
    ]
    cross = [(at - arm, at + arm) for arm in (0.5 + 0.5j, 0.5 - 0.5j)]
    parts += [path("failed flashing", *cross, **when(role)) for role in tones(item)]
    return parts, Box(0, -0.52, at + radius, 0.52)
