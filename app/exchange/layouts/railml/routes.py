"""The interlocking's routes and coupled points. A route's way is found by walking the track."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from app.exchange.layouts.layout import must_lie
from app.exchange.layouts.railml.document import Document, Element
from app.exchange.layouts.railml.junctions import Lie
from app.exchange.layouts.railml.signals import Signalling
from app.exchange.layouts.railml.track import Trackwork
from app.exchange.layouts.route_commands import with_route_commands
from app.exchange.problems import quote
from app.railway.findings import Findings
from app.railway.phrases import Phrase, about, phrase
from app.railway.plan import NodeKind, Plan, Position, RouteKind, StoredRoute
from app.railway.routes import stored_routes
from app.railway.track import Port, TrackGraph


class Interlocking:
    def __init__(self, document: Document, signalling: Signalling, work: Trackwork) -> None:
        self.warnings: list[Phrase] = []
        self._document, self._signalling, self._work = document, signalling, work
        self._switches = {c.id: c.ref("refersTo") for c in document.all("switchIL")}
        self._relations = {relation.id: relation for relation in document.all("routeRelation")}
        types = document.all("hasRouteType")
        self._shunting = {kind.id for kind in types if kind.word("genericRouteType") == "shunting"}
        self._machines: dict[str, str] = {}

    def coupled(self, plan: Plan) -> Plan:
        """Two related points get one machine if they are the ends of a crossover."""
        graph = TrackGraph(plan, Findings())
        points = {node.source_id: node.id for node in plan.nodes if node.kind is NodeKind.POINT}
        for control in self._document.all("switchIL"):
            related = self._switches.get(control.ref("relatedMovableElement"), "")
            one, other = points.get(control.ref("refersTo") or "?"), points.get(related or "?")
            step = graph.leave(Port(one, "minus")) if one and other else None
            while step and graph.nodes[step.head.node].kind is NodeKind.JOINT:
                step = graph.follow(step, {})
            if one and other and step and step.head == Port(other, "minus"):
                self._machines |= dict.fromkeys((one, other), "/".join(sorted((one, other))))
        nodes = (
            replace(node, points=(self._machines[node.id],)) if node.id in self._machines else node
            for node in plan.nodes
        )
        return plan.model_copy(update={"nodes": tuple(nodes)})

    def routed(self, plan: Plan) -> Plan:
        """Of several routes between two signals the straightest comes first, as the main one."""
        graph, rows, unsignalled = TrackGraph(plan, Findings()), {}, []
        for route in self._document.all("route"):
            if self._end(route, "routeEntry") not in self._work.signal_names:
                unsignalled.append(quote(route.id))
            elif row := self._row(graph, route):
                turns = list(row.points.values()).count(Position.MINUS)
                rows[row.entry, row.exit, row.kind, turns, *sorted(row.points.items())] = row
        if unsignalled:
            some = ", ".join(unsignalled[:5]) + ", …" * (len(unsignalled) > 5)
            self.warnings.append(
                phrase("routes that start at no signal are left out: {routes}", routes=some)
            )
        table = with_route_commands([rows[order] for order in sorted(rows)])
        return plan.model_copy(update={"routes": table})

    def _end(self, route: Element, tag: str) -> str:
        refs = (end.ref("refersTo") for end in route.all(tag))
        return self._signalling.source_id(next(refs, ""))

    def _row(self, graph: TrackGraph, route: Element) -> StoredRoute | None:
        entry, exit_ = self._end(route, "routeEntry"), self._end(route, "routeExit")
        work, stated = self._work, self._stated(route)
        # A route may also end at the back of a signal that faces the other way.
        exits = [*work.signal_names.get(exit_, ()), *filter(None, [work.node_of.get(exit_)])]
        types = {kind.get("ref") for kind in route.all("handlesRouteType")}
        for points, end, start in product(_doubted(stated), exits, work.signal_names[entry]):
            shunt = start in work.shunting or (types and types <= self._shunting)
            kind = RouteKind.SHUNT if shunt else RouteKind.TRAIN
            row = StoredRoute(entry=start, exit=end, kind=kind, points=points)
            for laid in stored_routes(graph, [row], Findings()):
                lie = {point.partition(":")[2]: at for point, at in laid.points.items()}
                self.warnings += (
                    about(route, must_lie(point, lie[point]))
                    for point, at in stated.items()
                    if lie.get(point, at) is not at
                )
                return row.model_copy(update={"points": stated | lie})
        self.warnings.append(
            phrase(
                "{route} is left out: no track leads from {entry} to {exit}",
                route=route,
                entry=quote(entry),
                exit=quote(exit_),
            )
        )
        return None

    def _stated(self, route: Element) -> Lie:
        """Its own points, and those that guard its flank."""
        refs = (relation.get("ref") for relation in route.all("additionalRelation"))
        relations = (self._relations[ref] for ref in refs if ref in self._relations)
        flank = [found for r in relations for found in r.within("relatedSwitchAndPosition")]
        lie, junctions = Lie(), self._work.junctions
        for wish in (*flank, *route.all("facingSwitchInPosition", "trailingSwitchInPosition")):
            ref, course = wish.ref("refersToSwitch"), wish.word("inPosition")
            switch = junctions.switches.get(self._switches.get(ref, ref))
            if switch and course in ("left", "right"):
                needed = junctions.lie_for(switch, course)
                lie |= {self._machines.get(point, point): at for point, at in needed.items()}
        return lie


def _doubted(stated: Lie) -> Iterator[Lie]:
    """The points as stated; then with any one of them wrong; then with all."""
    yield stated
    yield from ({p: at for p, at in stated.items() if p != wrong} for wrong in stated)
    if len(stated) > 1:
        yield {}
