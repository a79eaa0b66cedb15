"""Which run of the timetable a train is, and how late."""

from collections import defaultdict
from collections.abc import Container, Iterator
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.railway.project import Project
from app.railway.timetable import DAY, Run, Stop
from app.traffic.trains import EventKind, Train, TrainEvent

FITS = (-600.0, 1800.0)
"""Seconds early and late within which a run is offered."""
_CLOCK_CHANGE = 3600


class Sighting(NamedTuple):
    station: str
    at: float
    origin: str | None
    """The station that it came from. Empty for outside the section, None if not known."""
    goal: str | None = None
    kind: EventKind | None = None
    """None for a train that has just appeared."""
    track: str = ""

    @property
    def leaving(self) -> bool:
        return self.kind in (EventKind.DEPARTURE, EventKind.PASS)


class Fit(NamedTuple):
    run: Run
    stop: Stop
    due: float
    late: float


class Schedule:
    def __init__(self, project: Project) -> None:
        self._zone = ZoneInfo(project.timezone)
        self._services = project.timetable.services
        self._numbered: dict[str, list[int]] = defaultdict(list)
        for index, service in enumerate(self._services):
            self._numbered[service.number].append(index)
        self._run = lru_cache(128)(lambda i, day: self._services[i].run_on(day, self._zone))

    def run_of(self, train: Train) -> Run | None:
        if day := train.day:
            for index in self._numbered.get(train.number, ()):
                if day in self._services[index].days:
                    return self._run(index, day)
        return None

    def day_of(self, number: str, at: float) -> date | None:
        """The service day of the nearest run with this number, if one is within half a day."""
        runs = (self._run(i, d) for i in self._numbered.get(number, ()) for d in self._days(i, at))
        away = [(max(run.start - at, at - run.end, 0), run.day) for run in runs]
        return min(away)[1] if away and min(away)[0] <= DAY / 2 else None

    def delay(self, train: Train) -> float | None:
        run, event = self.run_of(train), train.last_event
        if run is None or event is None:
            return None
        leaving = event.kind is not EventKind.ARRIVAL
        late = (event.at - _time(s, leaving) for s in run.stops if s.station == event.station)
        return min(late, key=abs, default=train.delay)

    def next_stops(self, train: Train) -> tuple[Stop, ...]:
        run = self.run_of(train)
        return run.stops[_reached(run, train.last_event) :] if run else ()

    def fits(self, seen: Sighting, taken: Container[tuple[str, date | None]]) -> list[Fit]:
        local = datetime.fromtimestamp(seen.at, self._zone)
        clock, found = local.hour * 3600 + local.minute * 60, []
        for index, service in enumerate(self._services):
            # Most runs are hours away, and are not worth putting on the calendar.
            start = service.calls[0].arrival or service.calls[0].departure or 0
            slack = FITS[1] + _CLOCK_CHANGE
            if (clock - start + slack) % DAY > service.last_time - start + 2 * slack:
                continue
            for place, call in enumerate(service.calls):
                if call.station == seen.station:
                    for day in self._days(index, seen.at):
                        run = self._run(index, day)
                        due = _time(run.stops[place], seen.leaving)
                        late, free = seen.at - due, (run.number, day) not in taken
                        if free and FITS[0] <= late <= FITS[1] and _same_way(run, place, seen):
                            found.append(Fit(run, run.stops[place], due, late))
        return found

    def _days(self, index: int, at: float) -> Iterator[date]:
        service = self._services[index]
        first = datetime.fromtimestamp(at - service.last_time - DAY / 2, self._zone).date()
        days = (first + timedelta(offset) for offset in range(service.last_time // DAY + 3))
        return (day for day in days if day in service.days)


def calls_at(run: Run, station: str) -> bool:
    return any(stop.station == station and stop.arrival != stop.departure for stop in run.stops)


def _time(stop: Stop, leaving: bool) -> float:
    first, second = (stop.departure, stop.arrival) if leaving else (stop.arrival, stop.departure)
    return first or second or 0.0


def _reached(run: Run, event: TrainEvent | None) -> int:
    """How many of its stops a train has left behind."""
    if event is None:
        return 0
    here = [i for i, stop in enumerate(run.stops) if stop.station == event.station]
    place = min(here, key=lambda i: abs(_time(run.stops[i], True) - event.at), default=-1)
    return max(place + (event.kind is not EventKind.ARRIVAL), 0)


def _same_way(run: Run, place: int, seen: Sighting) -> bool:
    stations = [stop.station for stop in run.stops]
    before, after = stations[:place], stations[place + 1 :]
    if (seen.origin == "" and before) or (seen.goal == "" and after):
        return False
    if seen.origin and not before and not seen.leaving:
        return False
    wrong_origin = seen.origin in after and seen.origin not in before
    return not wrong_origin and not (
        seen.goal and seen.goal not in after[:1] and (seen.goal in before or not after)
    )
