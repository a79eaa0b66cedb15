"""The ways by which a train can cross a station, worked out once from its routes."""

from app.railway.plan import Position, RouteKind
from app.railway.routes import Route
from backends.simulator.block import End
from backends.simulator.interlocking import Interlocking


class Ways:
    def __init__(self, interlocking: Interlocking) -> None:
        self.interlocking = interlocking
        self._model = interlocking.model
        self._onward: dict[str, dict[End | None, list[Route]]] = {}
        entries = [end for end in interlocking.ends if receives(end)]
        self.berths = {end: self._berths_from(end) for end in entries}
        """The tracks on which a train from each line can wait."""
        self.capacity = len({berth for berths in self.berths.values() for berth in berths})

    def onward(self, signal: str) -> dict[End | None, list[Route]]:
        """Each line that a signal leads on to, with the first routes towards it, straightest first.

        Where it leads to none, the routes to its dead ends are under None.
        """
        if signal not in self._onward:
            # Set first, so that a balloon loop ends the search.
            self._onward[signal] = {}
            found: dict[End | None, list[Route]] = {}
            for route in sorted(self.interlocking.routes_from(signal), key=_turns):
                if route.kind is RouteKind.TRAIN:
                    for goal in self._goals(route):
                        found.setdefault(goal, []).append(route)
            self._onward[signal] = {goal: r for goal, r in found.items() if goal} or found
        return self._onward[signal]

    def heading(self, end: End) -> str:
        return self._model.graph.signal_ports[end.signal].name

    def spared(self, heading: str) -> set[str]:
        """The tracks that trains from the other side have no alternative to."""
        opposite = (berths for end, berths in self.berths.items() if self.heading(end) != heading)
        return {berths[0] for berths in opposite if len(berths) == 1}

    def free_berth(self, entry: End, goal: End | None, wanted: str) -> Route | None:
        """A route in from this line to a track that is empty and unlocked: `wanted`, if it is."""
        interlocking, onward = self.interlocking, self.onward(entry.signal)
        routes = onward.get(goal) or [route for group in onward.values() for route in group]
        barred = {section for lock in interlocking.locks for section in lock.held}
        barred |= self.spared(self.heading(entry)) if len(self.berths[entry]) > 1 else set()
        free = [
            route
            for route in routes
            if route.sections and not interlocking.end_of(route)
            if route.sections[-1] not in barred
            if not interlocking.circuits[route.sections[-1]].trains
        ]
        return min(free, key=lambda route: route.sections[-1] != wanted, default=None)

    def shortest_berth(self) -> float:
        berths = {berth for group in self.berths.values() for berth in group}
        edges = self._model.graph.edges
        lengths = (sum(edge.length for edge in edges if edge.detector == b) for b in berths)
        return min(lengths, default=float("inf"))

    def _goals(self, route: Route) -> list[End | None]:
        if end := self.interlocking.end_of(route):
            return [end] if _sends(end) else []
        signal = f"signal:{route.exit}"
        return list(self.onward(signal)) if signal in self.interlocking.signals else [None]

    def _berths_from(self, end: End) -> list[str]:
        routes = (route for group in self.onward(end.signal).values() for route in group)
        inside = (r for r in routes if r.sections and not self.interlocking.end_of(r))
        return list(dict.fromkeys(route.sections[-1] for route in inside))


def receives(end: End) -> bool:
    return bool(end.signal) and (end.block.reversible or not end.sending)


def _sends(end: End) -> bool:
    if end.far:
        return receives(end.far)
    # A boundary with neither a line nor a signal is a private siding.
    return bool(end.line or end.signal) and (end.block.reversible or end.sending)


def _turns(route: Route) -> int:
    return sum(position is Position.MINUS for position in route.points.values())
