"""Plane geometry in grid units. A spot is a complex number, with y growing downward."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

Polyline = Sequence[complex]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def at(cls, centre: complex, width: float, height: float) -> "Box":
        half = complex(width, height) / 2
        return cls.around((centre - half, centre + half))

    @classmethod
    def around(cls, spots: Iterable[complex]) -> "Box":
        xs, ys = zip(*((spot.real, spot.imag) for spot in spots), strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def union(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> complex:
        return complex(self.left + self.right, self.top + self.bottom) / 2

    @property
    def corners(self) -> list[complex]:
        return [complex(x, y) for x in (self.left, self.right) for y in (self.top, self.bottom)]

    def grown(self, x: float, y: float) -> "Box":
        return Box(self.left - x, self.top - y, self.right + x, self.bottom + y)

    def moved(self, by: complex, heading: complex = 1) -> "Box":
        """The box that holds this one when it is turned to `heading` and then moved."""
        return Box.around(corner * heading + by for corner in self.corners)

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def length(line: Polyline) -> float:
    return sum(abs(b - a) for a, b in pairwise(line))


def heading(line: Polyline) -> complex:
    """The direction in which a line sets out."""
    return unit(next((spot - line[0] for spot in line if spot != line[0]), 0))


def along(line: Polyline, distance: float) -> complex:
    for a, b in pairwise(line):
        if distance <= abs(b - a):
            return a + unit(b - a) * distance
        distance -= abs(b - a)
    return line[-1]


def stretch(line: Polyline, start: float, end: float) -> list[complex]:
    """The part of a line between two distances from its beginning."""
    spots, reached = [along(line, start)], 0.0
    for a, b in pairwise(line):
        reached += abs(b - a)
        if start < reached < end:
            spots.append(b)
    return [*spots, along(line, end)]


def footprint(line: Polyline, width: float) -> Iterator[Box]:
    """Boxes that cover a line closely: one for a level piece, a staircase for a diagonal."""
    for a, b in pairwise(line):
        slant = min(abs((b - a).real), abs((b - a).imag))
        steps = min(max(ceil(slant / width), 1), 100)
        for step in range(steps):
            ends = (a + (b - a) * (step + end) / steps for end in (0, 1))
            yield Box.around(ends).grown(width / 2, width / 2)
