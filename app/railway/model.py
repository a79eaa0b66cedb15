"""A project made ready to run: each station's objects, commands, track and routes."""

from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

from app.railway.commands import Command, find_commands
from app.railway.findings import Findings, Table
from app.railway.impulses import ImpulseTable
from app.railway.objects import find_objects
from app.railway.phrases import phrase
from app.railway.plan import NodeKind
from app.railway.project import LineEnd, Project, Station
from app.railway.routes import Route, derive_routes, stored_routes
from app.railway.station_object import Dependents
from app.railway.track import TrackGraph, points_of
from app.railway.vocabulary import STANDARD, Vocabulary


class Trackwork(NamedTuple):
    graph: TrackGraph
    routes: dict[str, Route]


class StationModel:
    """Never fails to build: whatever is wrong with the data is listed in `findings`.

    The graph and the routes are larger than all the rest, and a station that is only listened to
    needs neither, so each is kept from its first use on.
    """

    def __init__(self, station: Station, vocabulary: Vocabulary = STANDARD) -> None:
        self.station = station
        self.id = station.id
        self.findings = Findings()
        self.table = ImpulseTable(station.ts)
        self.objects = find_objects(station, vocabulary, self.findings, self.table)
        self.commands = find_commands(station, self.objects, vocabulary, self.findings)
        self.dependents = Dependents(self.table.names, self.objects.values())
        self._districts = {item: d.id for d in station.districts for item in d.objects}
        graph = TrackGraph(station.plan, self.findings)
        stored_routes(graph, station.plan.routes, self.findings)
        self._sections_of: dict[str, tuple[str, ...]] = {}
        for node in graph.nodes.values():
            for point in points_of(node):
                known = (*self.sections_of(point), *graph.detectors_at(node.id))
                self._sections_of[point] = tuple(dict.fromkeys(known))
        self._lines_at = {
            node.id: detector
            for node in graph.nodes.values()
            if node.kind is NodeKind.BOUNDARY
            for detector in graph.detectors_at(node.id)
            if detector.startswith("line:")
        }
        self._check_plan()

    @cached_property
    def graph(self) -> TrackGraph:
        return TrackGraph(self.station.plan, Findings())

    @cached_property
    def routes(self) -> dict[str, Route]:
        table = self.station.plan.routes
        routes = (
            stored_routes(self.graph, table, Findings())
            if table
            else derive_routes(self.graph, self.objects)
        )
        return {route.id: route for route in routes}

    def on_loan(self) -> Self:
        """The same station for a reader that passes once: what it has built goes with the copy."""
        return copy(self)

    def lay_track(self) -> Trackwork:
        """The graph and the routes, for a reader that needs them only once."""
        lent = self.on_loan()
        return Trackwork(lent.graph, lent.routes)

    def line_at(self, boundary: str) -> str | None:
        """The id of the line object that reaches a boundary node."""
        return self._lines_at.get(boundary)

    def command_for(self, object_id: str, action: str) -> Command | None:
        return self._actions.get((object_id, action))

    def station_command(self, action: str) -> Command | None:
        """The first command with this action, whatever it acts on."""
        return next((c for c in self.commands.values() if c.action == action), None)

    def routes_from(self, signal_name: str) -> list[Route]:
        return self._routes_from.get(signal_name, [])

    def sections_of(self, point: str) -> tuple[str, ...]:
        """The sections that hold a point: two for a crossover, none without a plan."""
        return self._sections_of.get(point, ())

    def district_of(self, object_id: str | None) -> str:
        """Empty for the station's main part."""
        return self._districts.get(object_id or "", "")

    @cached_property
    def _actions(self) -> dict[tuple[str | None, str], Command]:
        return {(c.object, c.action): c for c in reversed(self.commands.values())}

    @cached_property
    def _routes_from(self) -> dict[str, list[Route]]:
        found = defaultdict(list)
        for route in self.routes.values():
            found[route.entry].append(route)
        return found

    def _check_plan(self) -> None:
        plan = self.station.plan
        drawn: list[tuple[Table, int, str | None]] = [
            *(("nodes", i, point) for i, n in enumerate(plan.nodes) for point in points_of(n)),
            *(("tracks", i, track.detector) for i, track in enumerate(plan.tracks)),
            *(("signals", i, f"signal:{signal.name}") for i, signal in enumerate(plan.signals)),
            *(("fixtures", i, fixture.object) for i, fixture in enumerate(plan.fixtures)),
        ]
        for table, entry, object_id in drawn:
            if object_id and object_id not in self.objects:
                self.findings.error(
                    table,
                    entry,
                    phrase("no impulse in the TS table shows {object}", object=object_id),
                )
        for entry, row in enumerate(plan.routes):
            if row.command and row.command not in self.commands:
                self.findings.error(
                    "routes", entry, phrase("{command} is not in the TU table", command=row.command)
                )
            for name in row.points:
                if f"point:{name}" not in self.objects:
                    self.findings.error(
                        "routes", entry, phrase("there is no point {name}", name=name)
                    )


class ProjectModel:
    def __init__(self, project: Project, built: Iterable[StationModel] | None = None) -> None:
        """`built` are the models of its stations, where the caller has made them already."""
        if built is None:
            built = (StationModel(station, project.vocabulary) for station in project.stations)
        self.project = project
        self.stations = {model.id: model for model in built}
        self.far_ends: dict[LineEnd, LineEnd] = {}
        """Each end of a line between two stations, to its other end."""
        for line in project.lines:
            self.far_ends[line.start], self.far_ends[line.end] = line.end, line.start
        self.far_lines: dict[tuple[str, str], tuple[str, str]] = {}
        """A station and its object for a line, to the same at the line's other end."""
        for near, far in self.far_ends.items():
            if (here := self._line_at(near)) and (there := self._line_at(far)):
                self.far_lines[near.station, here] = far.station, there

    def neighbours(self, station: str) -> list[str]:
        found = (far.station for near, far in self.far_ends.items() if near.station == station)
        return list(dict.fromkeys(found))

    def _line_at(self, end: LineEnd) -> str | None:
        model = self.stations.get(end.station)
        return model.line_at(end.node) if model else None
