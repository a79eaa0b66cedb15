"""One station's track diagram."""

from markupsafe import Markup

from app.railway.model import StationModel
from app.web.drawing.ends import draw_breaks, draw_ends, label_end
from app.web.drawing.fixtures import draw_fixtures, label_fixtures
from app.web.drawing.geometry import Box
from app.web.drawing.layout import Layout
from app.web.drawing.markup import tag, view_box
from app.web.drawing.points import draw_points, find_blades, label_points
from app.web.drawing.rails import draw_arrows, draw_rails, label_rails
from app.web.drawing.sheet import Sheet
from app.web.drawing.signals import draw_signals, label_signals

_MIN_WIDTH = 60.0
"""Keeps the symbols of a small station from growing huge on a wide screen."""


def station_plan(model: StationModel, language: str) -> Markup:
    """Empty for a station with no track."""
    if not model.graph.edges:
        return Markup()
    sheet, layout = Sheet(model, language), Layout(model.graph)
    draw_track(sheet, layout, minor_labels=True)
    for node in sheet.nodes:
        if words := model.graph.nodes[node].label:
            label_end(sheet, layout, node, words)
    box = sheet.bounds.grown(1.0, 1.5)
    frame = view_box(Box.at(box.centre, max(box.width, _MIN_WIDTH), box.height))
    name = model.station.name
    return tag("svg", "plan", sheet.render(), viewBox=frame, aria_label=name, data_station=model.id)


def draw_track(sheet: Sheet, layout: Layout, *, minor_labels: bool) -> None:
    """Symbols first, from the bottom layer up; then labels, those that matter most first."""
    blades = find_blades(layout)
    draw_rails(sheet, layout, blades)
    draw_points(sheet, layout, blades)
    signals = draw_signals(sheet, layout)
    draw_ends(sheet, layout)
    draw_breaks(sheet, layout)
    draw_fixtures(sheet, layout)
    draw_arrows(sheet, layout)
    label_points(sheet, layout, blades)
    label_signals(sheet, signals)
    label_fixtures(sheet, layout)
    label_rails(sheet, layout, minor=minor_labels)


def drawn_objects(model: StationModel) -> set[str]:
    """The ids of the objects on the station's plan."""
    graph = model.graph
    if not graph.edges:
        return set()
    return {
        *(edge.detector for edge in graph.edges if edge.detector),
        *(blade.point for blade in find_blades(Layout(graph)).values()),
        *graph.signal_ports,
        *(fixture.object for fixture in model.station.plan.fixtures),
    }
