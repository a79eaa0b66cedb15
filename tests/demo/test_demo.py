import pytest

from app.exchange.folder import read_folder
from app.exchange.project import check_project
from app.railway.plan import NodeKind, RouteKind
from app.railway.project import LineEnd
from app.resources import DEMO_PROJECT

CHECKED = check_project(read_folder(DEMO_PROJECT))
PLANNED = [model for model in CHECKED.model.stations.values() if model.graph.edges]
each_planned = pytest.mark.parametrize("model", PLANNED, ids=lambda model: model.id)


def test_only_the_real_tables_draw_warnings():
    assert len(PLANNED) == 8
    assert {p.file for p in CHECKED.problems} <= {"stations/v/ts.csv", "stations/v/tu.csv"}


@each_planned
def test_every_route_can_be_commanded(model):
    assert model.routes
    for route in model.routes.values():
        assert model.command_for(route.signal, "open" if route.kind == "train" else "shunt")
        for point, position in route.points.items():
            assert model.command_for(point, position)


@each_planned
def test_a_train_that_is_received_can_leave(model):
    routes = [route for route in model.routes.values() if route.kind is RouteKind.TRAIN]
    departures = {route.entry for route in routes if route.line}
    assert {route.exit for route in routes if not route.line} == departures


@each_planned
def test_responsible_commands_are_confirmed_by_indications(model):
    responsible = [command for command in model.commands.values() if command.responsible]
    assert {"call_on", "auxiliary_throw", "release", "lock"} <= {c.action for c in responsible}
    for command in responsible:
        assert model.commands[command.preliminary].is_preliminary
        assert command.confirmed_by in model.table.index


@each_planned
def test_trains_depart_only_toward_an_entry_signal(model):
    project = CHECKED.model
    for route in (route for route in model.routes.values() if route.line):
        assert model.graph.nodes[route.exit].kind is NodeKind.BOUNDARY
        if far := project.far_ends.get(LineEnd(model.id, route.exit)):
            graph = project.stations[far.station].graph
            step = graph.leave((far.node, "end"))
            while not step.edge.detector.startswith("section:"):
                step = graph.follow(step, {})
            assert step.tail in graph.signals
