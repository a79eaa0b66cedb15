"""Commands for the routes that a signal's own command could not tell apart."""

from collections import defaultdict
from collections.abc import Sequence

from app.exchange.layouts.names import Names
from app.railway.plan import StoredRoute


def with_route_commands(routes: Sequence[StoredRoute]) -> tuple[StoredRoute, ...]:
    """A signal opens for the route that the points lie for.

    Where one route ends at a signal and another runs on past it, they can lie for both.
    """
    siblings = defaultdict(list)
    for route in routes:
        siblings[route.entry, route.kind].append(route)
    names = Names()
    return tuple(
        route.model_copy(update={"command": names.claim(f"М-{route.entry}-{route.exit}")})
        if any(_alike(route, other) for other in siblings[route.entry, route.kind])
        else route
        for route in routes
    )


def _alike(route: StoredRoute, other: StoredRoute) -> bool:
    agreed = all(other.points.get(point, at) is at for point, at in route.points.items())
    return agreed and other is not route
