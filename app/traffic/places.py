"""The section as the tracker sees it: every station's circuits, joined by their lines."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import NamedTuple

from app.control.situation import Situation
from app.monitoring.circuits import Against, Circuit, Gate, Layout, cut
from app.monitoring.watch import SETTLE
from app.railway.project import LineEnd
from app.railway.tuples import quick
from app.traffic.trains import Spot


class Way(NamedTuple):
    to: "Place"
    station: str
    against: Against = ()
    gate: Gate | None = None
    undetected: bool = False
    """Track with no circuit lies between."""


class Span(NamedTuple):
    """The steady times between which something happened."""

    first: float
    last: float

    @property
    def exact(self) -> bool:
        return self.first == self.last


_KEPT = 1 << 15
"""Places whose ways are remembered: enough for the few around each of a railway's trains."""
_NEVER = Span(-inf, -inf)
_shared_span = lru_cache(maxsize=4)(Span)
"""A silence ends for all of a station's places at once."""


@dataclass(eq=False, slots=True)
class Place:
    """A circuit; or a line, which two stations see. Times are steady ones."""

    station: str
    circuit: Circuit
    far: tuple[str, Circuit] | None
    """Of a line: how the next station sees it."""
    blind_from: float
    blind_until: float = inf
    """When it was last heard again. Infinity while it is not heard."""
    occupied: bool = False
    """As last heard."""
    since: float = -inf
    freed_at: float = -inf
    holders: int = 0
    """The trains on it. Only a line takes more than one."""
    explained: bool = False
    """A known train has been on it during its present occupancy, or its last."""
    silence: Span = _NEVER
    """The last one in which it may have changed."""
    is_track: bool | None = None
    """Worked out by `Places`, when first needed."""
    inland: float = inf
    """The fewest circuits between it and an end of its station, or undetected track."""

    @property
    def views(self) -> tuple[tuple[str, Circuit], ...]:
        near = self.station, self.circuit
        return (near, self.far) if self.far else (near,)

    @property
    def heard(self) -> bool:
        return self.blind_until != inf

    @property
    def guessed(self) -> bool:
        """It became occupied while it was not heard."""
        return self.blind_from <= self.since <= self.blind_until

    @property
    def unclaimed(self) -> bool:
        return self.occupied and not self.holders and self.blind_until != inf

    def hold(self) -> None:
        self.holders += 1
        self.explained = True

    def span(self, moment: float) -> Span:
        first, last = self.silence
        return self.silence if first < moment < last else quick(Span, (moment, moment))

    def spot(self, coming_from: "Place | None") -> Spot:
        station, circuit = self.station, self.circuit
        if self.far and coming_from and coming_from.station == station:
            station, circuit = self.far
        return quick(Spot, (station, circuit.id))

    def is_at(self, spot: Spot) -> bool:
        return spot.object == self.circuit.id and spot.station == self.station

    def read(self, station: str, now: float, heard_before: float) -> bool:
        """What has changed in a silence is put in the middle of it.

        False where only its locking or the like has changed, which says nothing of trains.
        """
        circuit = self.far[1] if self.far and station != self.station else self.circuit
        if circuit.known_since == inf:
            if self.heard and all(view.known_since == inf for _, view in self.views):
                self.blind_from, self.blind_until = min(heard_before, now), inf
            return True
        moment, unbroken = now, self.heard and now - heard_before <= SETTLE
        if unbroken and circuit.occupied == self.occupied:
            return False
        if not unbroken:
            self.silence = _shared_span(heard_before if self.heard else self.blind_from, now)
            moment = sum(self.silence) / 2
        if not self.heard:
            self.blind_until = now
        if circuit.occupied and not self.occupied:
            self.since, self.explained = moment, self.holders > 0
        elif self.occupied and not circuit.occupied:
            self.freed_at = moment
        self.occupied = circuit.occupied
        return True


