"""Plain track from one junction or end to the next, and where its joints stand on a given line."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from math import log2

from app.exchange.layouts.shapes import span, spot, straightened
from app.railway.findings import Findings
from app.railway.plan import NodeKind, Plan
from app.railway.track import SHAPES, Port, Step, TrackGraph

PITCH = 3.0
"""Grid units between neighbouring tracks."""
_BESIDE_SIGNAL = 4
_BESIDE_NODE = 2
_LONGEST = 24
_ENDS = (NodeKind.BUFFER, NodeKind.BOUNDARY)
_OTHER = {"left": "right", "right": "left"}


@dataclass(frozen=True, eq=False, slots=True)
class Chain:
    steps: tuple[Step, ...]
    gaps: tuple[int, ...]
    """The least drawn length of each step."""
    bare: bool
    """It has no signal and no end, and few joints, so it may lie wholly on a diagonal."""

    @property
    def ports(self) -> tuple[Port, Port]:
        return self.steps[0].tail, self.steps[-1].head


def find_chains(plan: Plan) -> tuple[TrackGraph, list[Chain]]:
    """A ring of plain track is a chain from one of its joints round to the same."""
    graph = TrackGraph(plan, Findings())
    signalled = {port.node for port in graph.signals}
    chains, taken = [], set[int]()
    for node in sorted(plan.nodes, key=lambda node: node.kind is NodeKind.JOINT):
        for name in SHAPES[node.kind].ports:
            first = graph.leave(Port(node.id, name))
            if first and first.edge.index not in taken:
                steps = list(_plain_way(graph, first))
                taken.update(step.edge.index for step in steps)
                if not first.forward:
                    steps = [step.reversed() for step in reversed(steps)]
                chains.append(_chain(graph, steps, signalled))
    return graph, chains


def dressed(plan: Plan, lines: Mapping[Chain, Sequence[complex]]) -> Plan:
    """Lays each chain along its line. Its tracks are written from left to right."""
    places, tracks, turned = {}, list(plan.tracks), set[str]()
    for chain, drawn in lines.items():
        line = straightened([at for at, _ in groupby(drawn)])
        bends = _distances(line)
        marks = [0.0, *_marks(chain, line, bends), bends[-1]]
        leftward = line[-1].real < line[0].real
        turned |= {s.head.node for s in chain.steps[:-1] if (s.head.name == "left") == leftward}
        for step, (start, end) in zip(chain.steps, pairwise(marks), strict=True):
            places[step.tail.node] = spot(along(line, start))
            places[step.head.node] = spot(along(line, end))
            via = line[bisect_right(bends, start) : bisect_left(bends, end)]
            ports = [_turned(port, turned) for port in (step.tail, step.head)]
            way = -1 if leftward else 1
            tracks[step.edge.index] = replace(
                tracks[step.edge.index],
                start=_text(ports[::way][0], "right"),
                end=_text(ports[::way][1], "left"),
                via=tuple(map(spot, via[::way])),
                hidden=False,
            )
    signals = (
        replace(signal, facing="left" if signal.facing == "right" else "right")
        if signal.node in turned
        else signal
        for signal in plan.signals
    )
    nodes = sorted((replace(node, at=places[node.id]) for node in plan.nodes), key=lambda n: n.at)
    parts = {"nodes": tuple(nodes), "tracks": tuple(tracks), "signals": tuple(signals)}
    return plan.model_copy(update=parts)


def _plain_way(graph: TrackGraph, first: Step) -> Iterator[Step]:
    step: Step | None = first
    while step:
        yield step
        plain = graph.nodes[step.head.node].kind is NodeKind.JOINT
        step = graph.follow(step, {}) if plain and step.head.node != first.tail.node else None


def _chain(graph: TrackGraph, steps: list[Step], signalled: set[str]) -> Chain:
    nodes = [steps[0].tail.node, *(step.head.node for step in steps)]
    wide = [node in signalled or graph.nodes[node].kind in _ENDS for node in nodes]
    rooms = pairwise(_BESIDE_SIGNAL if is_wide else _BESIDE_NODE for is_wide in wide)
    # Length shows, but only by its order of magnitude.
    scaled = (min(round(3 * log2(1 + step.edge.length / 100)), _LONGEST) for step in steps)
    gaps = tuple(max(sum(room), size) for room, size in zip(rooms, scaled, strict=True))
    return Chain(tuple(steps), gaps, len(steps) <= 3 and not any(wide))


def _marks(chain: Chain, line: Sequence[complex], bends: Sequence[float]) -> list[float]:
    """How far along the line each joint lies: on its longest level part, if there is room."""
    parts = zip(pairwise(line), pairwise(bends), strict=True)
    level = [part for (a, b), part in parts if a.imag == b.imag]
    start, end = max(level, key=lambda part: part[1] - part[0], default=(0.0, 0.0))
    needed = sum(chain.gaps)
    if end - start < needed * 0.7:
        start, end = 0.0, bends[-1]
    if end - start < needed:
        return [start + (end - start) * done / needed for done in accumulate(chain.gaps[:-1])]
    # What is to spare goes to the long tracks, so that signals stay by the points they guard.
    shares = list(accumulate(step.edge.length**2 for step in chain.steps))
    spare = (end - start - needed) / shares[-1]
    least = accumulate(chain.gaps[:-1])
    return [start + done + int(spare * share) for done, share in zip(least, shares, strict=False)]


def _distances(line: Sequence[complex]) -> list[float]:
    return [0.0, *accumulate(span(spot(a), spot(b)) for a, b in pairwise(line))]


def along(line: Sequence[complex], distance: float) -> complex:
    for (a, b), (start, end) in zip(pairwise(line), pairwise(_distances(line)), strict=True):
        if distance < end:
            return a + (b - a) * (distance - start) / (end - start)
    return line[-1]


def _turned(port: Port, turned: set[str]) -> Port:
    return Port(port.node, _OTHER[port.name]) if port.node in turned else port


def _text(port: Port, implied: str) -> str:
    return port.node if port.name in (implied, "end") else f"{port.node}:{port.name}"
