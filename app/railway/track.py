"""The track of a station as a graph: which piece leads to which, and by what lie of the points."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from sys import intern
from typing import NamedTuple

from app.railway.findings import Findings, kind_of
from app.railway.phrases import phrase, text_of
from app.railway.plan import Node, NodeKind, Plan, Position, Spot

PLUS, MINUS = Position.PLUS, Position.MINUS
METRES_PER_UNIT = 40.0
"""The length of a track that states none, for each grid unit that it is drawn."""

Lie = Mapping[str, Position]
"""Point ids to their positions."""


class Shape(NamedTuple):
    ports: tuple[str, ...]
    passages: tuple[tuple[str, str, tuple[Position, ...]], ...] = ()
    """Two ports, and the position of each of the node's points that joins them."""

    @property
    def machines(self) -> int:
        return len(self.passages[0][2]) if self.passages else 0


SHAPES = {
    NodeKind.JOINT: Shape(("left", "right"), (("left", "right", ()),)),
    NodeKind.POINT: Shape(
        ("toe", "plus", "minus"), (("toe", "plus", (PLUS,)), ("toe", "minus", (MINUS,)))
    ),
    NodeKind.DIAMOND: Shape(("a1", "a2", "b1", "b2"), (("a1", "b1", ()), ("a2", "b2", ()))),
    # Two points toe to toe: the first picks the leg on side a, the second on side b.
    NodeKind.DOUBLE_SLIP: Shape(
        ("a1", "a2", "b1", "b2"),
        (
            ("a1", "b1", (PLUS, PLUS)),
            ("a1", "b2", (PLUS, MINUS)),
            ("a2", "b1", (MINUS, PLUS)),
            ("a2", "b2", (MINUS, MINUS)),
        ),
    ),
    NodeKind.BUFFER: Shape(("end",)),
    NodeKind.BOUNDARY: Shape(("end",)),
}


_WAYS_ON = {
    (kind, port): [
        (other if port == one else one, positions)
        for one, other, positions in shape.passages
        if port in (one, other)
    ]
    for kind, shape in SHAPES.items()
    for port in shape.ports
}
"""For a train that comes in by a port: each port that it may leave by, and the lie for that."""


class Port(NamedTuple):
    node: str
    name: str


@dataclass(frozen=True, slots=True)
class Edge:
    index: int
    """Its place among the plan's tracks."""
    start: Port
    end: Port
    detector: str | None
    length: float
    line: tuple[Spot, ...]
    """The drawn polyline, from start to end."""
    hidden: bool = False

    def __hash__(self) -> int:
        return self.index


class Step(NamedTuple):
    """Travel along one edge."""

    edge: Edge
    forward: bool

    @property
    def tail(self) -> Port:
        return self.edge.start if self.forward else self.edge.end

    @property
    def head(self) -> Port:
        return self.edge.end if self.forward else self.edge.start

    def reversed(self) -> "Step":
        return Step(self.edge, not self.forward)


def points_of(node: Node) -> tuple[str, ...]:
    """The ids of the point objects that work a node."""
    names = (node.points or (node.id,))[: SHAPES[node.kind].machines]
    return tuple([intern(f"point:{name}") for name in names])


