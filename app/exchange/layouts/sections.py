"""Track circuits for a layout that has none: cut at every joint, and round points."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Generic, TypeVar

from app.exchange.editing.standard_rows import ways_in
from app.exchange.layouts.names import Names
from app.exchange.layouts.shapes import divided, drawn_length
from app.railway.findings import Findings
from app.railway.plan import NodeKind, Plan, Track
from app.railway.track import Edge, Port, TrackGraph

KeyT = TypeVar("KeyT", bound=Hashable)

_CLEAR = 3.0
"""Grid units from a point to the joint beyond it."""
_SHORT = 9.0
"""A track no longer than this is not worth a section of its own beside a point's."""
_MOST_POINTS = 3
_JUNCTIONS = (NodeKind.POINT, NodeKind.DIAMOND, NodeKind.DOUBLE_SLIP)


class Groups(Generic[KeyT]):
    """Each key is in a group of its own until it is joined to another."""

    def __init__(self) -> None:
        self._groups: dict[KeyT, list[KeyT]] = {}

    def of(self, key: KeyT) -> list[KeyT]:
        return self._groups.setdefault(key, [key])

    def join(self, one: KeyT, other: KeyT) -> None:
        small, large = sorted((self.of(one), self.of(other)), key=len)
        if small is not large:
            large += small
            self._groups.update(dict.fromkeys(small, large))


def with_sections(
    plan: Plan, titles: Mapping[int, str] = {}, ties: Iterable[tuple[int, int]] = ()
) -> Plan:
    """Gives a section, approach or line to every track that has none.

    Tracks go by their place in the plan. `titles` numbers those where trains stand, and `ties`
    are pairs that must share a section, so that no two routes take both.
    """
    graph, ids = TrackGraph(plan, Findings()), Names(node.id for node in plan.nodes)
    nodes, tracks = list(plan.nodes), list[Track]()
    pieces: dict[int, range] = {}
    titled, clusters = {}, Groups[str]()
    for edge in graph.edges:
        cuts = [] if edge.detector else _cuts(graph, edge, edge.index in titles, clusters)
        joints, own = divided(plan.tracks[edge.index], edge, cuts, ids)
        pieces[edge.index] = range(len(tracks), len(tracks) + len(own))
        if edge.index in titles:
            titled[len(tracks) + bool(cuts and _at_junction(graph, edge.start))] = titles[
                edge.index
            ]
        nodes += joints
        tracks += own
    cut = plan.model_copy(update={"nodes": tuple(nodes), "tracks": tuple(tracks)})
    graph = TrackGraph(cut, Findings())
    groups = _circuits(graph, ([*pieces[one], *pieces[other]] for one, other in ties))
    for edges, kind, name in _named(graph, groups, titled):
        for edge in edges:
            tracks[edge.index] = replace(tracks[edge.index], **{kind: name})  # type: ignore[arg-type]
    return cut.model_copy(update={"tracks": tuple(tracks)})


def _at_junction(graph: TrackGraph, port: Port) -> bool:
    return graph.nodes[port.node].kind in _JUNCTIONS


def _cuts(graph: TrackGraph, edge: Edge, titled: bool, clusters: Groups[str]) -> list[float]:
    size = drawn_length(edge)
    at_start, at_end = _at_junction(graph, edge.start), _at_junction(graph, edge.end)
    if titled or size > _SHORT:
        clear = min(_CLEAR, size / 3)
        return [clear] * at_start + [size - clear] * at_end
    if not (at_start and at_end):
        return []
    # Every route over a point also takes whatever its toe leads to, so to share a section with
    # that forbids no two movements that were possible together.
    one, other = edge.start.node, edge.end.node
    room = len(clusters.of(one)) + len(clusters.of(other)) <= _MOST_POINTS
    points = all(graph.nodes[node].kind is NodeKind.POINT for node in (one, other))
    if room and points and "toe" in (edge.start.name, edge.end.name):
        clusters.join(one, other)
        return []
    return [size / 2]


def _circuits(graph: TrackGraph, ties: Iterable[Sequence[int]]) -> list[list[Edge]]:
    """The edges that lack a detector, in groups that share one, from left to right."""
    meeting: dict[str, list[Edge]] = defaultdict(list)
    for edge in graph.edges:
        for port in (edge.start, edge.end):
            meeting[port.node].append(edge)
    through = (
        [edge.index for edge in edges]
        for node, edges in meeting.items()
        if graph.nodes[node].kind in _JUNCTIONS or any(edge.hidden for edge in edges)
    )
    groups = Groups[int]()
    for first, *others in (*through, *ties):
        for other in others:
            groups.join(first, other)
    found: dict[int, list[Edge]] = defaultdict(list)
    for edge in sorted(graph.edges, key=lambda edge: min(edge.line)):
        if not edge.detector:
            found[groups.of(edge.index)[0]].append(edge)
    return list(found.values())


def _named(
    graph: TrackGraph, groups: list[list[Edge]], titles: Mapping[int, str]
) -> Iterator[tuple[list[Edge], str, str]]:
    outside = dict(_outside(graph))
    names = Names(edge.detector.partition(":")[2] for edge in graph.edges if edge.detector)
    numbers = count(1)
    for edges in groups:
        ports = (port for edge in edges for port in (edge.start, edge.end))
        junctions = list(dict.fromkeys(p.node for p in ports if _at_junction(graph, p)))
        title = next((titles[edge.index] for edge in edges if edge.index in titles), "")
        if junctions:
            span = dict.fromkeys((junctions[0], junctions[-1]))
            yield edges, "section", names.claim("-".join(span), ending="СП")
        elif all(edge.index in outside for edge in edges):
            kind, name = outside[edges[0].index]
            yield edges, kind, names.claim(name)
        elif title:
            yield edges, "section", names.claim(title, ending="П")
        else:
            yield edges, "section", names.claim(f"У{next(numbers)}")


def _outside(graph: TrackGraph) -> Iterator[tuple[int, tuple[str, str]]]:
    """Track that leads in to a signal is its approach; that beyond a last signal is a line."""
    for boundary, steps, entry in ways_in(graph):
        if entry:
            yield from ((s.edge.index, ("approach", f"ПУ{entry.partition(':')[2]}")) for s in steps)
        elif steps[-1].head in graph.signals:
            yield from ((s.edge.index, ("line", boundary)) for s in steps)
