"""A timetabled run as a way over the track: the lines that it takes, and where it waits."""

from collections import deque
from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

from app.railway.timetable import Run, Stop
from backends.simulator.block import End
from backends.simulator.ways import Ways

_Way = tuple[End, ...]
"""The ends by which a train enters one station after another."""


class Visit(NamedTuple):
    """Times are Unix seconds. A station that the timetable passes over has none."""

    entry: End
    goal: End | None
    """None where the train goes no further."""
    arrival: float = -inf
    departure: float = -inf
    stops: bool = False
    track: str = ""
    """A section's id."""


class Itineraries:
    def __init__(self, ways: Mapping[str, Ways]) -> None:
        self._ways = ways
        self._found: dict[tuple[str, ...], _Way] = {}

    def visits(self, run: Run) -> list[Visit]:
        """As far as the run goes without reversing, and without the stations that have no track."""
        stops = [s for s in run.stops if s.station in self._ways and self._ways[s.station].berths]
        stations = tuple(stop.station for stop in stops)
        if stations not in self._found:
            self._found[stations] = self._search(stations)
        way = self._found[stations]
        if not way:
            return []
        timed = {stop.station: stop for stop in reversed(stops)}
        way_out = next((goal for goal in self._goals(way[-1]) if not goal.far), None)
        goals = [*(end.far for end in way[1:]), way_out]
        return [_visit(e, goal, timed.get(e.station)) for e, goal in zip(way, goals, strict=True)]

    def _goals(self, entry: End) -> list[End]:
        return [goal for goal in self._ways[entry.station].onward(entry.signal) if goal]

    def _search(self, stations: Sequence[str]) -> _Way:
        """The shortest way through the most of these, from an open boundary if there is one."""
        entries = self._ways[stations[0]].berths if stations else {}
        queue: deque[tuple[_Way, int]] = deque(
            ((end,), 1) for end in sorted(entries, key=lambda end: end.far is not None)
        )
        seen: set[tuple[End, int]] = set()
        best: tuple[_Way, int] = (), 0
        while queue:
            way, reached = queue.popleft()
            if reached > best[1]:
                best = way, reached
            if reached == len(stations):
                break
            for end in (goal.far for goal in self._goals(way[-1]) if goal.far):
                new = (end, reached) not in seen and all(e.station != end.station for e in way)
                if new and end in self._ways[end.station].berths:
                    seen.add((end, reached))
                    queue.append(((*way, end), reached + (end.station == stations[reached])))
        return best[0]


def _visit(entry: End, goal: End | None, stop: Stop | None) -> Visit:
    if stop is None:
        return Visit(entry, goal)
    arrival, departure = stop.arrival or stop.departure, stop.departure or stop.arrival
    track = stop.track and f"section:{stop.track}"
    stops = stop.arrival != stop.departure
    return Visit(entry, goal, arrival or -inf, departure or -inf, stops, track)
