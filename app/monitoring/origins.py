"""Where the train came from that has just occupied a circuit."""

from typing import NamedTuple

from app.monitoring.circuits import Border, Circuit, Gate, Stay
from app.monitoring.watch import Watch

DEPARTURE = 60.0
"""Seconds from an exit signal's closing in which its train may reach the line."""
MAX_LEAP = 6
"""The most circuits that a train can newly occupy within 2.5 s: 25 m each, at 200 km/h."""


class Origin(NamedTuple):
    circuit: Circuit | None
    """None for track that cannot be seen."""
    authority: str
    tracked: bool
    """False when what is there is itself a false occupancy."""
    overrun: Gate | None = None
    """The closed signal that the train must have passed to get here."""


def find_origin(
    ways: list[Border], at: float, watch: Watch, seen: set[Circuit], reach: int = MAX_LEAP
) -> Origin | None:
    """The likeliest of these ways in, other than from `seen`. None when no train was at hand."""
    found = []
    for way in ways:
        other, gate = way.other, way.gate
        if other not in seen and (origin := _offer(other, at, watch, seen, reach)):
            signalled = gate is not None and not gate.at_danger_since(at)
            if gate and signalled:
                origin = origin._replace(authority=gate.aspect, overrun=None)
            elif gate and heeded(gate, origin.authority, watch):
                if not origin.tracked:
                    continue
                origin = origin._replace(overrun=gate)
            since = other.stay.since if other.stay else at
            sound = not _follows(other, at), not origin.overrun, origin.tracked, since < at
            found.append(((*sound, signalled, not other.is_line, since), origin))
    return max(found, key=lambda entry: entry[0])[1] if found else None


def line_entered(line: Circuit, stay: Stay) -> bool:
    """Whether there is a cause for its occupancy at either of its ends."""
    ends, at = (line, line.far) if line.far else (line,), stay.since
    beside = [border.other for end in ends for border in end.borders]
    stay.tracked |= any(other.occupied_around(at) for other in beside)
    # Under semi-automatic block a line shows occupied as soon as the exit signal opens.
    signalled = any(not gate.at_danger_since(at - DEPARTURE) for e in ends for gate in e.exits)
    return stay.tracked or signalled or any(c.may_hide_train(at) for c in (*beside, *ends))


def _offer(
    other: Circuit, at: float, watch: Watch, seen: set[Circuit], reach: int
) -> Origin | None:
    stay = other.stay
    if other.may_hide_train(at):
        return Origin(None, "", tracked=True)
    if stay is None or not other.occupied_around(at):
        return None
    if other.is_line:
        return Origin(other, "" if _follows(other, at) else "open", tracked=not stay.phantom)
    if stay.overrun:
        return Origin(other, "", tracked=True, overrun=stay.overrun)
    if stay.tracked or stay.since < at - other.settle:
        return Origin(other, stay.authority, tracked=not stay.phantom)
    # Two circuits that fail together, as at a broken joint, do not explain each other.
    if not reach:
        return None
    seen.add(other)
    ways = [way for way in other.ways(watch.picture.states) if not _follows(way.other, at)]
    further = find_origin(ways, stay.since, watch, seen, reach - 1)
    return further and further._replace(circuit=other)


def _follows(circuit: Circuit, at: float) -> bool:
    """A line shows occupied as soon as a train that leaves is on its approach."""
    stay = circuit.stay
    return circuit.is_line and stay is not None and stay.since >= at - circuit.settle


def heeded(gate: Gate, authority: str, watch: Watch) -> bool:
    if gate.overridden and watch.shows(gate.ahead.id, "locked"):
        return False
    return gate.for_trains or authority == "shunt"
