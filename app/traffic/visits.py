"""Turns a train's steps into arrivals, departures and passes.

Each is reported once it is certain, with the time at which it happened.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain, islice
from math import inf

from app.control.situation import name_of
from app.railway.clock import Instant
from app.railway.tuples import quick
from app.traffic.places import Place, Places, Span, Way
from app.traffic.precedents import REACH, Mark, Precedents
from app.traffic.trains import EventKind, Train, TrainEvent, Visit

CRAWL = 16.0
MARGIN = 15.0
"""Circuits do not show speed. A train has stopped if it is wholly on a track for this many seconds
longer than the track takes at `CRAWL` metres a second."""
_MARKS_KEPT = 20
_WAY_OUT = 24
"""Circuits beyond an exit signal within which the station's end is looked for."""


class Visits:
    def __init__(
        self,
        train: Train,
        places: Places,
        precedents: Precedents,
        report: Callable[[TrainEvent, Instant], None],
        calls_at: Callable[[Train, str], bool],
    ) -> None:
        self._train = train
        self._places = places
        self._report = report
        self._calls_at = calls_at
        self._precedents = precedents
        self._marks: dict[Mark, Span] = {}
        self._tail_seen = -inf
        self._berthing: Mark | None = None
        self._starting: Mark | None = None

    def stepped(
        self, left: Place, way: Way, moment: float, now: Instant, *, shunting: bool
    ) -> None:
        train, place = self._train, way.to
        mark, span = quick(Mark, (left, place, True)), place.span(moment)
        if moment == place.since or not span.exact:
            self._note(mark, span)
        for station, circuit in left.views:
            if circuit.boundary and station == way.station and not way.undetected:
                train.came_by = circuit.boundary
        if place.circuit.is_line:
            self._leave(now)
            train.came_by = place.views[-1 if place.station == way.station else 0][1].boundary
        if way.gate and way.gate.for_trains and not shunting and self._places.is_track(left):
            visit = train.visit
            if visit is None or not left.is_at(visit.track):
                # It was on this track before it was tracked, or has been shunted to it.
                self._leave(now)
                visit = Visit(left.spot(None), arrived=True)
            leaves_by = self._way_out(left, place)
            train.visit = replace(visit, started=_wall(moment, now), leaves_by=leaves_by)
            self._starting = mark
        if self._places.is_track(place) and not shunting:
            self._leave(now)
            train.visit = Visit(place.spot(None))

    def drew_back(self, place: Place, head: Place) -> None:
        self._marks.pop(Mark(head, place, head=True), None)
        if visit := self._train.visit:
            if place.is_at(visit.track):
                self._train.visit = None
            elif head.is_at(visit.track):
                self._train.visit = replace(visit, started=None)

    def cleared(self, place: Place, entered: float, body: list[Place], now: Instant) -> None:
        self._note(quick(Mark, (place, body[-1], False)), self._clearing(place, entered, now))
        if visit := self._train.visit:
            if place.is_at(visit.track):
                self._leave(now)
            elif body[-1].is_at(visit.track):
                self._berth(place, entered, body[-1], now)

    def look(self, body: list[Place], entered: Mapping[Place, float], now: Instant) -> None:
        visit = self._train.visit
        if visit and len(body) > 1 and body[0].is_at(visit.track) and not body[1].occupied:
            self._berth(body[1], entered[body[1]], body[0], now)
        if (visit := self._train.visit) and visit.started is None:
            self._arrive(visit, now.wall, now)

    def has_stood(self, until: float) -> bool:
        """Whether by that wall time it has been on its track long enough to have just arrived."""
        visit = self._train.visit
        if visit is None or visit.arrived or visit.berthed is None:
            return False
        track = self._places.find(visit.track)
        spare = until - visit.berthed - track.circuit.length / CRAWL if track else -inf
        return spare >= MARGIN or (spare >= 0 and self._calls_at(self._train, visit.track.station))

    def _way_out(self, track: Place, first: Place) -> str:
        """The boundary that the points lead to."""
        if first.inland > _WAY_OUT:
            return ""
        further = (way.to for way in islice(self._places.ahead(first, track), _WAY_OUT))
        for place in chain([first], further):
            if place.far or place.circuit.boundary:
                for station, circuit in place.views:
                    if station == track.station and circuit.boundary:
                        return circuit.boundary
        return ""

    def _note(self, mark: Mark, span: Span) -> None:
        self._marks.pop(mark, None)
        self._marks[mark] = span
        if len(self._marks) > _MARKS_KEPT:
            del self._marks[next(iter(self._marks))]

    def _clearing(self, place: Place, entered: float, now: Instant) -> Span:
        """A circuit that clears before the one behind it, or not at all, shows nothing."""
        earliest = max(entered, self._tail_seen - place.circuit.settle)
        if not place.occupied and place.freed_at > earliest:
            self._tail_seen = place.freed_at
            return place.span(place.freed_at)
        if place.silence.last == now.steady:
            return place.silence
        return Span(entered, now.steady + REACH)

    def _timed(self, mark: Mark | None, shown: float, now: Instant) -> float:
        if mark is None or mark not in self._marks:
            return shown
        if self._marks[mark].exact:
            self._precedents.learn(mark, self._marks)
            return shown
        moment = self._precedents.estimate(mark, self._marks)
        return shown if moment is None else min(_wall(moment, now), now.wall)

    def _berth(self, before: Place, entered: float, track: Place, now: Instant) -> None:
        visit = self._train.visit
        if visit and visit.berthed is None:
            shown = before.since <= before.freed_at > entered
            moment = before.freed_at if shown else track.since if track.guessed else now.steady
            self._train.visit = replace(visit, berthed=_wall(moment, now))
            self._berthing = Mark(before, track, head=False)

    def _arrive(self, visit: Visit, until: float, now: Instant) -> bool:
        """Whether the train has stopped, judged by its time on the track."""
        if visit.berthed is None or not self.has_stood(until):
            return visit.arrived
        self._train.visit = replace(visit, arrived=True)
        at = min(self._timed(self._berthing, visit.berthed, now), until)
        self._tell(replace(visit, leaves_by=""), EventKind.ARRIVAL, at, now)
        return True

    def _leave(self, now: Instant) -> None:
        visit = self._train.visit
        if visit and visit.started is not None:
            stopped = self._arrive(visit, visit.started, now)
            kind = EventKind.DEPARTURE if stopped else EventKind.PASS
            self._tell(visit, kind, self._timed(self._starting, visit.started, now), now)
        self._train.visit = None

    def _tell(self, visit: Visit, kind: EventKind, at: float, now: Instant) -> None:
        train, (station, track) = self._train, visit.track
        ends = train.came_by, visit.leaves_by
        self._report(TrainEvent(train.id, station, kind, at, name_of(track), *ends), now)


def _wall(moment: float, now: Instant) -> float:
    return now.wall - (now.steady - moment)
