"""Runs the trains forward: each line goes to the train that is ready first, unless one is held."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from app.railway.timetable import Stop
from app.traffic.clearance import Place, has_room
from app.traffic.journeys import Journey, Leg

HORIZON = 7200.0
SPEED = 60 / 3.6
"""Metres a second, where neither the timetable nor an earlier train gives a running time."""
STATION_METRES = 700.0
NOTICED = 30.0
"""A shorter wait is no conflict."""
_SOONEST = 10.0


class Slowing(NamedTuple):
    start: float
    end: float
    seconds: float


class Precedence(NamedTuple):
    """`held` does not go onto the line until `first` has."""

    first: str
    held: str
    line: str


class Conflict(NamedTuple):
    kind: str
    """`crossing`, `following`, `track` or `blocked`."""
    train: str
    other: str
    station: str
    towards: str
    """The station beyond the line that the train waits for, if it does."""
    line: str
    track: str
    start: float
    end: float | None
    """None if it is still waiting at the end of the forecast."""


@dataclass(frozen=True, slots=True)
class Premises:
    """All that a forecast is made from. It shares nothing that changes, so a thread may use it."""

    now: float
    journeys: Sequence[Journey]
    single: frozenset[str] = frozenset()
    closed_tracks: frozenset[Place] = frozenset()
    closed_lines: frozenset[str] = frozenset()
    slowings: Mapping[Place, Sequence[Slowing]] = field(default_factory=dict)
    observed: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Running times, by the stations at the two ends."""
    decided: tuple[Precedence, ...] = ()


