"""The planned trains, and each one's run on a given day."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

DAY = 86_400
_CLOCK_CHANGE = 2 * 3600
EVERY_DAY = frozenset(range(7))


class Call(NamedTuple):
    """Times are seconds into the service day, and go on past 24:00. Equal ones are a pass."""

    station: str
    arrival: int | None
    """None where the train starts."""
    departure: int | None
    """None where it ends."""
    track: str = ""
    """A section's name; empty for any."""


class Stop(NamedTuple):
    """A call on one day, in Unix seconds."""

    station: str
    arrival: float | None
    departure: float | None
    track: str = ""


class Run(NamedTuple):
    number: str
    day: date
    """The service day, which a night train keeps after midnight."""
    stops: tuple[Stop, ...]

    @property
    def start(self) -> float:
        return self.stops[0].arrival or self.stops[0].departure or 0.0

    @property
    def end(self) -> float:
        return self.stops[-1].departure or self.stops[-1].arrival or 0.0


@dataclass(frozen=True, slots=True)
class Calendar:
    weekdays: frozenset[int] = EVERY_DAY
    """Monday is 0."""
    first: date = date.min
    last: date = date.max
    also: frozenset[date] = frozenset()
    never: frozenset[date] = frozenset()

    def __contains__(self, day: date) -> bool:
        usual = self.first <= day <= self.last and day.weekday() in self.weekdays
        return day in self.also or (usual and day not in self.never)


@dataclass(frozen=True, slots=True)
class Service:
    number: str
    calls: tuple[Call, ...]
    days: Calendar = Calendar()
    from_noon: bool = False
    """GTFS counts from twelve hours before noon, which is not midnight when the clocks change."""

    @property
    def last_time(self) -> int:
        return self.calls[-1].departure or self.calls[-1].arrival or 0

    def later(self, seconds: int) -> "Service":
        def moved(time: int | None) -> int | None:
            return None if time is None else time + seconds

        calls = (Call(c.station, moved(c.arrival), moved(c.departure), c.track) for c in self.calls)
        return replace(self, calls=tuple(calls))

    def run_on(self, day: date, zone: tzinfo) -> Run:
        """A time that the clocks skip or repeat never makes the run go backwards."""
        latest, base = 0.0, self._moment(day, 0, zone)
        # The zone need not be asked about each time, unless the clocks change on the way.
        even = self._moment(day, self.last_time, zone) - base == self.last_time

        def moment(seconds: int | None) -> float | None:
            nonlocal latest
            if seconds is None:
                return None
            latest = max(latest, base + seconds if even else self._moment(day, seconds, zone))
            return latest

        calls = self.calls
        stops = (Stop(c.station, moment(c.arrival), moment(c.departure), c.track) for c in calls)
        return Run(self.number, day, tuple(stops))

    def is_near(self, day: date, zone: tzinfo, start: float, end: float) -> bool:
        """Whether that day's run may touch the interval, allowing for a change of the clocks."""
        base, first = self._moment(day, 0, zone), self.calls[0]
        leaves = base + (first.arrival or first.departure or 0)
        return leaves - _CLOCK_CHANGE <= end and base + self.last_time + _CLOCK_CHANGE >= start

    def _moment(self, day: date, seconds: int, zone: tzinfo) -> float:
        if self.from_noon:
            return datetime.combine(day, time(12), zone).timestamp() - DAY / 2 + seconds
        return (datetime.combine(day, time(), zone) + timedelta(seconds=seconds)).timestamp()


@dataclass(frozen=True, slots=True)
class Timetable:
    services: tuple[Service, ...] = ()

    def runs(self, start: float, end: float, zone: tzinfo) -> Iterator[Run]:
        """Every run that is on its way at some time in the interval."""
        first, last = (datetime.fromtimestamp(at, zone).date() for at in (start, end))
        for service in self.services:
            # A day more on each side covers the hour that a change of the clocks moves.
            for offset in range(-(service.last_time // DAY) - 1, (last - first).days + 2):
                day = first + timedelta(offset)
                if day in service.days and service.is_near(day, zone, start, end):
                    run = service.run_on(day, zone)
                    if run.start <= end and run.end >= start:
                        yield run
