"""ts2's own layouts, which are not ours to keep in the repository."""

import json

import pytest

from tests.cli.shell import call
from tests.control.shift import Shift
from tests.exchange.layouts.ts2_files import SAMPLES, model_of, needs_samples

pytestmark = needs_samples
WATERLOO, GRETZ = SAMPLES / "drain.json", SAMPLES / "gretz-armainvilliers.json"


@pytest.mark.parametrize(("file", "count", "how"), [(WATERLOO, 22, ["--derive"]), (GRETZ, 121, [])])
def test_the_files_routes_are_listed(tmp_path, file, count, how):
    assert call("import", "layout", tmp_path, "--station", "a", file).status == 0
    listed = call("project", "routes", tmp_path, "--station", "a", "--source-ids", "--json", *how)
    found = [(row["entry"], row["exit"], row["points"]) for row in json.loads(listed.out)]
    routes = json.loads(file.read_bytes())["routes"].values()
    assert len(routes) == count
    for route in routes:
        points = {point: ("plus", "minus")[lie] for point, lie in route["directions"].items()}
        assert (route["beginSignal"], route["endSignal"], points) in found


@pytest.mark.parametrize(("file", "count"), [(WATERLOO, 22), (GRETZ, 121)])
def test_every_route_can_be_set_and_cancelled(file, count):
    shift = Shift("a", project=model_of(file.read_bytes()).project)
    routes = shift.model.stations["a"].routes.values()
    assert len(routes) == count
    for route in routes:
        assert shift.outcome(shift.route(route.entry, route.exit, variant=route.variant)) == "done"
        assert shift.state(route.signal) == "open"
        assert {shift.state(section) for section in route.sections} == {"locked"}
        assert all(shift.state(point) == lie for point, lie in route.points.items())
        assert shift.outcome(shift.cancel(route.id)) == "done"
        shift.wait(1)