class Places:
    def __init__(self, situation: Situation, layouts: Mapping[str, Layout], now: float) -> None:
        self._situation = situation
        self.ways = lru_cache(_KEPT)(self._ways)
        self.through = lru_cache(_KEPT)(self._through)
        self.at: dict[str, dict[str, Place]] = {station: {} for station in layouts}
        for station, layout in layouts.items():
            for key, circuit in layout.circuits.items():
                if key not in self.at[station]:
                    place = Place(station, circuit, None, now)
                    if circuit.far:
                        place.far = situation.model.far_lines[station, key][0], circuit.far
                    for seen_at, view in place.views:
                        self.at[seen_at][view.id] = place
            self._measure(station, layout)

    def find(self, spot: Spot | None) -> Place | None:
        return self.at.get(spot.station, {}).get(spot.object) if spot else None

    def lies(self, way: Way) -> bool:
        return not cut(way.against, self._situation.pictures[way.station].states)

    def onward(self, place: Place, behind: Place | None) -> list[Way]:
        """Where a train can go next as the points lie."""
        return [way for way in self.through(place, behind) if not way.against or self.lies(way)]

    def ahead(self, place: Place, behind: Place | None) -> Iterator[Way]:
        """The path as the points lie, for as long as there is only one."""
        seen = {place}
        while len(ways := self.onward(place, behind)) == 1 and ways[0].to not in seen:
            yield ways[0]
            behind, place = place, ways[0].to
            seen.add(place)

    def is_track(self, place: Place) -> bool:
        """A station track is a section that trains leave by a signal."""
        if place.is_track is None:
            inside = place.circuit.id.startswith("section:") and not place.circuit.boundary
            place.is_track = inside and any(w.gate and w.gate.for_trains for w in self.ways(place))
        return place.is_track

    def is_open_end(self, place: Place) -> bool:
        """It leads out of the section."""
        node = place.circuit.boundary
        return bool(node) and LineEnd(place.station, node) not in self._situation.model.far_ends

    def _measure(self, station: str, layout: Layout) -> None:
        places, circuits = self.at[station], layout.circuits.values()
        ring = [c for c in circuits if c.boundary or not all(b.other.id for b in c.borders)]
        inland = 0
        while ring:
            for circuit in ring:
                places[circuit.id].inland = inland
            beside = {border.other for circuit in ring for border in circuit.borders}
            ring, inland = [c for c in beside if c.id and places[c.id].inland == inf], inland + 1

    def _ways(self, place: Place) -> tuple[Way, ...]:
        ways = self._lay(place.station, place.circuit)
        return tuple(ways + self._lay(*place.far) if place.far else ways)

    def _through(self, place: Place, behind: Place | None) -> tuple[Way, ...]:
        """Where a train can go next without reversing, however the points lie."""
        if behind is None:
            return self.ways(place)
        ways = [way for way in self.ways(place) if way.to is not behind]
        if len(ways) < 2 or place.circuit.is_line:
            return tuple(ways)
        places = self.at[place.station]
        origin = next((view.id for station, view in behind.views if station == place.station), "")
        exits = [places[goal] for goal in place.circuit.leads_on(origin)]
        return tuple([way for way in ways if not exits or way.undetected or way.to in exits])

    def _lay(self, station: str, circuit: Circuit) -> list[Way]:
        places, ways = self.at[station], []
        for border in circuit.borders:
            other, against = border.other, border.against
            if other.id:
                gate = _gate_into(other, circuit, against)
                ways.append(quick(Way, (places[other.id], station, against, gate, False)))
            else:
                beyond = self._beyond_undetected(station, circuit)
                ways += (Way(place, station, against, undetected=True) for place in beyond)
        return ways

    def _beyond_undetected(self, station: str, circuit: Circuit) -> Iterator[Place]:
        if not circuit.boundary:
            for place in self.at[station].values():
                other = place.circuit
                fringe = not other.boundary and any(not b.other.id for b in other.borders)
                if fringe and other is not circuit:
                    yield place
        elif far := self._situation.model.far_ends.get(LineEnd(station, circuit.boundary)):
            places = self.at.get(far.station, {}).values()
            yield from (place for place in places if place.circuit.boundary == far.node)


def _gate_into(ahead: Circuit, behind: Circuit, against: Against) -> Gate | None:
    """Where two circuits meet twice, the points tell which border is meant."""
    found = None
    for border in ahead.borders:
        if border.other is behind:
            if border.against is against or set(border.against) == set(against):
                return border.gate
            found = found or border
    return found.gate if found else None
