"""A web node before the servers of two zones."""

from contextlib import ExitStack

import pytest

from app.web.api import alarms
from app.web.forwarding import gathering, merging
from tests.web.beside import railway
from tests.web.server import answer, refusal, until


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    with ExitStack() as stack:
        west, east, node = railway(tmp_path_factory.mktemp("railway"), stack)
        west.take("lipki")
        east.take("v", "relief")
        west.show("lipki", "2.П", off=["1.Ф", "2.Ф"])
        east.show("v", "1/3.мк")
        yield west, east, node


@pytest.fixture
def node(servers):
    west, east, node = servers
    node.duty.keepers = {"west": west.url, "east": east.url}
    return node


def ids(answered):
    return [item["id"] for item in answer(answered)["items"]]


def test_a_request_finds_its_zone_by_station_and_by_id(servers, node):
    west, east, _ = servers
    body = {"name": "1/3.пу", "request_id": "east"}
    sent = answer(node["relief"].post("stations/v/commands", json=body), 202)
    assert (len(east.gateway.tus()), west.gateway.tus()) == (1, [])
    placing = {"object": "section:2П", "number": "2001"}
    train = answer(node["dispatcher"].post("stations/lipki/trains", json=placing))["id"]
    # Each is asked for by someone who works in the other zone.
    assert answer(node["relief"].get(f"trains/{train}"))["number"] == "2001"
    node.duty.keepers.pop("west")
    assert answer(node["dispatcher"].get(f"commands/{sent['id']}"))["station"] == "v"
    assert refusal(node["relief"].get(f"trains/{train}")) == (503, "no_keeper")
    assert refusal(node["relief"].get("commands/%00")) == (404, "not_found")
    assert refusal(node["relief"].get("stations/none/routes")) == (404, "unknown_station")


def test_an_order_goes_where_its_author_works_and_a_repeat_where_the_first_went(servers, node):
    west, east, _ = servers

    def issue(request_id, query=None, **more):
        body = {"text": "x", "addressee": "energy", "request_id": request_id, **more}
        return node["relief"].post("orders", json=body, params=query)

    def kept_by(server):
        return {order["request_id"] for order in answer(server["relief"].get("desk"))["orders"]}

    answer(issue("held"), 201)
    answer(issue("named", station="lipki"), 201)
    first = answer(issue("asked", {"zone": "west"}), 201)
    assert answer(issue("asked"), 201)["id"] == first["id"]
    assert (kept_by(west), kept_by(east)) == ({"named", "asked"}, {"held"})
    answer(issue("better", corrects=first["number"]), 201)
    assert kept_by(west) == {"named", "better"}
    assert refusal(issue("x", {"zone": "north"})) == (422, "unknown_zone")
    assert refusal(node["relief"].post("orders", json=[{"places": 1}])) == (422, "malformed")


def test_a_hand_over_across_zones_is_refused_whole(node):
    places = [{"station": "lipki"}, {"station": "v"}]
    across = node["relief"].post("handovers", json={"to": "supervisor", "places": places})
    assert refusal(across) == (409, "several_zones")
    offer = answer(node["relief"].post("handovers", json={"to": "dispatcher"}), 201)
    answer(node["dispatcher"].post(f"handovers/{offer['id']}/accept"))
    shift = node["dispatcher"].post("handovers", json={"to": "relief"})
    assert refusal(shift) == (409, "several_zones")
    answer(node["dispatcher"].delete("stations/v/control"))
    answer(node["relief"].post("stations/v/control"))


def test_lists_are_gathered_and_a_silent_zone_is_named(node):
    client = node["viewer"]
    lists = "stations desk alarms links trains onboard forecast auto-routing equipment graph"
    for route in (*lists.split(), "graph/executed", "oscilloscope"):
        assert answer(client.get(route))["missing_zones"] == []
    holders = [(s["id"], s["controller"]) for s in answer(client.get("desk"))["stations"]]
    assert holders == [("lipki", "dispatcher"), ("v", "relief")]
    assert [link["name"] for link in answer(client.get("links"))["items"]] == ["west", "east"]
    assert ids(client.get("stations?zone=east")) == ["v"]

    node.duty.keepers.pop("west")
    desk = answer(client.get("desk"))
    assert (desk["missing_zones"], [s["id"] for s in desk["stations"]]) == (["west"], ["v"])
    stations = answer(client.get("stations"))["items"]
    assert [s.get("controller", "not said") for s in stations] == ["not said", "relief"]
    node.duty.keepers.clear()
    assert refusal(client.get("alarms")) == (503, "no_keeper")


def test_alarms_of_all_zones_are_paged_in_one_order(servers, node, monkeypatch):
    west, east, _ = servers
    until(lambda: len(ids(west["viewer"].get("alarms"))) > 1 and ids(east["viewer"].get("alarms")))
    client = node["viewer"]
    whole = answer(client.get("alarms"))["items"]
    assert {alarm["station"] for alarm in whole} >= {"lipki", "v"}
    ranks = [merging.PRIORITIES.index(alarm["priority"]) for alarm in whole]
    assert ranks == sorted(ranks)
    for module in (alarms, gathering, merging):
        monkeypatch.setattr(module, "ALARM_PAGE", 1)

    def pages_agree():
        """Not if an alarm has come meanwhile."""
        paged, cursor = [], 0
        while cursor is not None:
            page = answer(client.get("alarms", params={"cursor": cursor}))
            paged, cursor = [*paged, *(alarm["id"] for alarm in page["items"])], page["next"]
        desk = answer(client.get("desk"))
        return len(set(paged)) == len(paged) == desk["alarm_count"] and paged

    known = [alarm["id"] for alarm in whole]
    assert [each for each in until(pages_agree) if each in known] == known
    assert refusal(client.get("alarms?cursor=x")) == (422, "malformed")
