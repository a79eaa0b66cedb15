"""Which timetabled trains are due, and where each is to appear."""

from collections.abc import Mapping
from datetime import date
from math import inf
from random import Random
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.railway.project import Project
from app.railway.timetable import Run
from backends.simulator.journeys import Itineraries, Visit
from backends.simulator.trains import LINE_SPEED
from backends.simulator.ways import Ways

WINDOW = 3600.0
"""Seconds of the timetable that are read at a time."""
GIVEN_UP_AFTER = 3600.0
BOARDING = 45.0
"""Seconds for which a train stands at the station where it starts."""
ENTERS_AT = 0.5
"""How far along the line beyond an open boundary a train appears."""
_LOOKS_AHEAD = 600.0
_TRACK_REACHED = 16.0
"""Seconds from the entry signal until a train is on its track."""


class Entrance(NamedTuple):
    due: float
    run: Run
    visits: list[Visit]
    """Those that are still ahead."""
    along: float | None
    """How far along the line to the first of them it appears; None for on its track."""
    under_way: bool = False
    """It set out before the simulator began, so it appears now or never."""


class Schedule:
    def __init__(
        self, ways: Mapping[str, Ways], project: Project | None, seed: int, *, delays: bool
    ) -> None:
        self._itineraries = Itineraries(ways)
        self._seed = seed
        self._delays = delays
        self._project = project
        self._waiting: list[Entrance] = []
        self._set_out: dict[tuple[str, date], float] = {}
        """When each run that has had its turn ends."""
        self._read_at = -inf
        self._fresh = True

    @property
    def in_force(self) -> bool:
        return self._project is not None and bool(self._project.timetable.services)

    def follow(self, project: Project) -> None:
        """The trains that have set out keep their old times."""
        self._project, self._read_at = project, -inf
        self._waiting.clear()

    def start_afresh(self) -> None:
        self._waiting.clear()
        self._set_out.clear()
        self._read_at, self._fresh = -inf, True

    def due(self, wall: float) -> list[Entrance]:
        """The longest overdue first. Each is offered until it is `done`."""
        if not 0 <= wall - self._read_at < WINDOW:
            self._read(wall)
        if not self._waiting or self._waiting[0].due > wall:
            return []
        self._waiting = [e for e in self._waiting if wall - e.due < GIVEN_UP_AFTER]
        return [entrance for entrance in self._waiting if entrance.due <= wall]

    def done(self, entrance: Entrance) -> None:
        self._waiting.remove(entrance)
        self._set_out[entrance.run.number, entrance.run.day] = entrance.run.end

    def _read(self, wall: float) -> None:
        fresh, self._fresh, self._read_at = self._fresh, False, wall
        if self._project is None:
            return
        self._set_out = {key: end for key, end in self._set_out.items() if end > wall - WINDOW}
        known = {*self._set_out, *((e.run.number, e.run.day) for e in self._waiting)}
        zone = ZoneInfo(self._project.timezone)
        for run in self._project.timetable.runs(wall, wall + WINDOW + _LOOKS_AHEAD, zone):
            if (run.number, run.day) not in known and (visits := self._itineraries.visits(run)):
                entrance = self._at_the_start(run, visits)
                if entrance.due >= wall:
                    self._waiting.append(entrance)
                elif fresh and (ahead := [v for v in visits if v.departure > wall]):
                    self._waiting.append(_under_way(run, visits[visits.index(ahead[0]) :], wall))
        self._waiting.sort(key=lambda entrance: entrance.due)

    def _at_the_start(self, run: Run, visits: list[Visit]) -> Entrance:
        first = visits[0]
        due = min(first.arrival, first.departure - BOARDING * first.stops) + self._delay(run)
        if first.entry.far:
            return Entrance(due, run, visits, None)
        return Entrance(due - _running_time(first, ENTERS_AT), run, visits, ENTERS_AT)

    def _delay(self, run: Run) -> float:
        """A run's own, so that it does not depend on when the simulator began."""
        if not self._delays:
            return 0.0
        random = Random(f"{self._seed} {run.number} {run.day}")
        if random.random() < 0.1:
            return random.uniform(120, 420)
        return min(random.expovariate(1 / 15), 60)


def _under_way(run: Run, visits: list[Visit], wall: float) -> Entrance:
    first = visits[0]
    if wall >= first.arrival > -inf:
        return Entrance(wall, run, visits, None, under_way=True)
    spare = first.arrival - wall - _running_time(first, 1.0)
    along = 1 - spare * LINE_SPEED / first.entry.block.length
    return Entrance(wall, run, visits, min(max(along, 0.1), 1.0), under_way=True)


def _running_time(visit: Visit, along: float) -> float:
    end = visit.entry
    metres = end.block.length * (1 - along) + sum(step.edge.length for step in end.steps)
    return metres / LINE_SPEED + _TRACK_REACHED
