"""From an entry and an exit to the route, or the chain of routes, between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from app.control.refusals import Invalid
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.railway.plan import Position, RouteKind
from app.railway.routes import Route

MAX_CHAIN = 3
_LEG_VARIANTS = 2
_PASSES_TO_AN_EXIT = 12
"""With these bounds every exit is still offered, where variants would multiply past counting."""

Way = tuple[Route, ...]
"""One route, or a through pass: train routes end to end."""


def ways_from(model: StationModel, entry: str) -> list[Way]:
    """Single routes first, then through passes by their number of reversed points."""
    single: list[Way] = [(route,) for route in model.routes_from(entry)]
    chains = [way for way in single if _is_leg(way[0])]
    through: list[Way] = []
    for _ in range(MAX_CHAIN - 1):
        chains = _straightest(longer for way in chains for longer in _extended(model, way))
        through += chains
    return single + sorted(through, key=_reversed_points)


def choose(
    model: StationModel, entry: str, exit_: str, kind: RouteKind | None, variant: int
) -> Way:
    """With no `kind`, a train route wins over a shunting one. Variants count from 1."""
    ways = [way for way in ways_from(model, entry) if way[-1].exit == exit_]
    for wanted in (kind,) if kind else RouteKind:
        if found := [way for way in ways if way[0].kind is wanted][variant - 1 : variant]:
            return found[0]
    text = phrase("There is no such route from {entry} to {exit}.", entry=entry, exit=exit_)
    raise Invalid("unknown_route", text)


def _extended(model: StationModel, way: Way) -> Iterator[Way]:
    last = way[-1]
    for route in filter(_is_leg, model.routes_from(last.exit)):
        onward = route.steps[0].tail.node == last.steps[-1].head.node
        if onward and not any(map(route.hostile_to, way)):
            yield (*way, route)


def _is_leg(route: Route) -> bool:
    return route.variant <= _LEG_VARIANTS and route.kind is RouteKind.TRAIN


def _straightest(ways: Iterable[Way]) -> list[Way]:
    by_exit: dict[str, list[Way]] = defaultdict(list)
    for way in sorted(ways, key=_reversed_points):
        by_exit[way[-1].exit].append(way)
    return [way for group in by_exit.values() for way in group[:_PASSES_TO_AN_EXIT]]


def _reversed_points(way: Way) -> int:
    return sum(list(route.points.values()).count(Position.MINUS) for route in way)
