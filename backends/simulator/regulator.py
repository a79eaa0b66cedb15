"""Sets routes at the stations that nobody controls.

Single track cannot lock up, because a train is sent towards a station only while no other train
of its heading is bound for that station, so a track is always left for one coming the other way.
Nothing is booked: where each train is bound is read afresh from the routes ahead of it.
"""

from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from app.link import MishapKind
from app.railway.routes import Route
from backends.simulator.block import End
from backends.simulator.interlocking import Interlocking, Lock
from backends.simulator.network import Leg, Network
from backends.simulator.trains import Train
from backends.simulator.ways import Ways

SETS_AHEAD = 700.0
"""Metres before a signal. Any sooner would keep the points locked for no gain."""
DWELL = 15.0
PATIENCE = 60.0
"""Seconds that a train waits for the line of its choice before it takes any."""
TIDIES_AFTER = 20.0
STARTING = 8.0
"""Seconds from asking for a route until a standing train's head passes the signal."""
RUNS_EARLY = 60.0
"""Seconds before its time that a train with no stop may be given its route out."""
_MAX_LEGS = 500


class _Bound(NamedTuple):
    """The first signal ahead of a train that has no route set."""

    leg: Leg
    distance: float

    @property
    def station(self) -> str:
        return self.leg.interlocking.model.id

    @property
    def automatic(self) -> bool:
        return self.leg.signal is not None and self.leg.signal.id in self.leg.interlocking.automatic


