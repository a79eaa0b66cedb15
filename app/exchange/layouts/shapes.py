"""Geometry for reshaping a plan. A place is a complex number, with y growing downward."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from app.exchange.layouts.names import Names
from app.railway.plan import Node, Spot, Track
from app.railway.track import Edge

_TINY = 1e-6


def spot(at: complex) -> Spot:
    return round(at.real, 2) + 0.0, round(at.imag, 2) + 0.0


def span(a: Spot, b: Spot) -> float:
    """Counts a diagonal step as one, so that whole distances fall on the grid."""
    return max(abs(b[0] - a[0]), abs(b[1] - a[1]))


def drawn_length(edge: Edge) -> float:
    return sum(span(a, b) for a, b in pairwise(edge.line))


def straightened(line: Sequence[complex]) -> list[complex]:
    """Only the ends and the bends."""
    kept = [line[0]]
    for at in line[1:]:
        while len(kept) > 1 and abs(_cross(kept[-1] - kept[-2], at - kept[-1])) < _TINY:
            kept.pop()
        kept.append(at)
    return kept


def crossing(a: complex, b: complex, c: complex, d: complex) -> tuple[float, float] | None:
    """How far along a–b and along c–d the two cross, if they do."""
    if abs(turn := _cross(b - a, d - c)) < _TINY:
        return None
    fractions = _cross(c - a, d - c) / turn, _cross(c - a, b - a) / turn
    return fractions if all(0 <= fraction <= 1 for fraction in fractions) else None


def divided(
    track: Track, edge: Edge, distances: Sequence[float], ids: Names
) -> tuple[list[Node], list[Track]]:
    """New joints at these distances, as `span` counts them, and the tracks between."""
    joints, tracks = [], []
    rest, total, done = list(edge.line), drawn_length(edge), 0.0

    def piece(start: str, end: str, via: Sequence[Spot], drawn: float) -> Track:
        share = drawn / total if total else 1 / (len(distances) + 1)
        length = track.length and max(round(track.length * share), 1)
        return replace(track, start=start, end=end, via=tuple(via), length=length)

    start = track.start
    for distance in distances:
        via, rest = _cut(rest, distance - done)
        joints.append(Node(ids.claim("j"), rest[0]))
        tracks.append(piece(start, joints[-1].id, via, distance - done))
        start, done = joints[-1].id, distance
    return joints, [*tracks, piece(start, track.end, rest[1:-1], total - done)]


def _cut(line: list[Spot], distance: float) -> tuple[list[Spot], list[Spot]]:
    """The bends before a place on a line, and the line from there on."""
    for index, (a, b) in enumerate(pairwise(line), 1):
        if distance < span(a, b) - _TINY:
            at = spot(complex(*a) + (complex(*b) - complex(*a)) * distance / span(a, b))
            return [bend for bend in line[1:index] if bend != at], [at, *line[index:]]
        distance -= span(a, b)
    return line[1:-1], [line[-1], line[-1]]


def _cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag
