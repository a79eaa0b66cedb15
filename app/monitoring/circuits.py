"""The track as the logic checks see it: circuits, the borders between them, and what each showed.

A circuit is whatever detects trains: a section, an approach or a line.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from app.monitoring.watch import SETTLE
from app.railway.clock import Instant
from app.railway.kinds import ObjectState
from app.railway.model import ProjectModel, StationModel
from app.railway.plan import NodeKind, Position
from app.railway.track import Step, TrackGraph

DOUBTED_FOR = 1800.0
"""Seconds for which a circuit that lost a train is not believed, unless it shows one again."""

Against = tuple[tuple[str, str], ...]
"""Points, each with the position in which it cuts a way off."""


@dataclass(eq=False, slots=True)
class Gate:
    """A signal between two circuits. Times here are steady ones."""

    id: str
    for_trains: bool
    """False for one that only shunting movements heed."""
    overridden: bool
    """A route of the route table runs on past it."""
    behind: "Circuit | None"
    ahead: "Circuit"
    state: str = "unknown"
    aspect: str = ""
    """The last proceed aspect that it showed."""
    closed_at: float = -inf
    unseen_until: float = -inf
    """Until when it may have opened and closed between the readings of a slow link."""

    def at_danger_since(self, moment: float) -> bool:
        since = max(self.closed_at, self.unseen_until)
        return self.state == "closed" and since < moment - self.ahead.settle


@dataclass(eq=False, slots=True)
class Border:
    other: "Circuit"
    against: Against
    gate: Gate | None
    """Governs trains that come in from `other`."""


@dataclass(eq=False, slots=True)
class Stay:
    """One occupancy of a circuit."""

    since: float
    """Minus infinity for one that was there when the station was first heard."""
    origin: "Circuit | None" = None
    tracked: bool = False
    """A train was seen to come in."""
    phantom: bool = False
    """It came from nowhere."""
    authority: str = ""
    """The aspect of the last signal that the train passed; empty if that is not known."""
    overrun: Gate | None = None
    """The closed signal that a train may have passed, until it is seen to move on."""
    ways: Sequence[Border] = ()
    """On a slow link, as the points lay: one reading may show it free and them thrown."""


@dataclass(eq=False, slots=True)
class Doubt:
    """Shared by the circuits of which one has failed to show a train."""

    at: float
    report: Callable[[Instant, Instant], None]
    """Raises the same alarm again, given the time now and when the train was lost."""


@dataclass(eq=False, slots=True)
class Circuit:
    id: str
    borders: tuple[Border, ...] = field(default=(), repr=False)
    exits: tuple[Gate, ...] = field(default=(), repr=False)
    """Of a line: the signals with a train route onto it."""
    passages: tuple[str, ...] = field(default=(), repr=False)
    """Where it forks: for `leads_on`, each circuit to come from followed by one to go on to."""
    far: "Circuit | None" = None
    """Of a line: the same line at the next station."""
    boundary: str = ""
    """The boundary node that it touches."""
    length: float = 0.0
    known_since: float = inf
    occupied: bool = False
    stay: Stay | None = None
    """The present one, or the last."""
    freed_at: float = -inf
    doubt: Doubt | None = None
    settle: float = SETTLE
    """As `Watch.settle`, for its station."""

    @property
    def is_line(self) -> bool:
        return self.id.startswith("line:")

    def leads_on(self, origin: str) -> list[str]:
        """The circuits that a train from there reaches without reversing, where this one forks."""
        pairs = zip(self.passages[::2], self.passages[1::2], strict=True)
        return [goal for start, goal in pairs if start == origin]

    def occupied_around(self, moment: float) -> bool:
        """Asked `settle` after that moment, so that the news of both has arrived."""
        return self.occupied or self.freed_at >= moment - self.settle

    def unseen_at(self, moment: float) -> bool:
        return self.known_since > moment

    def doubted_at(self, moment: float) -> bool:
        return self.doubt is not None and moment - self.doubt.at < DOUBTED_FOR

    def may_hide_train(self, moment: float) -> bool:
        return self.unseen_at(moment) or self.doubted_at(moment)

    def ways(self, states: Mapping[str, ObjectState]) -> list[Border]:
        """The borders that a train can cross as the points lie. A lost point may lie either way."""
        return [
            border
            for border in self.borders
            if not border.against or not cut(border.against, states)
        ]


class Event(NamedTuple):
    """A circuit became occupied, or free."""

    circuit: Circuit
    stay: Stay
    ways: list[Border]
    """As the points lay then."""
    at: Instant


def cut(against: Against, states: Mapping[str, ObjectState]) -> bool:
    for point, position in against:  # noqa: SIM110, as `any` takes three times as long
        if states[point].state == position:
            return True
    return False


class Layout:
    def __init__(self, model: StationModel) -> None:
        self._model = model
        self._unseen = Circuit("")
        """Stands for undetected track and for the world beyond the plan."""
        graph, routes = model.lay_track()
        shown = (edge.detector for edge in graph.edges if edge.detector in model.objects)
        self.circuits = {key: Circuit(key) for key in shown if key}
        self.gates: dict[str, Gate] = {}
        self._overridden = {
            graph.signals[step.tail]
            for route in routes.values()
            for step in route.steps[1:]
            if step.tail in graph.signals
        }
        self._against: dict[Against, Against] = {}
        """Borders that are cut off alike share one value."""
        for edge in graph.edges:
            if circuit := self.circuits.get(edge.detector or ""):
                circuit.length += edge.length
                self._add_borders(graph, circuit, Step(edge, True))
                self._add_borders(graph, circuit, Step(edge, False))
        del self._overridden, self._against
        self._add_passages(graph)
        for route in routes.values():
            line, gate = self.circuits.get(route.line or ""), self.gates.get(route.signal)
            if line and gate and gate not in line.exits:
                line.exits += (gate,)

    def _add_borders(self, graph: TrackGraph, circuit: Circuit, outward: Step) -> None:
        if graph.nodes[outward.head.node].kind is NodeKind.BOUNDARY:
            circuit.boundary = outward.head.node
            circuit.borders += (Border(self._unseen, (), None),)
        for beyond, lie in graph.onward(outward):
            other = self.circuits.get(beyond.edge.detector or "", self._unseen)
            if other is not circuit:
                needs = {**_trailed(graph, outward.reversed()), **_trailed(graph, beyond), **lie}
                against = tuple(
                    (point, "minus" if position is Position.PLUS else "plus")
                    for point, position in needs.items()
                    if point in self._model.objects
                )
                gate = self._gate(graph.signals.get(outward.head, ""), other, circuit)
                circuit.borders += (
                    Border(other, self._against.setdefault(against, against), gate),
                )

    def _add_passages(self, graph: TrackGraph) -> None:
        for step in (Step(edge, forward) for edge in graph.edges for forward in (True, False)):
            for inward, _ in graph.onward(step):
                before = self.circuits.get(step.edge.detector or "")
                circuit = self.circuits.get(inward.edge.detector or "")
                if before and circuit and circuit is not before and _forks(circuit):
                    for key in _beyond(graph, inward):
                        after = self.circuits.get(key or "")
                        if after and after.id not in circuit.leads_on(before.id):
                            circuit.passages += (before.id, after.id)

    def _gate(self, signal_id: str, behind: Circuit, ahead: Circuit) -> Gate | None:
        signal = self._model.objects.get(signal_id)
        if signal is None or signal.variety == "repeater":
            return None
        seen = None if behind is self._unseen else behind
        gate = Gate(signal_id, signal.has("open"), signal_id in self._overridden, seen, ahead)
        self.gates[signal_id] = gate
        return gate


def _forks(circuit: Circuit) -> bool:
    """Undetected track may lead to any number of circuits."""
    return len(circuit.borders) > 2 or any(not border.other.id for border in circuit.borders)


def _beyond(graph: TrackGraph, inward: Step) -> Iterator[str | None]:
    """The detectors that follow a circuit for a train that has entered it by this step."""
    pending, seen = [inward], {inward}
    while pending:
        for step, _ in graph.onward(pending.pop()):
            if step.edge.detector != inward.edge.detector:
                yield step.edge.detector
            elif step not in seen:
                seen.add(step)
                pending.append(step)


def _trailed(graph: TrackGraph, inward: Step) -> dict[str, Position]:
    """The lie that a train needs on its way into a circuit, up to where the track forks."""
    needs: dict[str, Position] = {}
    step = inward
    for _ in graph.edges:
        ways = list(graph.onward(step))
        for point, position in ways[0][1].items() if ways else ():
            if all(lie.get(point) is position for _, lie in ways):
                needs[point] = position
        if len(ways) != 1 or ways[0][0].edge.detector != inward.edge.detector:
            break
        step = ways[0][0]
    return needs


def lay_out(model: ProjectModel, kept: Mapping[str, Layout]) -> dict[str, Layout]:
    """A layout in `kept` is tied to its new neighbours, and otherwise left as it is."""
    layouts = {station: kept.get(station) or Layout(m) for station, m in model.stations.items()}
    for (station, line), (far_station, far_line) in model.far_lines.items():
        near = layouts[station].circuits.get(line)
        if near and (far := layouts[far_station].circuits.get(far_line)):
            near.far = far
            near.borders = tuple(border for border in near.borders if border.other.id)
    return layouts
