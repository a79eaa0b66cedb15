"""All that stands in a route's way: the indications, blocks, and work that they do not show yet."""

from collections.abc import Iterable, Sequence

from app.control.flights import CommandRecord
from app.control.protection import Protection
from app.control.refusals import Cause
from app.control.route_checks import obstacle, protected_parts
from app.control.situation import Situation, name_of
from app.railway.phrases import phrase
from app.railway.routes import Route


class Survey:
    """Good for one moment only: it checks each route once, however many ways share it."""

    def __init__(
        self,
        situation: Situation,
        protection: Protection,
        station: str,
        claims: Sequence[Route],
        automatic: Sequence[Route],
    ) -> None:
        """`claims` are the routes of the jobs that come first."""
        self._situation = situation
        self._protection = protection
        self._station = station
        self._claims = claims
        self._automatic = automatic
        self._found: dict[str, Cause | None] = {}

    def obstacle(self, way: Iterable[Route]) -> Cause | None:
        return next(filter(None, map(self._check, way)), None)

    def _check(self, route: Route) -> Cause | None:
        if route.id not in self._found:
            self._found[route.id] = (
                self._situation.out_of_reach(self._station)
                or self._protection.veto(self._station, protected_parts(route))
                or obstacle(route, self._situation.pictures[self._station])
                or self._hostility(route)
                or self._throw_under_way(route)
            )
        return self._found[route.id]

    def _hostility(self, route: Route) -> Cause | None:
        for other in (*(a for a in self._automatic if a is not route), *self._claims):
            if route.hostile_to(other):
                text = phrase("The hostile route {id} comes first.", id=other.id)
                return Cause("hostile_route", text, other.signal)
        return None

    def _throw_under_way(self, route: Route) -> Cause | None:
        """The point still shows its old lie, and the signal could open for another track."""
        for record in self._situation.book.open(CommandRecord, self._station):
            if record.object and record.object in route.points:
                text = phrase("Point {name} is being thrown.", name=name_of(record.object))
                return Cause("point_moving", text, record.object)
        return None
