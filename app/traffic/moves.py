"""The next move of each train, if it may be made now, or else what it waits for."""

from collections.abc import Iterator, Set
from dataclasses import replace
from typing import NamedTuple

from app.control.desk import Desk
from app.control.refusals import Cause
from app.control.route_choice import Way
from app.railway.commands import Command
from app.railway.phrases import phrase
from app.traffic.clearance import Place, all_get_through, has_clear_run, has_room
from app.traffic.journeys import Journey, Leg, itineraries
from app.traffic.network import Gate
from app.traffic.outlook import Outlook
from app.traffic.planner import Decision

_NO_WAY_THROUGH = Cause("no_way_through", phrase("It might leave a train with no way through."))


class Move(NamedTuple):
    way: Way
    reversal: Command | None = None
    """To be sent first, with the route left for a later look."""


class Moves:
    """Good for one moment. A move that it gives counts as made for the trains asked after."""

    def __init__(self, desk: Desk, outlook: Outlook, worked: Set[str]) -> None:
        self._desk = desk
        self._network = outlook.network
        self._worked = worked
        self._journeys = list(outlook.journeys)
        self._closed = outlook.closed_tracks()

    def next_for(self, journey: Journey) -> Move | Cause:
        leg = journey.legs[0]
        if journey.granted == 0:
            return self._receive(journey, leg)
        assert leg.exit, "a train that ends here has no next move"
        return self._hindrance(journey, leg.exit) or self._send(journey, leg, leg.exit)

    def count_in(self, journey: Journey) -> None:
        """For a departure whose line is being reversed."""
        self._make(journey, replace(journey, granted=2))

    def _receive(self, journey: Journey, leg: Leg) -> Move | Cause:
        assert leg.entry, "a train on a line has an entry"
        survey, causes = self._desk.routes.survey(leg.station), []
        for track in leg.tracks:
            for route in leg.entry.receptions[track]:
                legs, *others = (
                    (way[0]._replace(tracks=(track,)), *way[1:])
                    for way in (journey.legs, *journey.branches)
                )
                moved = replace(journey, legs=legs, branches=tuple(others), granted=1)
                cause = survey.obstacle([route])
                if cause is None and self._is_safe(journey, moved):
                    self._make(journey, moved)
                    return Move((route,))
                causes.append(cause or _NO_WAY_THROUGH)
        return causes[0]

    def _send(self, journey: Journey, leg: Leg, gate: Gate) -> Move | Cause:
        station, network = leg.station, self._network
        survey, model = self._desk.routes.survey(station), self._desk.situation.station(station)
        signals = network.signals_of(station, leg.tracks[0])
        ways = [w for signal in signals for w in network.departures[station, signal].get(gate, ())]
        tried = [(way, survey.obstacle(way)) for way in ways]
        way, cause = min(
            tried, key=lambda t: (bool(t[1]), t[1] and t[1].reason != "line_direction")
        )
        reversal = None
        if cause and cause.reason == "line_direction":
            reversal = model.command_for(cause.object or "", "reverse")
            states = map(self._desk.situation.pictures[station].state, way[-1].outside)
            if not reversal or reversal.responsible or {"occupied", "fault"} & {*states}:
                return cause
        elif cause:
            return cause
        moved = replace(journey, granted=2)
        if not self._is_safe(journey, moved):
            return _NO_WAY_THROUGH
        self._make(journey, moved)
        return Move(way, reversal)

    def _hindrance(self, journey: Journey, gate: Gate) -> Cause | None:
        others = [other for other in self._journeys if other is not journey]
        for decision in self._desk.book.open(Decision, gate.station):
            if (decision.held, decision.line) == (journey.number, gate.line):
                first = next((j for j in others if j.number == decision.first), None)
                leg = first.leaving_by(gate.line) if first else 0
                if first is None or (leg is not None and first.granted <= 2 * leg + 1):
                    text = phrase("It lets train {number} go first.", number=decision.first)
                    return Cause("gives_way", text)
        if any(gate.line in _lines_held(other) for other in others):
            return Cause("line_taken", phrase("Another train has the line."))
        if gate.far is None:
            return None
        situation, ahead = self._desk.situation, gate.far.station
        name = situation.station(ahead).station.name
        if situation.staleness(ahead):
            return Cause("stale", phrase("There are no live indications from {name}.", name=name))
        bound = [leg for j in others for leg in _leg_held(j) if leg.station == ahead]
        single = ahead in self._network.single and len(journey.legs) > 1
        if single and not has_room(journey.legs[1], self._closed, bound):
            return Cause("no_room", phrase("{name} has no track to spare for it.", name=name))
        return None

    def _is_safe(self, journey: Journey, moved: Journey) -> bool:
        """Held to the strictest of three proofs that holds before the move."""
        others = [other for other in self._journeys if other is not journey]
        possible = list(self._possible_trains())
        taken = _lines_held(moved)
        after = [j for j in possible if taken.isdisjoint(_lines_held(j))]
        closed = self._closed
        proofs: list[tuple[list[Journey], list[Journey], Set[Place]]] = [
            (possible, after, closed),
            ([], [], closed),
            ([], [], set()),
        ]
        for was, will, shut in proofs:
            if all_get_through([moved, *others, *will], shut):
                return True
            if all_get_through([journey, *others, *was], shut):
                return False
        return has_clear_run(moved, others, closed)

    def _possible_trains(self) -> Iterator[Journey]:
        """Whoever else works a line may send a train along it at any moment."""
        network, model = self._network, self._desk.situation.model
        held = {line for journey in self._journeys for line in _lines_held(journey)}
        near = self._worked | {n for station in self._worked for n in model.neighbours(station)}
        for gate in (gate for station in sorted(near) for gate in network.gates.get(station, ())):
            theirs = gate.far is None or gate.far.station not in self._worked
            if theirs and gate.receptions and gate.line not in held:
                # Only one end of a line can send at a time.
                held.add(gate.line)
                legs, *_ = itineraries(network, gate.station, gate, network.exits(gate), ())
                yield Journey("", legs)

    def _make(self, journey: Journey, moved: Journey) -> None:
        self._journeys = [moved if other is journey else other for other in self._journeys]


def _leg_held(journey: Journey) -> tuple[Leg, ...]:
    """Empty for a train that has its way out of the section."""
    return journey.legs[journey.granted // 2 :][:1]


def _lines_held(journey: Journey) -> set[str]:
    if journey.granted % 2:
        return set()
    held = _leg_held(journey)
    gate = held[0].entry if held else journey.legs[-1].exit
    return {gate.line} if gate else set()
