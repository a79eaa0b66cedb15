"""Where every train is and how far routes are set for it, read at one moment."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from app.control.protection import Block
from app.control.route_checks import is_set
from app.control.route_choice import Way
from app.control.route_jobs import JobStatus, RouteJob
from app.control.situation import Situation
from app.railway.routes import Route
from app.railway.timetable import Run, Stop
from app.traffic.bearings import bearing_of
from app.traffic.clearance import Place
from app.traffic.journeys import Journey, Leg, itineraries, weight_of
from app.traffic.network import Gate, Network
from app.traffic.tracker import Tracker
from app.traffic.trains import EventKind, Train


class Outlook:
    def __init__(
        self, situation: Situation, network: Network, tracker: Tracker, now: float
    ) -> None:
        self.network = network
        self.now = now
        self._situation = situation
        self._schedule = tracker.numbering.schedule
        self._setting = {
            (job.station, route)
            for job in situation.book.open(RouteJob)
            if job.status == JobStatus.SETTING
            for route in job.routes
        }
        self._blocks = {(block.station, block.object) for block in situation.book.open(Block)}
        self._explained: set[tuple[str, str]] = set()
        trains = tracker.trains.values()
        self.journeys = [journey for train in trains if (journey := self._journey(train))]
        self.journeys += list(self._strangers())

    def closed_tracks(self) -> frozenset[Place]:
        """Blocked, or taken by something that is not known to be going anywhere."""
        pictures, closed = self._situation.pictures, set()
        for station, track in {
            (s, t) for s, ts in self.network.tracks.items() for t in ts.values()
        }:
            section = station, f"section:{track}"
            taken = pictures[station].fresh and pictures[station].state(section[1]) != "free"
            if section in self._blocks or (taken and section not in self._explained):
                closed.add((station, track))
        return frozenset(closed)

    def closed_lines(self) -> frozenset[str]:
        gates = (gate for gates in self.network.gates.values() for gate in gates)
        blocks = self._blocks
        return frozenset(g.line for g in gates if any((g.station, c) in blocks for c in g.circuits))

    def _journey(self, train: Train) -> Journey | None:
        run = self._schedule.run_of(train) or self._offered(train)
        picture = self._situation.pictures[train.spots[0].station]
        bearing = bearing_of(self.network, picture, train)
        if bearing is None:
            return None
        self._explained.update(train.spots)
        if isinstance(bearing, Gate):
            self._explained.update((bearing.station, circuit) for circuit in bearing.circuits)
            return None
        station, entry, exits = bearing
        stops = self._ahead(run.stops if run else (), station, entry)
        legs, *branches = itineraries(self.network, station, entry, exits, stops)
        at, event = int(entry is None), train.last_event
        arrived = event is not None and event.kind is EventKind.ARRIVAL
        since = event.at if event and (event.station == station if at else not arrived) else None
        weight = weight_of(train.number, self._situation.model.project)
        journey = Journey(
            train.number, legs, at, at, train.id, since, tuple(branches), bool(stops), weight
        )
        return self._as_routed(journey, stops)

    def _offered(self, train: Train) -> Run | None:
        """The way of the run that an unidentified train fits best."""
        if not train.offer or train.by_hand:
            return None
        day = self._schedule.day_of(train.offer, self.now)
        return self._schedule.run_of(replace(train, number=train.offer, day=day))

    def _ahead(self, stops: Sequence[Stop], station: str, entry: Gate | None) -> Sequence[Stop]:
        exits = self.network.exits(entry) if entry else self.network.gates[station]
        if here := [i for i, stop in enumerate(stops) if stop.station == station]:
            return stops[here[0] :]
        return [s for s in stops if any(self.network.distance(g, s.station) for g in exits)]

    def _ways(self, station: str, signal: str) -> dict[Gate, list[Way]]:
        return self.network.departures[station, signal]

    def _as_routed(self, journey: Journey, stops: Sequence[Stop]) -> Journey:
        """Follows the routes that are set ahead of it, wherever they lead."""
        while journey.granted < 2 * len(journey.legs):
            index, on_track = divmod(journey.granted, 2)
            leg = journey.legs[index]
            step = self._sent_on(leg) if on_track else self._received(leg)
            if step is None:
                break
            track, gates = step
            start = leg.station, leg.entry, {gate: [track] for gate in gates}
            ways = itineraries(self.network, *start, self._ahead(stops, leg.station, leg.entry))
            if on_track and ways[0][0].exit is None:
                ways = itineraries(self.network, *start, ())  # It is being sent off its plan.
            done = journey.legs[:index]
            legs, *others = ((*done, way[0]._replace(tracks=(track,)), *way[1:]) for way in ways)
            granted = journey.granted + 1
            journey = replace(journey, legs=legs, granted=granted, branches=tuple(others))
        return journey

    def _received(self, leg: Leg) -> tuple[str, list[Gate]] | None:
        for track, routes in leg.entry.receptions.items() if leg.entry else ():
            if self._any_set(leg.station, routes):
                return track, list(self._ways(leg.station, routes[0].exit))
        return None

    def _sent_on(self, leg: Leg) -> tuple[str, list[Gate]] | None:
        self._explained.add((leg.station, f"section:{leg.tracks[0]}"))
        for signal in self.network.signals_of(leg.station, leg.tracks[0]):
            for gate, ways in self._ways(leg.station, signal).items():
                ahead = not leg.heading or gate.heading != leg.heading
                if ahead and self._any_set(leg.station, (way[0] for way in ways)):
                    return leg.tracks[0], [gate]
        return None

    def _any_set(self, station: str, routes: Iterable[Route]) -> bool:
        picture = self._situation.pictures[station]
        return any((station, r.id) in self._setting or is_set(r, picture) for r in routes)

    def _strangers(self) -> Iterator[Journey]:
        """A line that is occupied, or has a route onto it, is taken to hold a train."""
        known = {
            leg.entry.line
            for journey in self.journeys
            for leg in journey.legs[: journey.granted // 2 + 1]
            if leg.entry
        }
        for station, gates in self.network.gates.items():
            for gate in (g for g in gates if g.receptions and g.line not in known):
                if self._holds_a_train(gate):
                    ways = itineraries(self.network, station, gate, self.network.exits(gate), ())
                    yield self._as_routed(Journey("", ways[0], branches=tuple(ways[1:])), ())

    def _holds_a_train(self, gate: Gate) -> bool:
        picture, far = self._situation.pictures[gate.station], gate.far
        occupied = [c for c in gate.circuits if picture.state(c) == "occupied"]
        if occupied and not any(picture.shows(c, "sending") for c in gate.circuits):
            return not any((gate.station, circuit) in self._explained for circuit in occupied)
        if far is None:
            return False
        signals = self.network.tracks[far.station]
        ways = (way for signal in signals for way in self._ways(far.station, signal).get(far, ()))
        return self._any_set(far.station, (way[-1] for way in ways))