@dataclass(eq=False, slots=True)
class Thread:
    journey: Journey
    place: int
    """As `Journey.at`, and -1 before it has come."""
    ready: float = 0.0
    stops: list[Stop] = field(default_factory=list)
    waits: Conflict | None = None
    lost: float = 0.0

    @property
    def leg(self) -> Leg:
        return self.journey.legs[max(self.place, 0) // 2]


class Forecast:
    def __init__(self, premises: Premises, *more: Precedence) -> None:
        self.conflicts: list[Conflict] = []
        self.threads = [
            Thread(j, j.at if j.train or not j.number else -1) for j in premises.journeys
        ]
        self._given = premises
        self._orders = (*premises.decided, *more)
        self._named = {thread.journey.number: thread for thread in self.threads}
        self._holders: dict[Place, Thread] = {}
        self._bound: dict[str, dict[Thread, Leg]] = defaultdict(dict)
        self._due: list[tuple[float, int, Thread]] = []
        self._serial = count()
        for thread in self.threads:
            self._place(thread)
        self._run()
        self.conflicts.sort(key=lambda conflict: conflict.start)

    def _place(self, thread: Thread) -> None:
        journey, leg, now = thread.journey, thread.leg, self._given.now
        if thread.place < 0:
            self._plan(thread, max(journey.since or now, now))
            return
        self._bound[leg.station][thread] = leg
        if thread.place == 1:
            self._holders[leg.station, leg.tracks[0]] = thread
            arrival = journey.since or now
            thread.stops.append(Stop(leg.station, arrival, None, leg.tracks[0]))
            self._plan(thread, max(leg.ready(arrival), now))
        elif leg.entry:
            self._holders["", leg.entry.line] = thread
            whole = self._running_time(None, leg, now)
            left = journey.since + whole - now if journey.since else whole / 2
            self._plan(thread, now + max(left, _SOONEST))

    def _plan(self, thread: Thread, ready: float) -> None:
        thread.ready = ready
        # Routes that are already set come before anything that is only wished for.
        granted = 0 <= thread.place < thread.journey.granted
        heappush(self._due, (ready, next(self._serial) - granted * 10**9, thread))

    def _run(self) -> None:
        waiting: list[Thread] = []
        end = self._given.now + HORIZON
        while self._due and self._due[0][0] <= end:
            now, _, thread = heappop(self._due)
            waiting.append(thread)
            while moved := next((t for t in waiting if self._move(t, now)), None):
                waiting.remove(moved)
        for thread in waiting:
            thread.lost += end - thread.ready
            self.conflicts += filter(None, [thread.waits])

    def _move(self, thread: Thread, now: float) -> bool:
        on_track = thread.place > 0 and thread.place % 2
        ready = thread.ready
        if conflict := self._depart(thread, now) if on_track else self._arrive(thread, now):
            thread.waits = thread.waits or conflict
            return False
        if thread.waits and now - ready >= NOTICED:
            self.conflicts.append(thread.waits._replace(end=now))
        thread.waits, thread.lost = None, thread.lost + now - ready
        return True

    def _arrive(self, thread: Thread, now: float) -> Conflict | None:
        leg = thread.leg
        usable = [t for t in leg.tracks if (leg.station, t) not in self._given.closed_tracks]
        track = next((t for t in usable if (leg.station, t) not in self._holders), None)
        holder = self._holders.get((leg.station, leg.tracks[0]))
        clash = self._conflict("track", thread, holder)._replace(track=leg.tracks[0])
        if track is None or (thread.place < 0 and not self._has_room(leg)):
            return clash
        if leg.stop and leg.dwell and leg.stop.track == leg.tracks[0] != track:
            self.conflicts.append(clash._replace(start=now, end=now))
        if leg.entry and self._holders.get(("", leg.entry.line)) is thread:
            del self._holders["", leg.entry.line]
        self._holders[leg.station, track] = thread
        self._bound[leg.station][thread] = leg
        thread.place = max(thread.place, 0) + 1
        starts = leg.stop is not None and leg.stop.arrival is None
        thread.stops.append(Stop(leg.station, None if starts else now, None, track))
        self._plan(thread, leg.ready(now) + self._slowed((leg.station, track), now))
        return None

    def _depart(self, thread: Thread, now: float) -> Conflict | None:
        leg, legs = thread.leg, thread.journey.legs
        ahead = next(iter(legs[thread.place // 2 + 1 :]), None)
        if leg.exit and (conflict := self._obstacle(thread, leg.exit.line, ahead)):
            towards = leg.exit.far.station if leg.exit.far else ""
            return conflict._replace(line=leg.exit.line, towards=towards)
        if self._holders.get(track := (leg.station, thread.stops[-1].track)) is thread:
            del self._holders[track]
        del self._bound[leg.station][thread]
        thread.place += 1
        if leg.exit:
            thread.stops[-1] = thread.stops[-1]._replace(departure=now)
        if leg.exit and ahead:
            self._holders["", leg.exit.line] = thread
            self._bound[ahead.station][thread] = ahead
            self._plan(thread, now + self._running_time(leg, ahead, now))
        return None

    def _obstacle(self, thread: Thread, line: str, ahead: Leg | None) -> Conflict | None:
        if line in self._given.closed_lines:
            return self._conflict("blocked", thread, None)
        granted = thread.place < thread.journey.granted
        other = self._holders.get(("", line)) or (None if granted else self._first(thread, line))
        if other:
            same = any(leg.exit is thread.leg.exit for leg in other.journey.legs)
            same = same or (ahead is not None and other.leg.entry is ahead.entry)
            return self._conflict("following" if same else "crossing", thread, other)
        if ahead and not granted and not self._has_room(ahead):
            there = self._bound[ahead.station]
            other = min(there, key=lambda t: there[t].heading != ahead.heading, default=None)
            return self._conflict("track", thread, other)
        return None

    def _first(self, thread: Thread, line: str) -> Thread | None:
        """The train that this one must let go onto the line first."""
        for other in self._named.values():
            leg = other.journey.leaving_by(line) if other.journey.granted > other.place else None
            if leg is not None and other.place <= 2 * leg + 1 < other.journey.granted:
                return other
        for order in self._orders:
            first = self._named.get(order.first)
            if first and (order.held, order.line) == (thread.journey.number, line):
                leg = first.journey.leaving_by(line)
                if leg is not None and first.place <= 2 * leg + 1:
                    return first
        return None

    def _has_room(self, leg: Leg) -> bool:
        bound = list(self._bound[leg.station].values())
        single = leg.station in self._given.single
        return not single or has_room(leg, self._given.closed_tracks, bound)

    def _conflict(self, kind: str, thread: Thread, other: Thread | None) -> Conflict:
        numbers = thread.journey.number, other.journey.number if other else ""
        return Conflict(kind, *numbers, thread.leg.station, "", "", "", thread.ready, None)

    def _running_time(self, left: Leg | None, leg: Leg, now: float) -> float:
        assert leg.entry, "a train runs only to a leg that has an entry"
        start = left.stop.departure if left and left.stop else None
        origin = leg.entry.far.station if leg.entry.far else ""
        if start and leg.stop and leg.stop.arrival:
            seconds = leg.stop.arrival - start
        else:
            usual = (leg.entry.metres + STATION_METRES) / SPEED
            seconds = self._given.observed.get((origin, leg.station), usual)
        return seconds + self._slowed(("", leg.entry.line), now)

    def _slowed(self, place: Place, now: float) -> float:
        return sum(s.seconds for s in self._given.slowings.get(place, ()) if s.start <= now < s.end)
