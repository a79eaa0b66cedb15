"""What stands beside the track: crossings, detectors, platforms, lamps and free text."""

from collections.abc import Mapping

from markupsafe import Markup

from app.railway.kinds import UNKNOWN
from app.railway.objects import StationObject
from app.web.drawing.geometry import Box
from app.web.drawing.layout import Layout
from app.web.drawing.markup import path, placed, polygon, rect, tag, text, when
from app.web.drawing.sheet import Sheet
from app.web.drawing.space import all_round, text_size
from app.web.drawing.wording import tones
from app.web.i18n import translator

_SIZE = 0.6
_CHIP_SIZE = 0.85
_POINT_SIGNS = {"plus": "+", "minus": "−", "lost": "!", "conflict": "±", UNKNOWN: "?"}


def draw_fixtures(sheet: Sheet, layout: Layout) -> None:
    plan = sheet.model.station.plan
    for platform in plan.platforms:
        box = Box.around((layout.spot(platform.start), layout.spot(platform.end)))
        box = Box.at(box.centre, max(box.width, 0.5), max(box.height, 0.5))
        sheet.scenery.parts.insert(0, rect("platform", box))
        sheet.scenery.boxes.append(box)
        sheet.space.take(box)
    for fixture in plan.fixtures:
        item, at = sheet.model.objects.get(fixture.object), layout.spot(fixture.at)
        if item and item.kind in _SYMBOLS:
            parts, shape = _SYMBOLS[item.kind]
            ring = rect("trouble flashing", shape)
            faults = [tag("g", tone, ring, **when(role)) for role, tone in tones(item).items()]
            symbol = tag("g", "", rect("hit", shape), *parts, *faults, transform=placed(at))
            sheet.symbol(sheet.figure(item.id), symbol, shape.moved(at))
        elif item:
            draw_chip(sheet, item, sheet.space.nearest_free(chip_size(item), [at]))


def label_fixtures(sheet: Sheet, layout: Layout) -> None:
    _ = translator(sheet.language)
    plan = sheet.model.station.plan
    for fixture in plan.fixtures:
        item = sheet.model.objects.get(fixture.object)
        if item and item.kind in _SYMBOLS:
            box = _SYMBOLS[item.kind][1].moved(layout.spot(fixture.at))
            words = _("Derail.") if item.kind == "detector" else item.name
            places = all_round(box, sheet.measure(words, _SIZE))
            sheet.label(sheet.figure(item.id), "remark", words, _SIZE, places)
    for label in plan.labels:
        sheet.label(sheet.scenery, "remark", label.text, 0.85, [layout.spot(label.at)])


def chip_size(item: StationObject) -> complex:
    return text_size(item.name + "++" * (item.kind == "point"), _CHIP_SIZE) + 0.5 + 0.4j


def draw_chip(
    sheet: Sheet, item: StationObject, box: Box, words: Mapping[str, str] | None = None
) -> None:
    """A plate coloured by state. It bears the object's name, or `words` for each state."""
    if item.kind == "point":
        words = {state: f"{item.name} {sign}" for state, sign in _POINT_SIGNS.items()}
    captions = [text("", w, box.centre, _CHIP_SIZE, **when(s)) for s, w in (words or {}).items()]
    parts = captions or [text("", item.name, box.centre, _CHIP_SIZE)]
    classes = f"chip {tones(item).get('on', '')}".strip()
    chip = tag("g", classes, rect("hit", box.grown(0.1, 0.1)), rect("plate", box), *parts)
    sheet.symbol(sheet.figure(item.id), chip, box)


def _road(half_width: float, reach: float) -> tuple[list[Markup], Box]:
    kerbs = [
        (complex(x, 0.4 * y), complex(x, (reach - 0.3) * y), complex(1.6 * x, reach * y))
        for x in (-half_width, half_width)
        for y in (-1, 1)
    ]
    barriers = [(y - 1.6 * half_width, y + 1.6 * half_width) for y in (-0.75j, 0.75j)]
    parts = [path("road", *kerbs), path("barrier", *barriers)]
    return parts, Box.at(0, 3.2 * half_width, 2 * reach)


def _sensors() -> tuple[list[Markup], Box]:
    teeth = [(0.28 * y, 0.8 * y - 0.32, 0.8 * y + 0.32) for y in (-1j, 1j)]
    return [polygon("sensor", tooth) for tooth in teeth], Box.at(0, 0.9, 1.8)


_SYMBOLS = {"crossing": _road(0.4, 1.5), "footpath": _road(0.22, 1.1), "detector": _sensors()}
