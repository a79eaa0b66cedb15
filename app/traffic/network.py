"""The section as a planner sees it: lines, the tracks that they lead to, and the ways between."""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from app.control.route_choice import Way, ways_from
from app.railway.model import ProjectModel, StationModel
from app.railway.plan import NodeKind, Position, RouteKind
from app.railway.project import LineEnd
from app.railway.routes import Route
from app.railway.track import Port


@dataclass(eq=False, slots=True)
class Gate:
    """Where a line meets a station."""

    station: str
    node: str
    line: str
    """The same at both ends of a line."""
    signal: str = ""
    """The entry signal's name. Without one no train is received."""
    heading: str = ""
    """Of the trains that come in here, as the plan is drawn."""
    circuits: list[str] = field(default_factory=list)
    """The objects between the boundary and the entry signal, going in."""
    metres: float = 0.0
    """From the far station's boundary to the entry signal."""
    far: "Gate | None" = field(default=None, repr=False)
    sends: bool = False
    receptions: dict[str, list[Route]] = field(default_factory=dict, repr=False)
    """By the name of the track, straightest first."""

    @property
    def two_way(self) -> bool:
        return self.sends and bool(self.receptions)


class Network:
    def __init__(self, model: ProjectModel) -> None:
        self.gates: dict[str, list[Gate]] = {}
        self.departures: dict[tuple[str, str], dict[Gate, list[Way]]] = {}
        """By station and exit signal, straightest first."""
        self.tracks: dict[str, dict[str, str]] = {}
        """By station and exit signal, the track before it."""
        self._reached: dict[Gate, dict[str, int]] = {}
        for station in model.stations.values():
            if any(node.kind is NodeKind.BOUNDARY for node in station.station.plan.nodes):
                self._add(station.on_loan())
        ends = {LineEnd(g.station, g.node): g for gates in self.gates.values() for g in gates}
        for line in model.project.lines:
            if (near := ends.get(line.start)) and (far := ends.get(line.end)):
                near.far, far.far, far.line = far, near, near.line
                near.metres = far.metres = near.metres + line.length + far.metres
        self.single = {s for s, gates in self.gates.items() if any(g.two_way for g in gates)}
        """The stations that stand on a single line."""

    def exits(self, entry: Gate) -> dict[Gate, list[str]]:
        """Where a train may go on to, and by which tracks. The straightest come first."""
        found: dict[Gate, list[str]] = defaultdict(list)
        for track, routes in entry.receptions.items():
            for gate in self.departures.get((entry.station, routes[0].exit), ()):
                found[gate].append(track)
        return found

    def signals_of(self, station: str, track: str) -> list[str]:
        return [signal for signal, name in self.tracks.get(station, {}).items() if name == track]

    def distance(self, leaving: Gate, station: str) -> int | None:
        """In lines run over with no reversal, or None where there is no such way."""
        if leaving not in self._reached:
            reached = self._reached[leaving] = {}
            pending, seen = deque([(leaving, 1)]), {leaving}
            while pending:
                gate, lines = pending.popleft()
                if gate.far:
                    reached.setdefault(gate.far.station, lines)
                    onward = [g for g in self.exits(gate.far) if g not in seen]
                    seen.update(onward)
                    pending.extend((g, lines + 1) for g in onward)
        return self._reached[leaving].get(station)

    def _add(self, model: StationModel) -> None:
        boundaries = (n.id for n in model.graph.nodes.values() if n.kind is NodeKind.BOUNDARY)
        gates = {node: _gate(model, node) for node in boundaries}
        self.gates[model.id] = list(gates.values())
        tracks = self.tracks[model.id] = {}
        for gate in gates.values():
            for route in sorted(model.routes_from(gate.signal), key=lambda r: _bends((r,))):
                end = model.objects.get(route.sections[-1]) if route.sections else None
                if route.kind is RouteKind.TRAIN and end and end.variety == "track":
                    gate.receptions.setdefault(end.name, []).append(route)
                    tracks[route.exit] = end.name
        for signal in tracks:
            ways = self.departures[model.id, signal] = {}
            for way in sorted(ways_from(model, signal), key=_bends):
                if way[0].kind is RouteKind.TRAIN and (out := gates.get(way[-1].exit)):
                    ways.setdefault(out, []).append(way)
                    out.sends = True


def _gate(model: StationModel, node: str) -> Gate:
    graph, gate = model.graph, Gate(model.id, node, f"{model.id}:{node}")
    step = graph.leave(Port(node, "end"))
    while step:
        name = graph.signals.get(step.tail, "").removeprefix("signal:")
        if any(route.kind is RouteKind.TRAIN for route in model.routes_from(name)):
            gate.signal, gate.heading = name, step.tail.name
            break
        if (circuit := step.edge.detector or "").startswith("section:"):
            break
        if circuit and circuit not in gate.circuits:
            gate.circuits.append(circuit)
        gate.metres += step.edge.length
        plain = graph.nodes[step.head.node].kind is NodeKind.JOINT
        step = graph.follow(step, {}) if plain else None
    return gate


def _bends(way: Way) -> int:
    return sum(lie is Position.MINUS for route in way for lie in route.points.values())
