from xml.etree import ElementTree

import pytest

from app.exchange.project import load_project
from app.railway.plan import NodeKind
from app.railway.tables import Array
from app.web.drawing import station_plan
from backends.simulator import Field
from backends.simulator.record import Move
from tests.backends.simulator.bench import START
from tests.control.shift import Shift
from tests.exchange.layouts.ts2_files import Drawing, imported, loops, model_of, scissors


def station(source):
    return model_of(source).stations["a"]


def warnings(source):
    return [problem.message for problem in imported(source).warnings]


def moves(source, seconds):
    field = Field(model_of(source).project, 1)
    for second in range(0, seconds, 2):
        field.advance(START.after(second))
    return field.record.movements


def test_sections_are_cut_at_signals_and_round_points():
    routes = station(loops()).routes
    assert len(routes) == 8
    assert routes["a-f"].points == {"point:p": "minus"}
    assert routes["a-f"].sections == ("section:pСП", "section:2П")
    assert (routes["f-E"].sections[0], routes["f-E"].outside) == ("section:qСП", ("approach:ПУd",))


def test_lengths_are_the_real_ones():
    edges = station(loops()).graph.edges
    assert [edge.length for edge in edges if edge.detector == "section:1П"] == [1120]


def test_crossovers_are_coupled_and_hostile_where_they_cross():
    model = station(scissors())
    routes = model.routes
    assert routes["a-F"].points == {"point:p/s": "minus"}
    assert routes["b-c2"].points == {"point:q/r": "minus"}
    assert set(routes["a-F"].sections) & set(routes["b-c2"].sections) == {"section:xdownСП"}
    assert not routes["a-c2"].hostile_to(routes["b-F"])


def test_buffers_twin_signals_and_scenery():
    plan = station(scissors()).station.plan
    assert {n.source_id for n in plan.nodes if n.kind is NodeKind.BUFFER} == {"A", "B"}
    assert {(s.name, s.facing) for s in plan.signals if s.node == "c"} == {
        ("c", "left"),
        ("c2", "right"),
    }
    assert ([label.text for label in plan.labels], len(plan.platforms)) == (["Terminus"], 1)


def test_items_that_conflict_without_crossing_share_a_section():
    source = loops()
    source["trackItems"]["t0-"]["conflictTiId"] = "t1-"
    routes = station(source).routes
    assert routes["a-c"].sections[-1] == routes["d-e"].sections[-1]
    assert "share a section" in warnings(source)[0]


def test_a_route_that_sets_a_pair_apart_uncouples_it():
    source = scissors()
    source["routes"]["1"] = {"beginSignal": "a", "endSignal": "c2", "directions": {"s": 1}}
    assert warnings(source) == ["points 'p' and 's' are not coupled: route '1' sets them apart"]
    points = station(source).routes["a-c2"].points
    assert points == {"point:p": "plus", "point:q/r": "plus", "point:s": "minus"}


def test_a_route_with_no_way_is_left_out_and_named():
    source = loops()
    source["routes"]["1"]["directions"] = {"p": 1}
    assert warnings(source) == ["route '1' is left out: its points give no way from 'a' to 'c'"]


def test_blank_repeated_and_unfit_names():
    source = loops()
    names = {"a": "1", "b": "1", "c": " ", "d": "=A:1\u200b", "e": "H", "f": "Н", "p": "1"}
    for key, name in names.items():
        source["trackItems"][key]["name"] = name
    model = station(source)
    given = {signal.source_id: signal.name for signal in model.station.plan.signals}
    assert given == {"a": "1", "b": "1_2", "c": "c", "d": "A_1", "e": "H", "f": "Н_2"}
    assert model.routes["1-Н_2"].points == {"point:1": "minus"}


def test_routes_past_a_signal_are_told_apart_by_commands_of_their_own():
    source = loops()
    for lie in (1, 0):
        row = {"beginSignal": "a", "endSignal": "E", "directions": {"p": lie}}
        source["routes"][f"through{lie}"] = row
    shift = Shift("a", project=model_of(source).project)
    assert shift.outcome(shift.route("a", "E", variant=2)) == "done"
    assert shift.wire == ["М-a-E_2"]
    assert (shift.state("section:2П"), shift.state("section:qСП")) == ("locked", "locked")


