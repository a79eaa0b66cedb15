"""The block: a line holds one train at a time, and only its sending end may start one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from app.railway.model import ProjectModel, StationModel
from app.railway.plan import NodeKind
from app.railway.project import LineEnd
from app.railway.track import Port, Step
from backends.simulator.agenda import Agenda
from backends.simulator.devices import Circuit

OPEN_LINE = 600.0
"""Metres of line beyond a boundary that leads to no station."""
_REVERSALS = ("reverse", "force_sending", "force_receiving")


@dataclass(eq=False)
class End:
    """Where a line meets a station."""

    station: str
    node: str = ""
    """The boundary; empty for a line that is on no plan."""
    line: str = ""
    """The id of the object that shows the line here."""
    steps: tuple[Step, ...] = ()
    """The station's own tracks that belong to the line, going in."""
    signal: str = ""
    """The entry signal's id. Without one no train is received."""
    departures: int = 0
    """Routes set onto the line."""
    block: "Block" = field(init=False, repr=False)

    @property
    def far(self) -> "End | None":
        return next((end for end in self.block.ends if end is not self), None)

    @property
    def sending(self) -> bool:
        return self.block.sender is self


@dataclass(eq=False)
class Block:
    ends: tuple[End, ...]
    circuit: Circuit
    length: float
    sender: End | None
    """None stands for the world beyond an open boundary."""
    reversible: bool
    kept_until: float = 0.0
    """The simulator leaves a direction that a person chose alone until then."""

    @property
    def shown(self) -> bool:
        """A line that no station shows has no direction to ask for."""
        return any(end.line for end in self.ends)

    def can_turn(self) -> bool:
        idle = not self.circuit.occupied and not any(end.departures for end in self.ends)
        return self.reversible and idle

    def turn(self, sender: End | None) -> None:
        self.sender = sender
        self.circuit.stir()


def find_ends(project: ProjectModel, agendas: Mapping[str, Agenda]) -> dict[str, list[End]]:
    """Each station's ends, joined into blocks."""
    ends = {station: _ends_of(model) for station, model in project.stations.items()}
    places = {LineEnd(e.station, e.node): e for group in ends.values() for e in group if e.node}
    joined: dict[End, tuple[tuple[End, ...], float]] = {}
    for line in project.project.lines:
        if line.start in places and line.end in places:
            pair = places[line.start], places[line.end]
            joined |= dict.fromkeys(pair, (pair, line.length))
    for end in (end for group in ends.values() for end in group):
        members, length = joined.get(end, ((end,), OPEN_LINE))
        if end is members[0]:
            circuit = Circuit([agendas[member.station] for member in members])
            sender, reversible = _first_sender(project, members), _reversible(project, members)
            block = Block(members, circuit, length, sender, reversible)
            for member in members:
                member.block = block
    return ends


def _ends_of(model: StationModel) -> list[End]:
    nodes = model.graph.nodes.values()
    drawn = [_walk_in(model, node.id) for node in nodes if node.kind is NodeKind.BOUNDARY]
    taken = {end.line for end in drawn}
    lines = [item.id for item in model.objects.values() if item.kind == "line"]
    return drawn + [End(model.id, line=line) for line in lines if line not in taken]


def _walk_in(model: StationModel, boundary: str) -> End:
    graph = model.graph
    steps: list[Step] = []
    signal = ""
    step = graph.leave(Port(boundary, "end"))
    while step:
        guard = model.objects.get(graph.signals.get(step.tail, ""))
        if guard and guard.has("open") and guard.variety != "repeater":
            signal = guard.id
            break
        if (step.edge.detector or "").startswith("section:"):
            break
        steps.append(step)
        plain = graph.nodes[step.head.node].kind is NodeKind.JOINT
        step = graph.follow(step, {}) if plain else None
    lines = (d for step in steps if (d := step.edge.detector or "").startswith("line:"))
    return End(model.id, boundary, next(lines, ""), tuple(steps), signal)


def _reversible(project: ProjectModel, ends: tuple[End, ...]) -> bool:
    return not any(end.line for end in ends) or any(
        project.stations[end.station].command_for(end.line, action)
        for end in ends
        for action in _REVERSALS
    )


def _first_sender(project: ProjectModel, ends: tuple[End, ...]) -> End | None:
    leanings = [_leaning(project.stations[end.station], end) for end in ends]
    if len(ends) == 1:
        return ends[0] if leanings[0] > (0, 0, 0) else None
    return ends[leanings[1] > leanings[0]]


def _leaning(model: StationModel, end: End) -> tuple[int, int, int]:
    """How much an end looks like a sending one: by its lamps, its signal, then its side."""
    line = model.objects.get(end.line)
    lamps = line.has("sending") - line.has("receiving") if line else 0
    if not end.steps:
        return lamps, 0, 0
    nodes = model.graph.nodes
    x, y = nodes[end.node].at
    outward = 1 if x > nodes[end.steps[-1].head.node].at[0] else -1
    beside = [n.at[1] for n in nodes.values() if n.kind is NodeKind.BOUNDARY and n.at[0] == x]
    # Trains keep to the right, and y grows downward.
    right_hand = (y - sum(beside) / len(beside)) * outward > 0
    return lamps, int(not end.signal), int(right_hand)