class TrackGraph:
    """Built from any plan: what cannot be joined up is left out and added to `findings`."""

    def __init__(self, plan: Plan, findings: Findings) -> None:
        self.nodes: dict[str, Node] = {}
        self.edges: list[Edge] = []
        self.signals: dict[Port, str] = {}
        """The port by which trains leave a joint, to the id of the signal that governs them."""
        self._steps: dict[tuple[str, str], Step] = {}
        self._add_nodes(plan, findings)
        self._add_tracks(plan, findings)
        self._add_signals(plan, findings)
        self.signal_ports = {signal: port for port, signal in self.signals.items()}
        for entry, node in enumerate(plan.nodes):
            if loose := [p for p in SHAPES[node.kind].ports if (node.id, p) not in self._steps]:
                message = phrase(
                    "{kind} {node} has no track at {ports}",
                    kind=kind_of(node.kind),
                    node=node.id,
                    ports=", ".join(loose),
                )
                findings.error("nodes", entry, message)

    def leave(self, port: Port) -> Step | None:
        return self._steps.get(port)

    def onward(self, step: Step) -> Iterator[tuple[Step, Lie]]:
        """Every way on from the head of `step`, with the lie that it needs."""
        node_id, port = step.head
        node = self.nodes[node_id]
        for other, positions in _WAYS_ON[node.kind, port]:
            if following := self._steps.get((node_id, other)):
                points = points_of(node) if positions else ()
                yield following, dict(zip(points, positions, strict=False)) if points else {}

    def follow(self, step: Step, lie: Lie) -> Step | None:
        """The next step as the points lie; None at an end, or at a point not lying for it."""
        for following, needed in self.onward(step):
            if all(lie.get(point) == position for point, position in needed.items()):
                return following
        return None

    def behind(self, port: Port) -> Step | None:
        """The step that arrives at a joint to leave it by `port`."""
        leaving = self.leave(Port(port.node, "left" if port.name == "right" else "right"))
        return leaving.reversed() if leaving else None

    def detectors_at(self, node: str) -> tuple[str, ...]:
        steps = (self.leave(Port(node, name)) for name in SHAPES[self.nodes[node].kind].ports)
        return tuple(dict.fromkeys(s.edge.detector for s in steps if s and s.edge.detector))

    def _add_nodes(self, plan: Plan, findings: Findings) -> None:
        for entry, node in enumerate(plan.nodes):
            machines = SHAPES[node.kind].machines
            if self.nodes.setdefault(node.id, node) is not node:
                findings.error(
                    "nodes", entry, phrase("the node id {node} is used twice", node=node.id)
                )
            elif len(set(node.points)) != machines and (node.points or machines > 1):
                message = phrase(
                    "{kind} {node} takes {count} different names in `points`",
                    kind=kind_of(node.kind),
                    node=node.id,
                    count=machines,
                )
                findings.error("nodes", entry, message)

    def _add_tracks(self, plan: Plan, findings: Findings) -> None:
        for entry, track in enumerate(plan.tracks):
            try:
                start, end = self._port(track.start, "right"), self._port(track.end, "left")
            except ValueError as error:
                findings.error("tracks", entry, text_of(error))
                continue
            if start == end:
                findings.error(
                    "tracks", entry, phrase("the track starts and ends at {port}", port=track.start)
                )
                continue
            if sum(map(bool, (track.section, track.approach, track.line))) > 1:
                findings.error(
                    "tracks", entry, phrase("give only one of section, approach and line")
                )
            line = (self.nodes[start.node].at, *track.via, self.nodes[end.node].at)
            drawn = sum(math.dist(a, b) for a, b in pairwise(line))
            length = track.length or max(drawn, 1.0) * METRES_PER_UNIT
            edge = Edge(entry, start, end, track.detector, length, line, track.hidden)
            self.edges.append(edge)
            self._steps[start], self._steps[end] = Step(edge, True), Step(edge, False)

    def _port(self, text: str, at_joint: str) -> Port:
        node_id, _, name = (text, "", "") if text in self.nodes else text.rpartition(":")
        node = self.nodes.get(node_id)
        if node is None:
            raise ValueError(phrase("there is no node {node}", node=node_id or text))
        ports = SHAPES[node.kind].ports
        name = name or (at_joint if node.kind is NodeKind.JOINT else "end")
        if name not in ports:
            choices = ", ".join(f"{node_id}:{port}" for port in ports)
            raise ValueError(
                phrase(
                    "{port} is no port of that {kind}; write one of {choices}",
                    port=text,
                    kind=kind_of(node.kind),
                    choices=choices,
                )
            )
        if (node_id, name) in self._steps:
            raise ValueError(
                phrase("another track already joins {node}:{port}", node=node_id, port=name)
            )
        return Port(node.id, intern(name))

    def _add_signals(self, plan: Plan, findings: Findings) -> None:
        placed: set[str] = set()
        for entry, signal in enumerate(plan.signals):
            node, port = self.nodes.get(signal.node), Port(signal.node, signal.facing)
            if node is None or node.kind is not NodeKind.JOINT:
                findings.error(
                    "signals",
                    entry,
                    phrase("{name}: {node} is not a joint", name=signal.name, node=signal.node),
                )
            elif signal.name in placed:
                findings.error(
                    "signals", entry, phrase("signal {name} is placed twice", name=signal.name)
                )
            elif port in self.signals:
                message = phrase(
                    "{name} stands where {other} does", name=signal.name, other=self.signals[port]
                )
                findings.error("signals", entry, message)
            else:
                placed.add(signal.name)
                self.signals[port] = intern(f"signal:{signal.name}")