def linked_rows():
    d = Drawing()
    d.end("W", 0)
    d.line("1", 0, 100)
    d.signal("a", 100)
    d.line("2", 110, 200)
    d.line("link", 200, 50j, "InvisibleLinkItem")
    d.line("3", 50j, 100 + 50j)
    d.signal("b", 100 + 50j)
    d.line("4", 110 + 50j, 200 + 50j)
    d.signal("c", 200 + 50j)
    d.end("E", 210 + 50j)
    d.route("a", "b")
    return d.file()


def test_an_invisible_link_joins_the_track_and_is_drawn_as_two_marks():
    model = station(linked_rows())
    assert len(model.routes["a-b"].sections) == 1
    tree = ElementTree.fromstring(station_plan(model, "en"))
    assert [mark.findtext("text") for mark in tree.iterfind(".//*[@class='continued']")] == [
        "A"
    ] * 2
    assert len(tree.findall(".//*[@data-edge]")) == len(model.graph.edges) - 1


def test_signals_that_the_table_leaves_out_let_trains_through():
    kinds = {movement.move for movement in moves(linked_rows(), 400)}
    assert Move.LEFT in kinds
    assert Move.PASSED_AT_DANGER not in kinds


def test_opposing_trains_do_not_meet_between_block_signals():
    d = Drawing()
    d.end("W", 0)
    for n in range(4):
        d.line(f"line{n}", 2000 * n, 2000 * n + 1980)
        d.signal(f"east{n}", 2000 * n + 1980)
        d.signal(f"west{n}", 2000 * n + 2000, -1)
    d.line("last", 8000, 8100)
    d.end("E", 8100)
    d.route("east0", "east1")
    left = [movement.place for movement in moves(d.file(), 6000) if movement.move is Move.LEFT]
    assert len(left) >= 3


def test_a_line_with_no_boundary_gets_a_train():
    d = Drawing()
    for end, at, way in ("W", 10, -1), ("E", 500, 1):
        d.signal(f"stop{end}", at, way, signalType="BUFFER")
        d.end(end, at + 10 * way)
    d.line("1", 10, 250)
    d.signal("a", 250)
    d.line("2", 260, 500)
    shift = Shift("a", project=model_of(d.file()).project, holder=None)
    shift.field.set_attended("a", False)
    shift.field.set_traffic(True)
    shift.until(lambda: shift.state("section:У2") == "occupied", limit=200)


def test_a_long_line_is_folded_and_keeps_its_routes():
    model = station(loops(12))
    xs, ys = zip(*(node.at for node in model.graph.nodes.values()), strict=True)
    assert max(xs) - min(xs) < 5 * (max(ys) - min(ys))
    assert len({node.at for node in model.graph.nodes.values()}) == len(model.graph.nodes)
    assert [len(route.points) for route in model.routes.values()] == [1] * 96
    level = [e.line for e in model.graph.edges if not e.hidden and len(e.line) == 2]
    assert all(a[1] == b[1] for a, b in level)


@pytest.mark.parametrize(("count", "extra"), [(90, False), (125, True)])
def test_a_large_station_gives_things_up_and_still_works(count, extra):
    made = imported(loops(count))
    assert "lamp failures, call-on" in made.warnings[0].message
    shift = Shift("a", project=load_project(made.files).project)
    assert any(row.array is Array.EXTRA for row in shift.model.project.stations[0].ts) is extra
    assert shift.outcome(shift.route(f"a{count - 1}", f"f{count - 1}")) == "done"
    assert shift.state(f"section:{2 * count}П") == "locked"


def test_importing_again_keeps_what_was_bound_by_hand():
    files = imported(loops()).files
    files["stations/a/plan.toml"] += (
        'objects = [{ id = "lamp:Both", roles = { on = "1.П & 2.П" } }]\n'
    )
    assert "lamp:Both" in load_project(imported(loops(), files).files).stations["a"].objects
