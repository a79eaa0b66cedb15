from collections import Counter
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from app.railway.model import ProjectModel, StationModel
from app.railway.plan import Plan
from app.web.drawing import section_overview, station_board, station_plan
from app.web.drawing.paths import paths_through
from tests.web.drawing.stations import HOSTILE, chain, demo, tangle

STATIONS = [*demo().stations.values(), tangle()]
each_station = pytest.mark.parametrize("model", STATIONS, ids=lambda model: model.id)


def parse(*markup):
    return ElementTree.fromstring(f"<div>{''.join(markup)}</div>")


def drawn(model, language="ru"):
    return parse(station_plan(model, language), station_board(model, language))


def values(tree, attribute):
    return [element.get(attribute) for element in tree.iterfind(f".//*[@{attribute}]")]


@each_station
def test_each_object_is_drawn_once_unknown_and_titled(model):
    tree = drawn(model)
    assert Counter(values(tree, "data-object")) == Counter(list(model.objects))
    for element in tree.iterfind(f"*[@data-station='{model.id}']//*[@data-object]"):
        assert (element.get("data-state"), element.get("data-flags")) == ("unknown", "")
        assert element.get("title") or element.findtext("title")
    assert sorted(map(int, values(tree, "data-edge"))) == list(range(len(model.graph.edges)))


@each_station
def test_every_route_exit_can_be_picked(model):
    tree = drawn(model)
    nodes, objects = values(tree, "data-node"), values(tree, "data-object")
    ends = {node.id for node in model.graph.nodes.values() if node.kind in ("boundary", "buffer")}
    assert ends <= set(nodes)
    assert all(r.exit in nodes or f"signal:{r.exit}" in objects for r in model.routes.values())


def test_a_station_with_no_track_has_only_a_board_in_natural_order():
    model = demo().stations["v"]
    assert station_plan(model, "ru") == ""
    points = values(drawn(model).find(".//*[@data-group='point']"), "data-object")
    assert points[3:7] == ["point:6/8", "point:9", "point:10/12", "point:11"]


def test_names_stay_text():
    station = replace(tangle().station, id='a"/b')
    project = ProjectModel(replace(demo().project, name=HOSTILE, stations=(station,), lines=()))
    overview = parse(section_overview(project, "ru"))
    assert values(overview, "href") == ["/dispatcher/a%22%2Fb"]
    for tree in (drawn(tangle()), overview):
        assert HOSTILE in tree.itertext()
        assert tree.find(".//img") is None
        assert not values(tree, "style")


def test_english_and_russian_titles():
    titles = [
        drawn(demo().stations["yasenets"], language).findtext(
            ".//*[@data-object='point:1/3']/title"
        )
        for language in ("en", "ru")
    ]
    assert titles == ["Point 1/3", "Стрелка 1/3"]


@pytest.mark.parametrize("scale", [0.25, 64])
def test_the_units_of_a_plan_do_not_matter(scale):
    assert station_plan(tangle(scale), "ru") == station_plan(tangle(), "ru")


def test_a_plan_with_every_node_on_one_spot_is_still_drawn():
    model = tangle(0)
    assert Counter(values(drawn(model), "data-object")) == Counter(list(model.objects))


def test_a_fixture_for_an_object_on_the_track_does_not_draw_it_twice():
    station = demo().stations["lipki"].station
    plan = station.plan.model_dump() | {"fixtures": [{"object": "point:1", "at": [12, 8]}]}
    model = StationModel(replace(station, plan=Plan.model_validate(plan)))
    assert values(drawn(model), "data-object").count("point:1") == 1


def test_paths_through_a_double_slip():
    graph = tangle().graph
    edges = [edge for edge in graph.edges if edge.detector == "section:1-3СП"]
    found = {(lie["point:1"], lie["point:3"]): way for way, lie in paths_through(graph, edges)}
    assert found == {
        ("plus", "plus"): [2, 5],
        ("plus", "minus"): [2, 4],
        ("minus", "plus"): [3, 5],
        ("minus", "minus"): [3, 4],
    }


def continuations(tree):
    return {
        (station.get("data-station"), mark.findtext("text"))
        for station in tree.iterfind(".//*[@data-station]")
        for mark in station.iterfind(".//*[@class='continued']")
    }


def test_the_overview_links_stations_and_numbers_the_lines_that_it_breaks():
    tree = parse(section_overview(demo(), "ru"))
    assert values(tree, "href") == [f"/dispatcher/{station}" for station in demo().stations]
    assert [slot.text for slot in tree.iterfind(".//*[@data-controller]")] == [None] * 9
    assert continuations(tree) == {
        ("yasenets", "1"),
        ("karyernaya", "1"),
        ("yasenets", "2"),
        ("lipki", "2"),
        ("ozerki", "3"),
        ("dubrava", "3"),
    }
    assert {"section:3П", "point:1/3"} <= set(
        values(tree.find(".//*[@data-station='v']"), "data-object")
    )


def test_fifty_stations_with_no_rows_flow_into_the_shape_of_a_screen():
    tree = parse(section_overview(chain(50), "ru"))
    _, _, width, height = map(float, tree.find("svg").get("viewBox").split())
    assert len(values(tree, "data-station")) == 50
    assert 1.5 < width / height < 2.5
    assert set(Counter(number for _, number in continuations(tree)).values()) == {2}