class Regulator:
    def __init__(
        self,
        interlockings: Mapping[str, Interlocking],
        network: Network,
        attended: Callable[[str], bool],
        random: Random,
    ) -> None:
        self.ways = {station: Ways(item) for station, item in interlockings.items()}
        self._network = network
        self._attended = attended
        self._random = random
        self._bound: dict[Train, _Bound] = {}
        self._awaited: set[Lock] = set()
        self._idle_since: dict[Lock, float] = {}
        self._wall = 0.0

    def survey(self, trains: Sequence[Train]) -> None:
        self._bound.clear()
        self._awaited.clear()
        for train in trains:
            self._trace(train)

    def work(self, trains: Sequence[Train], now: float, wall: float) -> None:
        self._wall = wall
        self.survey(trains)
        self._tidy(now)
        for train in sorted(trains, key=lambda train: -train.stood):
            bound = self._bound.get(train)
            ours = bound and (bound.automatic or not self._attended(bound.station))
            due = bound and ours and bound.distance < SETS_AHEAD
            if bound and due and self._route(train, bound.leg, now):
                self._trace(train)

    def has_room(self, end: End, *, following: bool = False, train: Train | None = None) -> bool:
        """Whether a train may be sent to this end; with `following`, even behind another."""
        return self._has_room(end, following, train, ())

    def _has_room(
        self, end: End, following: bool, train: Train | None, passed: tuple[End, ...]
    ) -> bool:
        ways = self.ways[end.station]
        if end not in ways.berths or end in passed:
            return False
        if self._head_on(self._network.inbound[end]):
            return False
        there = [b for t, b in self._bound.items() if b.station == end.station and t is not train]
        if not following and any(bound.leg.facing == ways.heading(end) for bound in there):
            return False
        if ways.capacity > 1:
            return len(there) < ways.capacity
        if not end.block.reversible:
            return True
        # Trains cannot cross here, so the way must be clear to a station where they can.
        return not there and any(
            goal is None
            or goal.far is None
            or (goal.block.can_turn() and self._has_room(goal.far, False, train, (*passed, end)))
            for goal in ways.onward(end.signal)
        )

    def _trace(self, train: Train) -> None:
        self._bound.pop(train, None)
        leg = train.legs[-1]
        distance = leg.length - train.at
        for _ in range(_MAX_LEGS):
            following = leg.next()
            if following is None:
                if not leg.leaves:
                    self._bound[train] = _Bound(leg, float("inf"))
                return
            leg = following
            if (signal := leg.signal) and signal.for_trains:
                if lock := leg.interlocking.lock_of(signal.id):
                    if signal.aspect or lock.setting:
                        self._awaited.add(lock)
                    # The points may not be there yet, so go by the route.
                    distance += sum(step.edge.length for step in lock.route.steps[:-1])
                    leg = self._network.leg(leg.interlocking.model.id, lock.route.steps[-1])
                elif not signal.aspect and not leg.interlocking.waives(signal.id):
                    self._bound[train] = _Bound(leg, distance)
                    return
            distance += leg.length

    def _route(self, train: Train, leg: Leg, now: float) -> bool:
        signal, ways = leg.signal, self.ways[leg.interlocking.model.id]
        if signal is None or MishapKind.SIGNAL_IGNORED in signal.faults:
            return False
        onward = ways.onward(signal.id)
        at_entry = any(end.signal == signal.id for end in ways.berths)
        if not onward or (train.calls and not at_entry and train.stood < DWELL):
            return False
        visit = train.visits.get(leg.interlocking.model.id)
        if visit and not at_entry and self._is_kept(train, leg):
            return False
        planned = visit is not None and visit.goal in onward
        if visit and planned:
            train.goal = visit.goal
        elif train.goal not in onward:
            train.goal = self._random.choice(list(onward))
        routes = onward[train.goal]
        if train.stood > PATIENCE and not planned:
            routes = routes + [route for group in onward.values() for route in group]
        spared = ways.spared(leg.facing)
        routes = [route for route in routes if spared.isdisjoint(route.sections[-1:])] or routes
        if visit and (own := [route for route in routes if visit.track in route.sections[-1:]]):
            # A busy throat is worth a short wait; a taken track is not.
            free = not leg.interlocking.circuits[visit.track].occupied
            routes = own if free and train.stood < DWELL else own + routes
        return any(self._set(train, leg.interlocking, route, now) for route in routes)

    def _is_kept(self, train: Train, leg: Leg) -> bool:
        """Whether its timetable still keeps a train at the signal where this leg begins."""
        interlocking = leg.interlocking
        visit = train.visits.get(interlocking.model.id)
        if visit is None or (leg.signal and leg.signal.id in interlocking.automatic):
            return False
        if visit.goal is None or (visit.stops and train.stood < DWELL):
            return True
        return self._wall < visit.departure - (STARTING if train.stood else RUNS_EARLY)

    def _set(self, train: Train, interlocking: Interlocking, route: Route, now: float) -> bool:
        if not interlocking.can_set(route):
            return False
        if self._head_on(self._network.leg(interlocking.model.id, route.steps[-1])):
            return False
        if end := interlocking.end_of(route):
            if end.far and not self.has_room(end.far, train=train):
                return False
            if self._gives_way(train, end):
                return False
            if not end.sending:
                if not end.block.can_turn() or now < end.block.kept_until:
                    return False
                end.block.turn(end)
        return interlocking.set_route(route)

    def _head_on(self, leg: Leg) -> bool:
        """Whether anything comes the other way before the next points.

        Block signals inside a station have no line direction to keep opposing trains apart.
        """
        interlocking = leg.interlocking
        if not interlocking.automatic:
            return False
        steps = (step for lock in interlocking.locks for step in lock.route.steps)
        claimed = {self._network.leg(interlocking.model.id, step) for step in steps}
        claimed.update(train.legs[-1] for train in self._bound)
        for _ in range(_MAX_LEGS):
            if leg.back in claimed:
                return True
            if not leg.onward or leg.onward[0][1]:
                break
            leg = leg.onward[0][0]
        return False

    def _gives_way(self, train: Train, end: End) -> bool:
        """A line clears before the throat beyond it, so followers would otherwise always win it."""
        if end.far is None or train.stood > PATIENCE or self._attended(end.far.station):
            return False
        return any(
            rival.goal is end.far
            and rival.stood > train.stood
            and not self._is_kept(rival, bound.leg)
            and self.has_room(end, train=rival)
            for rival, bound in self._bound.items()
        )

    def _tidy(self, now: float) -> None:
        """Release what a person or a mishap left locked with no train to use it."""
        idle = {}
        for station, ways in self.ways.items():
            interlocking = ways.interlocking
            for lock in list(interlocking.locks):
                if lock in self._awaited or self._attended(station):
                    continue
                if lock.entered and any(interlocking.circuits[s].trains for s in lock.held):
                    continue
                idle[lock] = self._idle_since.get(lock, now)
                if now - idle[lock] >= TIDIES_AFTER:
                    interlocking.release(lock)
        self._idle_since = idle
