"""Collects the parts of one station's drawing, so that each object ends up as one group."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from app.railway.model import StationModel
from app.web.drawing.geometry import Box
from app.web.drawing.markup import live, pair, rect, tag, text
from app.web.drawing.space import Space, all_round, text_size
from app.web.drawing.wording import object_title

_BADGE = 1.2 + 1.1j
_NOWHERE = Box(0, 0, 0, 0)


@dataclass(slots=True)
class Figure:
    """Something that can be clicked: an object, or a node where routes end."""

    classes: str
    title: str
    attributes: dict[str, str]
    parts: list[Markup] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    handle: Box = _NOWHERE
    """A part of it whose middle a click is sure to reach."""

    def add(self, part: Markup, box: Box) -> None:
        self.parts.append(part)
        self.boxes.append(box)


class Sheet:
    def __init__(self, model: StationModel, language: str, text_scale: float = 1.0) -> None:
        self.model = model
        self.language = language
        self.text_scale = text_scale
        self.scenery = Figure("scenery", "", {})
        self.objects: dict[str, Figure] = {}
        self.nodes: dict[str, Figure] = {}
        self.space = Space()
        self.targets = Space()
        """The click targets that lie over the rails."""

    def figure(self, object_id: str) -> Figure:
        if object_id not in self.objects:
            item = self.model.objects.get(object_id)
            classes = f"{item.kind} {item.variety}".strip() if item else ""
            title = object_title(item, self.language) if item else object_id
            self.objects[object_id] = Figure(classes, title, live(object_id))
        return self.objects[object_id]

    def symbol(self, figure: Figure, part: Markup, box: Box) -> None:
        """Adds a part that is clicked in its middle and that labels keep off."""
        figure.add(part, box)
        figure.handle = box
        self.space.take(box)
        self.targets.take(box)

    def measure(self, words: str, size: float) -> complex:
        return text_size(words, size * self.text_scale)

    def label(
        self, figure: Figure, classes: str, words: str, size: float, centres: Sequence[complex]
    ) -> None:
        """Writes at the first free place. A `minor` label is dropped if there is none."""
        find = self.space.first_free if classes == "minor" else self.space.nearest_free
        if box := find(self.measure(words, size), centres):
            self.space.take(box)
            figure.add(text(classes, words, box.centre, size * self.text_scale), box)

    @property
    def bounds(self) -> Box:
        figures = (self.scenery, *self.objects.values(), *self.nodes.values())
        return Box.union([box for figure in figures for box in figure.boxes] or [_NOWHERE])

    def render(self) -> Markup:
        figures = (*self.objects.values(), *self.nodes.values())
        scenery = tag("g", self.scenery.classes, *self.scenery.parts)
        return Markup().join([scenery, *map(self._group, figures), tag("g", "badges")])

    def _group(self, figure: Figure) -> Markup:
        # The middle of a branching section is often another object. An unseen frame centres the
        # group on its handle, where whatever aims at an element's middle will hit it.
        corners = Box.union(figure.boxes).grown(0.8, 0.8).corners
        frame = Box.around([*corners, *(2 * figure.handle.centre - corner for corner in corners)])
        # A badge that strayed would seem to be a neighbour's, so it would rather cover a label.
        places = all_round(figure.handle, _BADGE)
        free = self.space.first_free(_BADGE, places)
        return tag(
            "g",
            figure.classes,
            tag("title", "", figure.title),
            rect("frame", frame),
            *figure.parts,
            data_badge_at=pair(free.centre if free else places[0]),
            **figure.attributes,
        )
