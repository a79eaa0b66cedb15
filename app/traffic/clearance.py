"""Whether every train still has a way through: the proof against a locked-up single line.

A line and a station track each hold one train. Trains only go forwards. The proof is an order of
moves that takes every train to its end; where the search finds none, or gives up, there is none.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache
from itertools import islice, product

from app.traffic.journeys import Journey, Leg

MAX_STATES = 1500
MAX_CASES = 8
"""Of the ways that trains with no plan may take between them."""

Place = tuple[str, str]
"""A station and a track, or an empty string and a line."""
_OUT: Place = ("", "")
Path = tuple[tuple[Place, ...], ...]
"""The place that a train holds, and then the choice of places at each step."""


def has_room(leg: Leg, closed: Set[Place], bound: Sequence[Leg]) -> bool:
    """Whether a station keeps a track for this train, and another for one coming the other way.

    `bound` are the trains that stand there or are on their way to it.
    """
    reached = leg.entry.receptions if leg.entry else leg.tracks
    tracks = sum((leg.station, track) not in closed for track in reached)
    following = sum(other.heading == leg.heading for other in bound)
    return len(bound) < tracks and following < max(tracks - 1, 1)


def all_get_through(journeys: Iterable[Journey], closed: Set[Place]) -> bool:
    """However the trains with no plan turn."""
    choices = [
        [_path(legs, j.granted, closed) for legs in (j.legs, *j.branches)]
        for j in journeys
        if j.granted < 2 * len(j.legs)
    ]
    cases = list(islice(product(*choices), MAX_CASES + 1))
    return len(cases) <= MAX_CASES and all(_solvable(tuple(sorted(case))) for case in cases)


def has_clear_run(journey: Journey, others: Iterable[Journey], closed: Set[Place]) -> bool:
    """Whether it can leave the section while no other train moves."""
    held = {_path(j.legs, j.granted, closed)[0][0] for j in others if j.granted < 2 * len(j.legs)}
    ways = (journey.legs, *journey.branches)
    return all(_runs_out(_path(legs, journey.granted, closed), held) for legs in ways)


def _path(legs: Sequence[Leg], start: int, closed: Set[Place]) -> Path:
    steps: list[tuple[Place, ...]] = []
    for leg in legs:
        steps.append((("", leg.entry.line if leg.entry else ""),))
        tracks = [(leg.station, track) for track in leg.tracks]
        steps.append(tuple(tracks[:1] if len(steps) == start else sorted({*tracks} - closed)))
    if out := legs[-1].exit:
        steps += [(("", out.line),), (_OUT,)]
    return tuple(steps[start:])


def _runs_out(path: Path, held: Set[Place]) -> bool:
    return path[-1] == (_OUT,) and all(not held >= set(step) for step in path[1:])


@lru_cache(64)
def _solvable(start: tuple[Path, ...]) -> bool:
    pending = [start]
    seen: set[tuple[Path, ...]] = set()
    while pending and len(seen) < MAX_STATES:
        paths = _without_the_free(pending.pop())
        if all(len(path) == 1 for path in paths):
            return True
        if paths not in seen:
            seen.add(paths)
            pending.extend(_moves(paths))
    return False


def _without_the_free(paths: tuple[Path, ...]) -> tuple[Path, ...]:
    """A train that can run right out harms nobody by doing so first."""
    while True:
        held = {path[0][0] for path in paths}
        left = tuple(path for path in paths if not _runs_out(path, held))
        if len(left) == len(paths):
            return left
        paths = left


def _moves(paths: tuple[Path, ...]) -> Iterator[tuple[Path, ...]]:
    held = {path[0][0] for path in paths}
    # The last is tried first, and clearing a line is what most often helps.
    for index, path in sorted(enumerate(paths), key=lambda item: not item[1][0][0][0]):
        for place in path[1] if len(path) > 1 else ():
            if place not in held:
                yield (*paths[:index], ((place,), *path[2:]), *paths[index + 1 :])
