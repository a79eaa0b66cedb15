"""Every station's track and the lines between them, as one network for trains to run on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import copysign

from app.railway.plan import Position
from app.railway.track import Port, Step
from backends.simulator.block import End
from backends.simulator.devices import Circuit, Point, Signal
from backends.simulator.interlocking import Interlocking

_KM_A_CELL = 0.04


@dataclass(eq=False)
class Leg:
    """A piece of track, taken in one direction."""

    length: float
    circuits: tuple[Circuit, ...]
    interlocking: Interlocking
    """Of the station that it is in; for a line, the one that it leads to or else leaves."""
    end: End | None = None
    """Set on a line, and on the tracks of a station that belong to one."""
    signal: Signal | None = None
    """Stands at its start."""
    facing: str = ""
    section: str = ""
    """A name."""
    km: tuple[float, float] = (0.0, 0.0)
    """Where along the section it starts and ends, roughly."""
    leaves: bool = False
    """It runs out of the section."""
    taken: bool = False
    """A train is on it, running either way."""
    onward: list[tuple["Leg", list[tuple[Point, Position]]]] = field(default_factory=list)
    back: "Leg" = field(init=False, repr=False)

    @property
    def is_track(self) -> bool:
        """It belongs to a section that trains leave by a signal."""
        if not self.section or self.end:
            return False
        for leg in (self, self.back):
            while len(leg.onward) == 1 and (leg := leg.onward[0][0]) is not self:
                if leg.signal and leg.signal.for_trains:
                    return True
                if leg.section != self.section or leg is self.back:
                    break
        return False

    def next(self) -> "Leg | None":
        """As the points lie."""
        for leg, needed in self.onward:
            if not needed or all(point.lie is position for point, position in needed):
                return leg
        return None

    def take(self, taken: bool) -> None:
        self.taken = self.back.taken = taken
        for circuit in self.circuits:
            circuit.trains += 1 if taken else -1
            if circuit.trains == int(taken):
                circuit.stir()


class Network:
    def __init__(self, interlockings: Mapping[str, Interlocking]) -> None:
        self.inbound: dict[End, Leg] = {}
        """The line that leads to each end."""
        self._legs: dict[tuple[str, int, bool], Leg] = {}
        for interlocking in interlockings.values():
            self._lay_station(interlocking)
        for interlocking in interlockings.values():
            for end in interlocking.ends:
                self._lay_line(end, interlockings)
        for end, line in self.inbound.items():
            if end.far in self.inbound:
                line.back = self.inbound[end.far]
            else:
                line.back = Leg(line.length, line.circuits, line.interlocking, end, leaves=True)
                line.back.back = line
                line.back.km = line.km[1], line.km[0]
            line.onward[0][0].back.onward.append((line.back, []))

    def leg(self, station: str, step: Step) -> Leg:
        return self._legs[station, step.edge.index, step.forward]

    def _lay_station(self, interlocking: Interlocking) -> None:
        station, graph = interlocking.model.id, interlocking.model.graph
        ends = {step.edge.index: end for end in interlocking.ends for step in end.steps}
        steps = [Step(edge, forward) for edge in graph.edges for forward in (True, False)]
        for step in steps:
            end = ends.get(step.edge.index)
            found = interlocking.circuits.get(step.edge.detector or ""), end and end.block.circuit
            circuits = tuple(dict.fromkeys(circuit for circuit in found if circuit))
            signal = interlocking.signals.get(graph.signals.get(step.tail, ""))
            leg = Leg(step.edge.length, circuits, interlocking, end, signal, step.tail.name)
            kind, _, name = (step.edge.detector or "").partition(":")
            leg.section = name if kind == "section" else ""
            leg.km = _km(interlocking, step.tail.node), _km(interlocking, step.head.node)
            self._legs[station, step.edge.index, step.forward] = leg
        for step in steps:
            leg = self.leg(station, step)
            leg.back = self.leg(station, step.reversed())
            for following, lie in graph.onward(step):
                needed = [(interlocking.points[point], at) for point, at in lie.items()]
                leg.onward.append((self.leg(station, following), needed))

    def _lay_line(self, end: End, interlockings: Mapping[str, Interlocking]) -> None:
        if first := interlockings[end.station].model.graph.leave(Port(end.node, "end")):
            line = Leg(end.block.length, (end.block.circuit,), interlockings[end.station], end)
            line.onward.append((self.leg(end.station, first), []))
            here, inward = self.leg(end.station, first).km
            away = copysign(line.length / 1000, here - inward)
            far = end.far and end.far.node and _km(interlockings[end.far.station], end.far.node)
            line.km = far or here + away, here
            self.inbound[end] = line


def _km(interlocking: Interlocking, node: str) -> float:
    """A plan is taken to run from left to right, from its station's kilometre on."""
    model = interlocking.model
    return (model.station.km or 0.0) + model.graph.nodes[node].at[0] * _KM_A_CELL
