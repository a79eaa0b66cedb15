"""The way that a train has still to go, station by station."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from app.railway.project import Project
from app.railway.timetable import Stop
from app.railway.train_colours import colour_of
from app.traffic.network import Gate, Network

SHORTEST_STOP = 60.0
"""Seconds to which a late train cuts a longer stop."""
PASSENGER_WEIGHT = 3
_MAX_LEGS = 200
_MAX_BRANCHES = 4


class Leg(NamedTuple):
    station: str
    entry: Gate | None
    """None where the train already stands, or starts."""
    tracks: tuple[str, ...]
    """Those that will do, the planned one first."""
    exit: Gate | None
    """None where it ends."""
    stop: Stop | None = None

    @property
    def heading(self) -> str:
        """Trains that come in by opposite ends of a station differ in this."""
        if self.entry:
            return self.entry.heading
        return {"left": "right", "right": "left"}.get(self.exit.heading, "") if self.exit else ""

    @property
    def dwell(self) -> float:
        if self.stop is None or self.stop.arrival is None or self.stop.departure is None:
            return 0.0
        return min(self.stop.departure - self.stop.arrival, SHORTEST_STOP)

    def ready(self, arrival: float) -> float:
        """When a train that came at `arrival` may leave."""
        return max(arrival + self.dwell, (self.stop and self.stop.departure) or arrival)


@dataclass(frozen=True, slots=True)
class Journey:
    """Places are counted along it: 2i is the line that leads to `legs[i]`, 2i + 1 its track."""

    number: str
    """Empty for an occupancy, or a route, that no known train accounts for."""
    legs: tuple[Leg, ...]
    at: int = 0
    granted: int = 0
    """The place to which routes are set for it."""
    train: str = ""
    """The tracked train's id. Empty for one that has yet to come."""
    since: float | None = None
    """When it came to its place, if that is known."""
    branches: tuple[tuple[Leg, ...], ...] = ()
    """Other ways that it may take, if it has no plan."""
    planned: bool = True
    weight: int = 1
    """What a second of its time is worth."""

    def leaving_by(self, line: str) -> int | None:
        """The leg from which it has yet to go onto this line."""
        found = (i for i, leg in enumerate(self.legs) if leg.exit and leg.exit.line == line)
        return next(found, None)


def weight_of(number: str, project: Project) -> int:
    """Passenger and suburban trains are those that the project draws red and green."""
    passenger = colour_of(number, project.train_colours) in ("red", "green")
    return PASSENGER_WEIGHT if passenger else 1


def itineraries(
    network: Network,
    station: str,
    entry: Gate | None,
    exits: Mapping[Gate, Sequence[str]],
    stops: Sequence[Stop],
) -> list[tuple[Leg, ...]]:
    """The one way by `stops`; or, with none, each way out, the longest first."""

    def walk(
        done: tuple[Leg, ...],
        here: Leg,
        exits: Mapping[Gate, Sequence[str]],
        stops: Sequence[Stop],
    ) -> Iterator[tuple[Leg, ...]]:
        if stops and stops[0].station == here.station:
            here, stops = here._replace(stop=stops[0]), stops[1:]
        chosen = _towards(network, list(exits), stops, here.stop)
        if not chosen or len(done) >= _MAX_LEGS:
            yield (*done, _with_tracks(here, here.tracks))
            return
        for gate in chosen:
            legs = (*done, _with_tracks(here._replace(exit=gate), exits[gate]))
            if (far := gate.far) and far.receptions and all(g.entry is not far for g in legs):
                ahead = Leg(far.station, far, tuple(far.receptions), None)
                yield from walk(legs, ahead, network.exits(far), stops)
            else:
                yield legs

    tracks = entry.receptions if entry else dict.fromkeys(t for ts in exits.values() for t in ts)
    first = Leg(station, entry, tuple(tracks), None)
    return sorted(islice(walk((), first, exits, stops), _MAX_BRANCHES), key=len, reverse=True)


def _towards(
    network: Network, gates: list[Gate], stops: Sequence[Stop], here: Stop | None
) -> list[Gate]:
    if stops:
        lines = {g: n for g in gates if (n := network.distance(g, stops[0].station))}
        return [min(lines, key=lines.__getitem__)] if lines else []
    if here:
        # A run's last stop has a departure only if the train goes on beyond the section.
        return [g for g in gates if g.far is None and here.departure is not None][:1]
    return gates


def _with_tracks(leg: Leg, tracks: Sequence[str]) -> Leg:
    planned = leg.stop.track if leg.stop else ""
    return leg._replace(tracks=tuple(sorted(tracks, key=lambda track: track != planned)))
