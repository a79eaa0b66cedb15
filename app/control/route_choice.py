"""From an entry and an exit to the route, or the chain of routes, between them."""

from collections.abc import Iterator
from itertools import islice

from app.control.refusals import Invalid
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.railway.plan import RouteKind
from app.railway.routes import Route

MAX_CHAIN = 3
_MAX_WAYS = 500

Way = tuple[Route, ...]
"""One route, or a through pass: train routes end to end."""


def ways_from(model: StationModel, entry: str) -> list[Way]:
    """Single routes first, then through passes by their number of reversed points."""
    single: list[Way] = [(route,) for route in model.routes_from(entry)]
    chains = [way for way in single if way[0].kind is RouteKind.TRAIN]
    through: list[Way] = []
    for _ in range(MAX_CHAIN - 1):
        longer = (extended for way in chains for extended in _extended(model, way))
        chains = list(islice(longer, _MAX_WAYS))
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
    for route in model.routes_from(last.exit):
        onward = route.steps[0].tail.node == last.steps[-1].head.node
        if route.kind is RouteKind.TRAIN and onward and not any(map(route.hostile_to, way)):
            yield (*way, route)


def _reversed_points(way: Way) -> int:
    return sum(lie == "minus" for route in way for lie in route.points.values())
