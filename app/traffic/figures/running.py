"""How the trains ran. What an outage touches is counted apart, and is in no average."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from app.railway.timetable import Run
from app.traffic.figures.shifts import Period
from app.traffic.trains import EventKind

ON_TIME = 300.0
"""Seconds that a train may be behind its run and still count as punctual."""
_SETTLING = 2.0
"""What was missed in an outage is stamped with the moment of the station's return."""


class Direction(StrEnum):
    ODD = "odd"
    EVEN = "even"
    UNKNOWN = "unknown"


class Fact(NamedTuple):
    station: str
    kind: EventKind
    at: float
    corrected: bool = False


class Journey(NamedTuple):
    number: str
    """Empty for an unidentified train."""
    category: str
    day: date | None
    facts: Sequence[Fact]
    """In the order of time, and from before the period too."""


@dataclass(frozen=True, slots=True)
class Speed:
    km: float = 0.0
    moving: float = 0.0
    standing: float = 0.0

    def __add__(self, other: "Speed") -> "Speed":
        return Speed(self.km + other.km, self.moving + other.moving, self.standing + other.standing)

    @property
    def technical(self) -> float:
        return self.km / self.moving * 3600

    @property
    def section(self) -> float:
        return self.km / (self.moving + self.standing) * 3600


@dataclass(slots=True)
class Running:
    trains: Counter[tuple[str, Direction]] = field(default_factory=Counter)
    speeds: dict[str, Speed] = field(default_factory=lambda: defaultdict(Speed))
    """By category, like `delays`."""
    delays: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    """Each timetabled train's, at its last event. An early train's is zero."""
    stops: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    """By station."""
    corrected: int = 0
    doubtful_legs: int = 0
    doubtful_stops: int = 0
    doubtful_delays: int = 0
    unmeasured_legs: int = 0
    """They lack a distance or a running time."""
    unseen: list[str] = field(default_factory=list)
    """The numbers of runs that lie within the period, and that no train was known as."""


class Outages:
    def __init__(self, periods: Mapping[str, Sequence[Period]]) -> None:
        self._periods = periods

    def spoil(self, first: Fact, last: Fact) -> bool:
        """A person who has corrected both times vouches for what lies between."""
        return not (first.corrected and last.corrected) and any(
            outage.start < last.at and first.at <= outage.end + _SETTLING
            for station in {first.station, last.station}
            for outage in self._periods.get(station, ())
        )


class Reckoning:
    """A leg between two stations, or a stop, belongs to the period in which it ends."""

    def __init__(
        self,
        period: Period,
        stations: Collection[str],
        km: Mapping[str, float | None],
        outages: Outages,
    ) -> None:
        """Only what ends at one of `stations` is counted."""
        self._period = period
        self._stations = frozenset(stations)
        self._km = km.get
        self._outages = outages
        self._running = Running()

    def of(self, journeys: Iterable[Journey], runs: Iterable[Run]) -> Running:
        running = self._running
        planned: dict[tuple[str, date | None], Run] = {(run.number, run.day): run for run in runs}
        seen = set()
        for journey in journeys:
            seen.add((journey.number, journey.day))
            if within := [fact for fact in journey.facts if self._counts(fact)]:
                running.trains[journey.category, self._direction(journey)] += 1
                running.corrected += sum(fact.corrected for fact in within)
                self._follow(journey)
                if run := planned.get((journey.number, journey.day)):
                    self._compare(journey.category, within, run)
        running.unseen = [
            r.number for key, r in planned.items() if key not in seen and self._due(r)
        ]
        return running

    def _counts(self, fact: Fact) -> bool:
        return self._period.holds(fact.at) and fact.station in self._stations

    def _due(self, run: Run) -> bool:
        here = any(stop.station in self._stations for stop in run.stops)
        return here and self._period.holds(run.start) and self._period.holds(run.end)

    def _direction(self, journey: Journey) -> Direction:
        """By the number; without one, odd trains run toward the higher kilometres."""
        if digits := [c for c in journey.number if c.isdecimal()]:
            return Direction.ODD if int(digits[-1]) % 2 else Direction.EVEN
        start, end = self._km(journey.facts[0].station), self._km(journey.facts[-1].station)
        if start is None or end is None or start == end:
            return Direction.UNKNOWN
        return Direction.ODD if end > start else Direction.EVEN

    def _follow(self, journey: Journey) -> None:
        """A stop on the way, and no other, counts toward the speed of the leg that follows it."""
        under_way, stood, doubtful = False, 0.0, False
        for first, last in pairwise(journey.facts):
            spoilt = self._outages.spoil(first, last)
            if first.station != last.station:
                if self._counts(last):
                    self._leg(journey.category, first, last, stood, spoilt=spoilt or doubtful)
                under_way, stood, doubtful = True, 0.0, False
                continue
            if under_way:
                stood, doubtful = stood + last.at - first.at, doubtful or spoilt
            stop = first.kind is EventKind.ARRIVAL and last.kind is EventKind.DEPARTURE
            if stop and self._counts(last):
                if spoilt:
                    self._running.doubtful_stops += 1
                else:
                    self._running.stops[last.station].append(last.at - first.at)

    def _leg(self, category: str, first: Fact, last: Fact, stood: float, *, spoilt: bool) -> None:
        start, end = self._km(first.station), self._km(last.station)
        whole = first.kind is not EventKind.ARRIVAL and last.kind is not EventKind.DEPARTURE
        if spoilt:
            self._running.doubtful_legs += 1
        elif start is None or end is None or not whole or last.at <= first.at:
            self._running.unmeasured_legs += 1
        else:
            self._running.speeds[category] += Speed(abs(end - start), last.at - first.at, stood)

    def _compare(self, category: str, facts: Sequence[Fact], run: Run) -> None:
        timed = [(fact, delay) for fact in facts if (delay := _delay(fact, run)) is not None]
        if sure := [delay for fact, delay in timed if not self._outages.spoil(fact, fact)]:
            self._running.delays[category].append(max(0.0, sure[-1]))
        elif timed:
            self._running.doubtful_delays += 1


def _delay(fact: Fact, run: Run) -> float | None:
    """Against the nearest call, if the run has several at the station."""
    calls = [stop for stop in run.stops if stop.station == fact.station]
    if fact.kind is EventKind.ARRIVAL:
        planned = [stop.arrival for stop in calls]
    elif fact.kind is EventKind.DEPARTURE:
        planned = [stop.departure for stop in calls]
    else:
        planned = [stop.departure or stop.arrival for stop in calls]
    return min((fact.at - at for at in planned if at is not None), key=abs, default=None)
