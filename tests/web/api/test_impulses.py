"""The wiring of a station, and the traces of its impulses."""

import time

import pytest

from app.exchange.project import load_project
from app.live.archive import traces
from tests.web.gateway import small_project
from tests.web.server import Server, answer, refusal

TS = """bit,name,flashing,array,inverted
0,1/3.пк,,main,
1,1/3.мк,,main,
33,Н.С,Н.Сп,main,
2,датчик 1,,extra,1
"""
PLAN = """
[[objects]]
id = "section:7П"
roles = { occupied = '"датчик 1" & !(1/3.пк | 1/3.мк)' }
"""


def rewired(listen, gateway):
    """Station В with no blocks, and an object that is bound by hand."""
    own = {"ts.csv": TS, "tu.csv": "code,name\n", "plan.toml": PLAN}
    return small_project(listen, gateway) | {f"stations/v/{k}": text for k, text in own.items()}


def wiring(server, station, **query):
    return answer(server["maintainer"].get(f"stations/{station}/wiring", params=query))


def traced(server, station, *names, **query):
    query["name"] = names
    return answer(server["maintainer"].get(f"stations/{station}/traces", params=query))


def values(found):
    return {name: [edge["value"] for edge in edges] for name, edges in found["traces"].items()}


def test_blocks_are_laid_out_as_printed(shared):
    blocks = wiring(shared, "v")["blocks"]
    inputs = blocks[0]["inputs"]
    assert blocks[0]["name"] == "13ТС"
    assert [int(i["terminal"]) for i in inputs] == [*range(1, 9), *range(13, 29), *range(33, 41)]
    assert [i.get("name") for i in inputs[:5]] == ["1/3.пк", "11.пк", "1/3.мк", "11.мк", None]
    assert (inputs[8]["name"], inputs[8]["flashing"], inputs[8]["bit"]) == ("Ч1.См", "Ч1.Со", 8)
    shown = [i.get(key) for b in blocks for i in b["inputs"] for key in ("name", "flashing")]
    assert sorted(filter(None, shown)) == sorted(shared.model.stations["v"].table.names)


def test_an_object_has_its_roles_and_commands(shared):
    objects = wiring(shared, "v")["objects"]
    roles = {role["role"]: role["impulses"] for role in objects["point:1/3"]["roles"]}
    assert (roles["plus"], roles["minus"]) == (["1/3.пк"], ["1/3.мк"])
    commands = objects[shared.model.stations["v"].commands["10.СПир"].object]["commands"]
    places = {c["name"]: (c["code"], c["block"], c["key"]) for c in commands}
    assert places["10.СПир"] == (1101, "11ТУ", "1")


def test_each_version_keeps_its_own_tables_and_traces(tmp_path):
    with Server(tmp_path, rewired) as server:
        server.show("v")
        start = server.state("v")["at"]
        old = server.store.versions.get(1).files
        files = old | {"stations/v/ts.csv": TS + "5,11.пк,,main,\n"}
        server.stop()
        server.store.versions.publish(files, "test", time.time())
        server.model.stations.update(load_project(files).stations)
        server.start()
        server.show("v", "11.пк")

        first = wiring(server, "v", version=1)
        assert "point:11" in wiring(server, "v")["objects"].keys() - first["objects"].keys()
        heads = [(b["name"], b["array"], b["inputs"][0]["bit"]) for b in first["blocks"]]
        assert heads == [("", "main", 0), ("", "main", 32), ("", "extra", 0)]
        assert {len(block["inputs"]) for block in first["blocks"]} == {32}
        assert first["blocks"][2]["inputs"][2]["inverted"] is True
        bound = first["objects"]["section:7П"]["roles"][0]
        assert bound["expression"] == '"датчик 1" & !(1/3.пк | 1/3.мк)'
        assert bound["impulses"] == ["датчик 1", "1/3.пк", "1/3.мк"]

        found = traced(server, "v", "1/3.пк", "11.пк", "датчик 1", **{"from": start})
        assert values(found) == {
            "1/3.пк": [True, None, True],  # The restart is a gap.
            "11.пк": [None, True],  # The first version lacks it.
            "датчик 1": [None],  # The KP sends no extra TS.
        }


def test_too_many_edges_end_the_traces_early(server, monkeypatch):
    for _ in range(3):
        server.show("lipki")
        server.show("lipki", "1.мк", off=["1.пк"])
    whole = traced(server, "lipki", "1.пк")
    assert (values(whole), whole["complete"]) == ({"1.пк": [None, *[True, False] * 3]}, True)
    monkeypatch.setattr(traces, "MOST_EDGES", 2)
    part, edges = traced(server, "lipki", "1.пк"), whole["traces"]["1.пк"]
    assert (part["complete"], part["to"]) == (False, edges[3]["at"])
    assert part["traces"]["1.пк"][1:] == edges[1:3]


@pytest.mark.parametrize("version", [0, 2, 10**30])
def test_an_unknown_version_is_not_found(shared, version):
    response = shared["maintainer"].get("stations/v/wiring", params={"version": version})
    assert refusal(response) == (404, "unknown_version")


@pytest.mark.parametrize(
    "query",
    [
        {},
        {"name": [str(number) for number in range(33)]},
        {"name": "1.пк", "from": "2026-01-02T00:00Z", "to": "2026-01-01T00:00Z"},
    ],
)
def test_a_bad_request_for_traces_is_refused(shared, query):
    assert refusal(shared["maintainer"].get("stations/lipki/traces", params=query))[0] == 422


@pytest.mark.parametrize("view", ["impulses", "archive", "diagram"])
def test_a_page_shows_only_a_station_that_the_user_may_see(shared, view):
    def status(station):
        url = f"{shared.url}/maintainer/{view}"
        return shared["outsider"].get(url, params={"station": station}).status_code

    assert [status(station) for station in ("", "v", "lipki", "nowhere")] == [200, 200, 403, 404]
