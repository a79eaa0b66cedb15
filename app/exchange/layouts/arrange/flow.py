"""Turns all track to run from left to right, with a reversing curve wherever it cannot."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import count
from typing import NamedTuple

from app.exchange.layouts.arrange.chains import Chain
from app.exchange.layouts.sections import Groups
from app.railway.plan import NodeKind
from app.railway.track import SHAPES, Port, TrackGraph

_OPPOSITE = {"toe": "plus", "left": "right", "a1": "b1", "a2": "b2"}
_OPPOSITE |= {other: one for one, other in _OPPOSITE.items()} | {"minus": "toe"}
_TURN_ROOM = 6


class Hand(IntEnum):
    """As seen from the toe. For a train that runs to the right, it is the sign of y."""

    LEFT = -1
    RIGHT = 1


class End(NamedTuple):
    node: int
    branch: bool = False
    """It leaves the node by a diagonal."""
    side: int = 0
    """The sign of y for that diagonal, or 0 if either will do."""


@dataclass(frozen=True, eq=False, slots=True)
class Link:
    left: End
    right: End
    width: int
    """The level track that it needs."""
    bare: bool = False

    @property
    def ends(self) -> tuple[End, End]:
        return self.left, self.right


@dataclass(slots=True)
class Flow:
    """A connected part of the track, as a graph without cycles."""

    links: list[Link] = field(default_factory=list)
    parts: dict[Chain, list[tuple[Link, bool]]] = field(default_factory=dict)
    """Each chain's links, and whether it runs along them to the right."""
    turns: set[int] = field(default_factory=set)
    """Nodes that stand for the tip of a reversing curve."""
    boundaries: set[int] = field(default_factory=set)


def flows(graph: TrackGraph, chains: Sequence[Chain], hands: Mapping[str, Hand]) -> Iterator[Flow]:
    """The largest part first."""
    groups, parts = Groups[str](), defaultdict(list)
    for chain in chains:
        groups.join(*(port.node for port in chain.ports))
    for chain in chains:
        parts[groups.of(chain.ports[0].node)[0]].append(chain)
    for part in sorted(parts.values(), key=len, reverse=True):
        yield _Part(graph, part, hands).flow()


