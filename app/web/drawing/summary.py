"""Stands in for a plan in the overview: a station's tracks and points, set out in columns."""

from app.railway.objects import StationObject
from app.web.drawing.fixtures import chip_size, draw_chip
from app.web.drawing.geometry import Box
from app.web.drawing.markup import text
from app.web.drawing.order import in_natural_order
from app.web.drawing.rails import rail
from app.web.drawing.sheet import Sheet
from app.web.drawing.space import text_size

_ROWS, _COLUMNS, _PITCH = 4, 5, 2.1
_RAIL, _SIZE = 3.5, 0.95


def draw_summary(sheet: Sheet) -> None:
    items = in_natural_order(sheet.model.objects.values())
    tracks = [item for item in items if item.variety == "track"]
    points = [item for item in items if item.kind == "point"]
    left = 0.0
    for column in _columns(tracks):
        left += max(text_size(item.name, _SIZE).real for item in column) + 0.3
        for row, item in enumerate(column):
            _track(sheet, item, complex(left, row * _PITCH))
        left += _RAIL + 0.9
    for column in _columns(points):
        size = max(map(chip_size, column), key=abs)
        for row, item in enumerate(column):
            centre = complex(left + size.real / 2, row * _PITCH)
            draw_chip(sheet, item, Box.at(centre, size.real, size.imag))
        left += size.real + 0.4
    if left_out := sum(len(group[_ROWS * _COLUMNS :]) for group in (tracks, points)):
        sheet.label(sheet.scenery, "remark", f"+{left_out}", _SIZE, [left + 2 + _PITCH * 3j])


def _columns(items: list[StationObject]) -> list[list[StationObject]]:
    return [items[first : first + _ROWS] for first in range(0, len(items), _ROWS)][:_COLUMNS]


def _track(sheet: Sheet, item: StationObject, start: complex) -> None:
    figure, line, size = sheet.figure(item.id), (start, start + _RAIL), text_size(item.name, _SIZE)
    name = Box.at(start - 0.3 - size.real / 2, size.real, size.imag)
    sheet.symbol(figure, text("name", item.name, name.centre, _SIZE), name)
    sheet.symbol(figure, rail(line), Box.around(line).grown(0, 0.25))
