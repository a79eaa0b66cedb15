"""Track that joins up, and yet cannot be what was meant."""

from collections.abc import Iterator

from app.railway.findings import Findings, kind_of
from app.railway.model import StationModel
from app.railway.phrases import Phrase, phrase
from app.railway.plan import Node, NodeKind
from app.railway.routes import ASPECTS
from app.railway.track import SHAPES, Port, Step, TrackGraph, points_of


def check_track(model: StationModel) -> Findings:
    findings, plan = Findings(), model.station.plan
    # A loose end or a missing object would be reported again as everything that lies behind it.
    if not plan.nodes or any(finding.error for finding in model.findings):
        return findings
    graph, routes = model.lay_track()
    for entry, node in enumerate(plan.nodes):
        if points_of(node):
            for fault in _miswiring(node, graph):
                findings.warn(
                    "nodes",
                    entry,
                    phrase(
                        "{kind} {node} {fault}", kind=kind_of(node.kind), node=node.id, fault=fault
                    ),
                )
    reached, entries = _reached(graph), {route.entry for route in routes.values()}
    for entry, signal in enumerate(plan.signals):
        key = f"signal:{signal.name}"
        commanded = any(model.command_for(key, action) for action in ASPECTS.values())
        if signal.node not in reached:
            findings.warn(
                "signals", entry, phrase("no train can reach signal {name}", name=signal.name)
            )
        # A signal that a stored route table leaves out is meant to work by itself.
        elif commanded and signal.name not in entries and not plan.routes:
            message = phrase(
                "signal {name} has a command, but no route starts from it", name=signal.name
            )
            findings.warn("signals", entry, message)
    return findings


def _miswiring(node: Node, graph: TrackGraph) -> Iterator[Phrase]:
    ports = SHAPES[node.kind].ports
    steps = {name: step for name in ports if (step := graph.leave(Port(node.id, name)))}
    if not graph.detectors_at(node.id):
        yield phrase("lies in no section, so nothing shows a train on it")
    for name, step in steps.items():
        if step.head.node == node.id and name < step.head.name:
            yield phrase("has {port} joined to its own {other}", port=name, other=step.head.name)
        elif not _passable(step, graph):
            yield phrase(
                "at {port} leads to {node}, which is coupled to lie the other way",
                port=name,
                node=step.head.node,
            )
    for one, other, _ in SHAPES[node.kind].passages:
        (x, y), (far_x, far_y) = _heading(steps[one]), _heading(steps[other])
        if x * far_x + y * far_y > 0:
            yield phrase(
                "has {one} and {other} drawn on the same side; are its ports mixed up?",
                one=one,
                other=other,
            )
            return


def _passable(step: Step, graph: TrackGraph) -> bool:
    """Whether some lie of the points lets a train both on to this track and off it."""
    ahead, behind = ([lie for _, lie in graph.onward(s)] or [{}] for s in (step, step.reversed()))
    return any(
        all(other.get(point, position) == position for point, position in lie.items())
        for lie in ahead
        for other in behind
    )


def _heading(step: Step) -> tuple[float, float]:
    if step.edge.hidden:
        return 0, 0
    line = step.edge.line if step.forward else step.edge.line[::-1]
    x, y = line[0]
    return next(((a - x, b - y) for a, b in line if (a, b) != (x, y)), (0, 0))


def _reached(graph: TrackGraph) -> set[str]:
    """The nodes that a train from a boundary can come to, reversing as it needs."""
    ends = (Port(node.id, "end") for node in graph.nodes.values() if node.kind is NodeKind.BOUNDARY)
    pending = [step for port in ends if (step := graph.leave(port))]
    if not pending:
        return set(graph.nodes)  # On a closed line the trains are there already.
    seen: set[int] = set()
    nodes: set[str] = set()
    while pending:
        step = pending.pop()
        if step.edge.index not in seen:
            seen.add(step.edge.index)
            nodes |= {step.tail.node, step.head.node}
            pending += (on for way in (step, step.reversed()) for on, _ in graph.onward(way))
    return nodes
