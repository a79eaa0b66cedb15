"""Finds room for labels among the rails and symbols of a drawing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product
from math import floor

from app.web.drawing.geometry import Box

LINE_HEIGHT = 1.25
_CELL = 4.0
_MAX_CELLS = 400
_DIRECTIONS = (-1j, 1j, 1, -1, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)
_EMS = dict.fromkeys("ЖШЩЮЫФМДЦЪЉЊжшщюфMWmw@%—…", 1.12) | dict.fromkeys(" .,:;/-()!|'Iijl", 0.44)


def text_size(words: str, size: float) -> complex:
    """Width and height, erring on the large side for DejaVu Sans Bold, the widest font in use."""
    ems = sum(_EMS.get(c) or (0.84 if c.isupper() else 0.71 if c < "ԯ" else 1.1) for c in words)
    return complex(ems, LINE_HEIGHT) * size


def beside(box: Box, size: complex, direction: complex, gap: float = 0.1) -> complex:
    """The centre for something of this size that stands next to a box."""
    x = direction.real * ((box.width + size.real) / 2 + gap)
    y = direction.imag * ((box.height + size.imag) / 2 + gap)
    return box.centre + complex(x, y)


def all_round(box: Box, size: complex, gap: float = 0.1) -> list[complex]:
    return [beside(box, size, direction, gap) for direction in _DIRECTIONS]


class Space:
    """The boxes that are taken, indexed by cell so that large stations stay quick to draw."""

    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[Box]] = defaultdict(list)
        self._huge: list[Box] = []

    def take(self, box: Box) -> None:
        if (box.width / _CELL + 1) * (box.height / _CELL + 1) > _MAX_CELLS:
            self._huge.append(box)
            return
        for cell in _cells(box):
            self._cells[cell].append(box)

    def is_free(self, box: Box) -> bool:
        near = (other for cell in _cells(box) for other in self._cells.get(cell, ()))
        return not any(map(box.overlaps, near)) and not any(map(box.overlaps, self._huge))

    def first_free(self, size: complex, centres: Iterable[complex]) -> Box | None:
        boxes = (Box.at(centre, size.real, size.imag) for centre in centres)
        return next(filter(self.is_free, boxes), None)

    def nearest_free(self, size: complex, centres: Sequence[complex]) -> Box:
        """The first free place of those given, or else the nearest to the first of them."""
        found = self.first_free(size, centres) or self.first_free(size, _outward(centres[0]))
        assert found, "the search outward only ends at a free place"
        return found


def _outward(centre: complex) -> Iterator[complex]:
    for ring in count(1):
        for direction in _DIRECTIONS:
            yield centre + direction * (0.3 * ring + 1.1**ring - 1.1)


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = (floor(side / _CELL) for side in box)
    return product(range(left, right + 1), range(top, bottom + 1))
