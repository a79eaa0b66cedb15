"""Keeps one train on the circuits that it occupies.

A step forward is taken at once and taken back if the circuit clears again, so a false occupancy
ahead costs nothing. A train whose circuits all clear is sought, so a false clear loses nothing.
"""

from collections import deque
from collections.abc import Callable, Set
from itertools import pairwise
from math import inf
from operator import attrgetter, itemgetter

from app.railway.clock import Instant
from app.traffic.places import Place, Places, Way
from app.traffic.trains import Spot, Train
from app.traffic.visits import Visits

GAP_LASTS = 20.0
"""Seconds for which a clear circuit inside a train is doubted. Then its tail is, instead."""
MAX_SKIPPED = 2
"""Circuits in a row that may fail to show a train."""
MAX_UNSEEN = 16
"""Circuits that a train may have run through while they were not heard, or at one look."""

_occupied, _blind_until, _point = attrgetter("occupied"), attrgetter("blind_until"), itemgetter(0)
_leads_to_unclaimed = attrgetter("to.unclaimed")


class Follower:
    def __init__(self, train: Train, body: list[Place], places: Places, visits: Visits) -> None:
        self.train = train
        self.body = body
        """Head first."""
        self.behind = places.find(train.behind)
        """What the tail left last."""
        self.entered = dict.fromkeys(body, body[0].since)
        self.vanished_at: float | None = None
        """Since when no circuit has shown it. `body` is then its last place, and is not held."""
        self.visits = visits
        self.heeded: set[Place | str] = set()
        """The places under it and next to its ends, and the points there or before its signal."""
        self.sought_at: Set[str] = frozenset()
        """While it has vanished: the stations as far as the last search for it reached."""
        self.signal: str | None = None
        self.spots: tuple[Spot, ...] = ()
        self.left: Spot | None = None
        """The spot of `behind`."""
        self._surveyed: list[Place | None] = []
        self._places = places
        self._shunting = False
        for place in body:
            place.hold()

    @property
    def rear(self) -> Place | None:
        """What the head came from."""
        return self.body[1] if len(self.body) > 1 else self.behind

    @property
    def sure(self) -> bool:
        return self.vanished_at is None and inf not in map(_blind_until, self.body)

    def is_due(self, now: Instant) -> bool:
        """Whether time alone makes it arrive, or may close a gap in it."""
        visit = self.train.visit
        if visit and visit.started is None and self.visits.has_stood(now.wall):
            return True
        return len(self.body) > 2 and not all(map(_occupied, self.body))

    def survey(self, *, thrown: bool) -> bool:
        """Renews its spots, `signal` and `heeded`, if it has moved or a point may have."""
        lying = [*self.body, self.behind]
        if lying == self._surveyed and not thrown:
            return False
        self._surveyed = lying
        self.spots = tuple([place.spot(rear) for place, rear in pairwise(lying) if place])
        self.left = self.behind.spot(None) if self.behind else None
        self.heeded = set(self.body)
        for way in self._places.ways(self.body[0]) + self._places.ways(self.body[-1]):
            self.heeded.add(way.to)
            self.heeded.update(map(_point, way.against))
        self.signal = self._next_signal()
        return True

    def follow(self, now: Instant) -> None:
        if self.vanished_at is not None:
            return
        if any(map(_occupied, self.body)):
            self._draw_back()
            self._part_at_points(now)
            self._turn_for_signal()
        for _ in range(MAX_UNSEEN):
            if not (way := self._way_entered()):
                break
            self._step(way, self._reached_at(way), now)
        self._draw_up(now)

    def seek(self, wanted: Callable[[Place], bool], now: Instant) -> bool:
        """Moves a train that has vanished, or is not heard, to the nearest occupancy that fits."""
        head = self.body[0]
        lost_at = head.blind_from if self.vanished_at is None else self.vanished_at
        if self.vanished_at is not None and self._may_be_at(head, -inf) and wanted(head):
            path: list[Way] | None = []
        elif (path := self._path(wanted, lost_at)) is None:
            back = (w for w in self._places.ways(head) if w.to is self.behind and wanted(w.to))
            way = next(back, None)
            if not (way and way.to.unclaimed and self.entered[head] < way.to.since <= lost_at):
                return False
            self.behind, path = None, [way]
        if self.vanished_at is not None:
            self.vanished_at, self.sought_at = None, frozenset()
            head.hold()
        found_at = path[-1].to.since if path else lost_at
        for way in path or ():
            closed_at = way.gate.closed_at if way.gate else -inf
            timed = self.entered[self.body[0]] < closed_at <= found_at
            moment = closed_at if timed else min(found_at, (lost_at + found_at) / 2)
            self._step(way, self._reached_at(way) if way.to.occupied else moment, now)
        while len(self.body) > 1 and path:
            self._drop_tail(now)
        self.follow(now)
        return True

    def let_go(self) -> None:
        if self.vanished_at is None:
            for place in self.body:
                place.holders -= 1

    def _next_signal(self) -> str | None:
        """Heeds the points that decide it."""
        behind, place = self.rear, self.body[0]
        for way in self._places.ahead(place, behind):
            if way.gate and way.gate.for_trains:
                return way.gate.id if way.station == self.spots[0].station else None
            behind, place = place, way.to
            for onward in self._places.through(place, behind):
                self.heeded.update(map(_point, onward.against))
        # The points beyond a closed signal may lie for another track.
        ways = self._places.through(self.body[0], self.rear)
        gates = {w.gate.id for w in ways if w.gate and w.gate.for_trains}
        return gates.pop() if len(gates) == 1 else None

    def _way_entered(self) -> Way | None:
        for way in self._places.through(self.body[0], self.rear):
            if way.to.unclaimed and self._places.lies(way) and self._entering(way):
                return way
        return None

    def _entering(self, way: Way) -> bool:
        place = way.to
        new = place.since >= self.entered[self.body[0]] - place.circuit.settle
        return new and not way.undetected and (place.guessed or not self._barred(way, place.since))

    def _reached_at(self, way: Way) -> float:
        """A circuit that shows a train only after the next one has was falsely clear."""
        place, entered = way.to, self.entered[self.body[0]]
        first = inf
        for beyond in self._places.through(place, self.body[0]):
            if beyond.to.unclaimed and entered < beyond.to.since and self._places.lies(beyond):
                first = min(first, beyond.to.since)
        if first >= place.since:
            return place.since
        return way.gate.closed_at if way.gate and entered < way.gate.closed_at < first else first

    def _barred(self, way: Way, moment: float) -> bool:
        gate = way.gate
        if gate is None or gate.overridden or not (gate.for_trains or self._shunting):
            return False
        return gate.at_danger_since(moment)

    def _step(self, way: Way, moment: float, now: Instant) -> None:
        head, moment = self.body[0], max(moment, self.entered[self.body[0]])
        if way.gate and not way.gate.at_danger_since(moment) and not way.to.guessed:
            self._shunting = way.gate.aspect == "shunt"
        elif way.to.circuit.is_line:
            self._shunting = False
        self.body.insert(0, way.to)
        self.entered[way.to] = moment
        way.to.hold()
        self.visits.stepped(head, way, moment, now, shunting=self._shunting)

    def _draw_back(self) -> None:
        while not self.body[0].occupied:
            place = self.body.pop(0)
            self._release(place)
            self.visits.drew_back(place, self.body[0])

    def _part_at_points(self, now: Instant) -> None:
        """Points thrown in a silence show that the tail had left: what is there now is another."""
        for index, (front, place) in enumerate(pairwise(self.body), 1):
            if place.blind_until == now.steady and place.occupied:
                ways = [way for way in self._places.ways(place) if way.to is front]
                if ways and not any(map(self._places.lies, ways)):
                    place.since = place.freed_at = sum(place.silence) / 2
                    while len(self.body) > index:
                        self._drop_tail(now)
                    place.explained = False
                    return

    def _turn_for_signal(self) -> None:
        """With no signal to show it, a reversal is only seen once the train has left its place."""
        tail = self.body[-1]
        if not any(map(_leads_to_unclaimed, self._places.ways(tail))):
            return
        for way in self._places.through(tail, self.body[-2] if len(self.body) > 1 else None):
            if not (way.to.unclaimed and self._places.lies(way)):
                continue
            backward = len(self.body) > 1 or way.to is self.behind
            cleared = way.gate and not way.gate.at_danger_since(way.to.since)
            new = not way.to.guessed and way.to.freed_at > self.entered[tail]
            if backward and cleared and new and way.to.since > way.to.freed_at:
                self.body.reverse()
                self.behind = None
                return

    def _draw_up(self, now: Instant) -> None:
        body = self.body
        for index in range(1, len(body) - 1):
            gap, after = body[index], body[index + 1]
            certain = not after.occupied or after.holders > 1 or not after.heard
            if not gap.occupied and (certain or now.steady - gap.freed_at > GAP_LASTS):
                while len(body) > index:
                    self._drop_tail(now)
                break
        while len(body) > 1 and not body[-1].occupied:
            self._drop_tail(now)
        if not body[0].occupied:
            self.let_go()
            self.vanished_at = body[0].freed_at
        self.visits.look(body, self.entered, now)

    def _drop_tail(self, now: Instant) -> None:
        self.behind = self.body.pop()
        self.visits.cleared(self.behind, self.entered[self.behind], self.body, now)
        self._release(self.behind)

    def _release(self, place: Place) -> None:
        place.holders -= 1
        if place not in self.body:
            del self.entered[place]

    def _may_be_at(self, place: Place, since: float) -> bool:
        shared = place.circuit.is_line and place.occupied
        return (place.unclaimed or shared) and place.since >= since

    def _path(self, wanted: Callable[[Place], bool], lost_at: float) -> list[Way] | None:
        """Breadth first. Points and signals count only where they have been heard all along."""
        head = self.body[0]
        seen, recent = {head, self.rear}, self.entered[head] - head.circuit.settle
        pending: deque[tuple[list[Way], int]] = deque([([], 0)])
        while pending:
            path, skipped = pending.popleft()
            *_, rear, front = self.rear, head, *(way.to for way in path)
            ways = self._places.through(front or head, rear)
            for way in sorted(ways, key=lambda way: not self._places.lies(way)):
                place, unseen = way.to, way.to.blind_until >= lost_at
                if place in seen or not (self._places.lies(way) or unseen):
                    continue
                seen.add(place)
                barred = not unseen and self._barred(way, self.entered[head])
                # An occupancy that was there before can hide a train only right next to it.
                since = recent if path or barred or way.undetected else -inf
                if self._may_be_at(place, since) and wanted(place):
                    return [*path, way]
                missed = skipped + (not unseen)
                passable = not place.holders and not barred
                if passable and missed <= MAX_SKIPPED and len(path) < MAX_UNSEEN:
                    pending.append(([*path, way], missed))
        if self.vanished_at is not None:
            self.sought_at = {station for place in seen if place for station, _ in place.views}
        return None
