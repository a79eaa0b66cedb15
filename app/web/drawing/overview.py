"""The whole section on one screen: stations in rows, joined by their lines."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count, pairwise
from math import sqrt

from markupsafe import Markup

from app.railway.model import ProjectModel
from app.railway.project import LineEnd
from app.web.drawing.geometry import Box
from app.web.drawing.markup import path, tag, view_box
from app.web.drawing.panel import Panel
from app.web.drawing.rails import JOINT_GAP

_ASPECT = 2.1
"""Of the room that a wide screen leaves between its bars."""
_MIN_WIDTH = 110.0
_GAP, _MAX_GAP = 0.6, 14.0
_HEADING, _ROW_GAP = 4.0, 4.0

Row = list[Panel]
Joins = dict[LineEnd, LineEnd]
"""The lines drawn unbroken, from the left station's end to the right one's."""


def section_overview(
    project: ProjectModel, language: str, stations: Iterable[str] | None = None
) -> Markup:
    """Of these stations alone, where they are given."""
    shown = project.stations if stations is None else stations
    panels = {key: Panel(project.stations[key], language) for key in shown}
    if not panels:
        return Markup()
    rows = _rows(list(panels.values()))
    joins = _joins(project, rows)
    _sign_ends(project, panels, joins)
    width = max(sum(panel.box.width + _GAP for panel in row) for row in rows)
    top, rules = 0.0, []
    for row in rows:
        if top:
            rules.append(path("rule", (top * 1j, width + top * 1j)))
        top = _place(row, joins, width, top + _ROW_GAP / 2 + _HEADING) + _ROW_GAP / 2
    for near, far in joins.items():
        _join(panels[near.station], near.node, panels[far.station], far.node)
    frame = view_box(Box.at(complex(width, top) / 2, max(width + 1, _MIN_WIDTH), top))
    drawn = (panel.render() for panel in panels.values())
    name = project.project.name
    return tag("svg", "plan overview", *rules, *drawn, viewBox=frame, aria_label=name)


def _rows(panels: list[Panel]) -> list[Row]:
    """The rows that the project gives; then the other stations, flowed to fill a screen."""
    given: dict[int, Row] = defaultdict(list)
    for panel in panels:
        if panel.station.row is not None:
            given[panel.station.row].append(panel)
    area = sum(p.box.width * (p.box.height + _HEADING + _ROW_GAP) for p in panels)
    limit = max(sqrt(area * _ASPECT) * 1.1, _MIN_WIDTH)
    flowed: list[Row] = []
    for panel in panels:
        if panel.station.row is None:
            if not flowed or sum(p.box.width for p in (*flowed[-1], panel)) > limit:
                flowed.append([])
            flowed[-1].append(panel)
    return [*(given[number] for number in sorted(given)), *flowed]


def _joins(project: ProjectModel, rows: list[Row]) -> Joins:
    joins = {}
    for left, right in (neighbours for row in rows for neighbours in pairwise(row)):
        for node in left.boundaries:
            near = LineEnd(left.station.id, node)
            far = project.far_ends.get(near)
            next_door = far is not None and far.station == right.station.id
            if far and next_door and left.faces(node, 1) and right.faces(far.node, -1):
                joins[near] = far
    return joins


def _sign_ends(project: ProjectModel, panels: dict[str, Panel], joins: Joins) -> None:
    joined = {*joins, *joins.values()}
    numbers: dict[frozenset[LineEnd], int] = defaultdict(count(1).__next__)
    for station, panel in panels.items():
        for near in (LineEnd(station, node) for node in panel.boundaries):
            far = project.far_ends.get(near)
            if far is None or far.station not in panels:
                panel.sign_end(near.node)
            elif near not in joined:
                neighbour = panels[far.station].station.name
                panel.sign_end(near.node, neighbour, numbers[frozenset((near, far))])


def _place(row: Row, joins: Joins, width: float, top: float) -> float:
    """Spreads a row over the width, with joined lines level. Returns where it ends below."""
    spare = width - sum(panel.box.width for panel in row)
    gap = min(spare / max(len(row) - 1, 1), _MAX_GAP)
    left = (spare - gap * (len(row) - 1)) / 2
    for before, panel in zip([None, *row], row, strict=False):
        box = panel.box
        panel.offset = complex(left - box.left, _level(before, panel, joins))
        left += box.width + gap
    whole = Box.union(panel.box.moved(panel.offset) for panel in row)
    for panel in row:
        panel.offset += (top - whole.top) * 1j
        panel.add_heading(top)
    return top + whole.height


def _level(before: Panel | None, panel: Panel, joins: Joins) -> float:
    if before is None:
        return 0.0
    for node, spot in before.boundaries.items():
        if far := joins.get(LineEnd(before.station.id, node)):
            return (before.offset + spot - panel.boundaries[far.node]).imag
    return (before.offset + before.box.centre - panel.box.centre).imag


def _join(left: Panel, left_node: str, right: Panel, right_node: str) -> None:
    """Each station draws its half of the line, so that each half shows what that one reports."""
    start = left.offset + left.boundaries[left_node]
    end = right.offset + right.boundaries[right_node]
    middle = (start + end) / 2
    gap = (end - start) / abs(end - start) * JOINT_GAP
    left.run_on(left_node, (start, middle - gap))
    right.run_on(right_node, (end, middle + gap))
