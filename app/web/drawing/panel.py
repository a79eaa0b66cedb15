"""One station in the overview of the section: its heading over its plan or summary."""

from urllib.parse import quote

from markupsafe import Markup

from app.railway.kinds import UNKNOWN, UNLIT
from app.railway.model import StationModel
from app.railway.phrases import N_
from app.railway.plan import NodeKind
from app.web.drawing.ends import continued, label_end
from app.web.drawing.fixtures import draw_chip
from app.web.drawing.geometry import Box, Polyline
from app.web.drawing.layout import Layout
from app.web.drawing.markup import placed, tag, text
from app.web.drawing.plan import draw_track
from app.web.drawing.rails import rail
from app.web.drawing.sheet import Sheet
from app.web.drawing.space import beside, text_size
from app.web.drawing.summary import draw_summary
from app.web.i18n import translator

_TITLE = 1.6
_MIN_WIDTH = 18.0
_MODES = {
    "dispatcher": N_("CTC"),
    "station": N_("LOC"),
    "reserve": N_("RES"),
    "offered": N_("LOC?"),
}


class Panel:
    def __init__(self, model: StationModel, language: str) -> None:
        self.station = model.station
        self.offset = 0j
        """Where its drawing's origin lies in the overview."""
        self._sheet = Sheet(model, language, text_scale=1.2)
        self._layout = Layout(model.graph)
        if model.graph.edges:
            draw_track(self._sheet, self._layout, minor_labels=False)
        else:
            draw_summary(self._sheet)
        self.boundaries = {
            node: self._layout.node(node)
            for node in self._sheet.nodes
            if model.graph.nodes[node].kind is NodeKind.BOUNDARY
        }

    @property
    def box(self) -> Box:
        """All that is drawn so far, with the width that the heading needs, in its own units."""
        box = self._sheet.bounds
        heading = max(text_size(self.station.name, _TITLE).real + 9, _MIN_WIDTH)
        return Box.at(box.centre, max(box.width, heading), box.height)

    def faces(self, node: str, side: int) -> bool:
        """Whether a line can run straight on from a boundary, to the right (1) or left (-1)."""
        if node not in self.boundaries or self._layout.outward(node).real * side < 0.9:
            return False
        farthest = max(self._layout.node(other).real * side for other in self._layout.graph.nodes)
        return farthest - self.boundaries[node].real * side < 1

    def run_on(self, node: str, line: Polyline) -> None:
        """Continues the track at a boundary along a line given in the overview's units."""
        own = [spot - self.offset for spot in line]
        detector = next(iter(self._layout.graph.detectors_at(node)), None)
        figure = self._sheet.figure(detector) if detector else self._sheet.scenery
        figure.add(rail(own), Box.around(own))
        self._sheet.nodes[node].classes += " joined"

    def sign_end(self, node: str, neighbour: str = "", number: int | None = None) -> None:
        """Says where a line leads. The same `number` stands where the overview continues it."""
        if number:
            outward, size = self._layout.outward(node), 1.7 + 1.5j
            place = beside(Box.at(self.boundaries[node], 2.3, 2.3), size, outward)
            box = self._sheet.space.nearest_free(size, [place])
            self._sheet.space.take(box)
            self._sheet.nodes[node].add(continued(box, str(number)), box)
        if words := neighbour or self._layout.graph.nodes[node].label:
            label_end(self._sheet, self._layout, node, words)

    def add_heading(self, top: float) -> None:
        """Puts the name, mode and controller above the height `top` of the overview."""
        _ = translator(self._sheet.language)
        size = text_size(self.station.name, _TITLE)
        centre = complex(self.box.centre.real, top - self.offset.imag - 2.8)
        box = Box.at(centre, size.real, size.imag)
        address = f"/dispatcher/{quote(self.station.id, safe='')}"
        link = tag("a", "", text("title", self.station.name, centre, _TITLE), href=address)
        self._sheet.scenery.add(link, box)
        slot = text("controller", "", centre + 1.7j, 0.95, data_controller="")
        self._sheet.scenery.add(slot, Box.at(centre + 1.7j, 0, 1.2))
        if mode := self._sheet.model.objects.get("mode:station"):
            words = {state: _(short) for state, short in _MODES.items()}
            chip = Box.at(beside(box, 3 + 1.4j, 1, gap=0.3), 3, 1.4)
            draw_chip(self._sheet, mode, chip, words | {UNKNOWN: "?", UNLIT: "—"})

    def render(self) -> Markup:
        # A browser still styles and lays out what is in a hidden `g`, but not in a hidden `svg`.
        drawing = tag("svg", "", self._sheet.render(), overflow="visible", role="none")
        return tag("g", "", drawing, transform=placed(self.offset), data_station=self.station.id)