class _Part:
    def __init__(self, graph: TrackGraph, chains: list[Chain], hands: Mapping[str, Hand]) -> None:
        self._graph, self._chains = graph, chains
        self._at = {port: chain for chain in chains for port in chain.ports}
        self._far = {a: b for chain in chains for a, b in (chain.ports, chain.ports[::-1])}
        self._numbers: dict[str, int] = defaultdict(count().__next__)
        self._branches = self._ladders(hands)
        for leg in self._crossing_legs():
            self._cross(leg)
        self._ways = self._orient()
        """1 for a port on its node's right, and -1 for one on its left."""

    def flow(self) -> Flow:
        flow = Flow()
        ends = {port: self._end(port) for port in self._at}
        spare, circular = count(len(self._numbers)), self._circular()
        for chain in self._chains:
            start, end = chain.ports
            parts, tail, rightward = [], ends[start], self._ways[start] > 0
            turns = 2 if chain in circular else int(self._ways[start] == self._ways[end])
            for index in range(turns + 1):
                head = End(next(spare), branch=index == 1) if index < turns else ends[end]
                width = sum(chain.gaps) if index == turns // 2 else _TURN_ROOM
                bare = chain.bare and not turns
                left, right = (tail, head) if rightward else (head, tail)
                link = Link(left, right, width, bare)
                parts.append((link, rightward))
                flow.turns.update([head.node] * (index < turns))
                tail, rightward = End(head.node, not head.branch), not rightward
            flow.parts[chain] = parts
            flow.links += (link for link, _ in parts)
        flow.boundaries = {ends[p].node for p in ends if self._kind(p) is NodeKind.BOUNDARY}
        return flow

    def _kind(self, port: Port) -> NodeKind:
        return self._graph.nodes[port.node].kind

    def _end(self, port: Port) -> End:
        side = self._branches.get(port, 0) * self._ways[port]
        return End(self._numbers[port.node], port in self._branches, side)

    def _ladders(self, hands: Mapping[str, Hand]) -> dict[Port, int]:
        """Each point's sloping leg and its hand. On a ladder that is the leg that carries on."""
        legs = {port.node: port for port in self._at if port.name == "minus"}
        turns = {node: int(hands.get(node, 0)) for node in legs}
        pending = [n for n in legs if self._far[Port(n, "toe")].name not in ("plus", "minus")]
        while pending:
            node = pending.pop()
            for leg in (Port(node, "plus"), Port(node, "minus")):
                if (toe := self._far[leg]).name == "toe":
                    sloping = leg == legs[node] and self._at[leg].bare
                    if sloping and turns[node] * turns[toe.node] < 0:
                        legs[toe.node], turns[toe.node] = Port(toe.node, "plus"), turns[node]
                    pending.append(toe.node)
        return {leg: turns[node] for node, leg in legs.items()}

    def _crossing_legs(self) -> Iterator[Port]:
        """Of two tracks that cross, the one that runs straight for longer stays level."""
        straights = Groups[Chain]()
        for port, chain in self._at.items():
            if port.name in ("toe", "a1", "a2"):
                straights.join(chain, self._at[Port(port.node, _OPPOSITE[port.name])])
        sizes: dict[Chain, int] = defaultdict(int)
        for chain in self._chains:
            sizes[straights.of(chain)[0]] += sum(chain.gaps)
        for node in (port.node for port in self._at if port.name == "a1"):
            one, two = (sizes[straights.of(self._at[Port(node, n)])[0]] for n in ("a1", "a2"))
            yield from (Port(node, side + ("2" if one >= two else "1")) for side in "ab")

    def _cross(self, leg: Port) -> None:
        """Where it runs into the point of a slip, that point's curve is the leg to lie level."""
        self._branches[leg] = 0
        far = self._far[leg]
        curve = Port(far.node, "minus")
        slip = far.name == "plus" and self._far[curve].name == "minus"
        if slip and curve in self._branches and self._at[leg].bare and self._at[curve].bare:
            self._branches[far] = -self._branches.pop(curve)

    def _orient(self) -> dict[Port, int]:
        """Straight track is followed first, so that it is a branch that has to turn round."""
        ways: dict[Port, int] = {}
        pending = deque([(max(self._chains, key=lambda chain: sum(chain.gaps)).ports[0], 1)])
        # Either track of a diamond may run either way, so neither has a say over the other.
        last_resort: list[tuple[Port, int]] = []
        while pending or last_resort:
            entry, way = pending.popleft() if pending else last_resort.pop()
            if entry in ways:
                continue
            kind = self._kind(entry)
            for name in SHAPES[kind].ports:
                port = Port(entry.node, name)
                own = way if _at_back(name) == _at_back(entry.name) else -way
                if kind is NodeKind.DIAMOND and name[1] != entry.name[1]:
                    last_resort.append((port, own))
                    continue
                ways[port] = own
                straight = self._branches.keys().isdisjoint((port, self._far[port]))
                (pending.appendleft if straight else pending.append)((self._far[port], -own))
        as_written = sum(ways[chain.ports[0]] for chain in self._chains) >= 0
        return ways if as_written else {port: -way for port, way in ways.items()}

    def _circular(self) -> set[Chain]:
        """Chains without which no way to the right comes back to where it began."""
        leaving = defaultdict(list)
        for port in sorted(self._at, key=self._branches.__contains__):
            if self._ways[port] > 0 > self._ways[self._far[port]]:
                leaving[port.node].append(port)
        found, open_ = set(), dict[str, bool]()
        for root in list(leaving):
            path = [] if root in open_ else [(root, iter(leaving[root]))]
            while path:
                node, ports = path[-1]
                onward = next(ports, None)
                open_[node] = onward is not None
                if onward is None:
                    path.pop()
                elif (far := self._far[onward].node) not in open_:
                    path.append((far, iter(leaving[far])))
                elif open_[far]:
                    found.add(self._at[onward])
        return found


def _at_back(port: str) -> bool:
    return port in ("toe", "left", "a1", "a2")
