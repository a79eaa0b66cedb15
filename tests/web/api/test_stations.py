import json
import time
from datetime import UTC, datetime
from pathlib import Path

from tests.web.server import Server, answer, until

VECTORS = Path(__file__).parents[2] / "backends" / "wire" / "wire-vectors.json"


def vector(name):
    return next(v for v in json.loads(VECTORS.read_bytes()) if v["name"].startswith(name))


def link(server):
    (item,) = answer(server["viewer"].get("links"))["items"]
    return item


def test_stations_are_listed_for_those_who_may_see_them(server):
    server.take("lipki")
    listed = answer(server["viewer"].get("stations"))
    assert listed["next"] is None
    assert [(s["id"], s["name"], s["fresh"], s["controller"]) for s in listed["items"]] == [
        ("lipki", "Липки", True, "dispatcher"),
        ("v", "Станция В", False, None),
    ]
    assert [s["id"] for s in answer(server["outsider"].get("stations"))["items"]] == ["v"]
    unheard = server.state("v")
    assert (unheard["station"], unheard["fresh"], unheard["impulses"]) == ("v", False, None)
    assert {item["state"] for item in unheard["objects"].values()} == {"unknown"}


def test_station_v_shows_exactly_the_vectors_impulses(server):
    sample = vector("station v")
    server.gateway.send(bytes.fromhex(sample["hex"]))
    impulses = until(lambda: server.state("v")["impulses"])
    assert sorted(impulses) == sorted(sample["means"]["impulses_on"])
    assert server.state("v")["objects"]["point:1/3"]["state"] == "plus"


def test_bad_datagrams_are_counted_and_change_nothing(server):
    gateway = server.gateway
    assert (link(server)["state"], link(server)["active"]) == ("down", None)
    earlier = gateway.ts("v", ["11.мк"])
    gateway.send(earlier)
    server.show("v")
    before = server.state("v")
    news = gateway.ts("v", ["11.мк"])
    bad = {
        "crc": news[:-1] + bytes([news[-1] ^ 1]),
        "length": news[:-5],
        "repeat": earlier,
        "old": gateway.ts("v", ["11.мк"], gateway.header("v", age=100)),
        "unknown_sender": gateway.ts("v", [], gateway.header("v")._replace(sender=0x0990)),
        "wrong_receiver": gateway.ts("v", [], gateway.header("v")._replace(receiver=0x0201)),
    }
    for datagram in bad.values():
        gateway.send(datagram)
    until(lambda: link(server)["counters"]["received"] == 2 + len(bad))
    item = link(server)
    drops = {name: n for name, n in item.pop("counters").items() if n and name != "received"}
    assert drops == {f"dropped_{cause}": 1 for cause in bad}
    assert item == {"name": "main", "backend": "trakt", "state": "up", "active": "main"}
    assert server.state("v") | {"at": before["at"]} == before


def test_changes_and_freshness_reach_the_archive(tmp_path):
    with Server(tmp_path, stale_after=4) as server:
        seen = []

        def note():
            time.sleep(0.003)  # The archive counts in milliseconds.
            seen.append(server.state("v"))
            time.sleep(0.003)

        note()
        for impulses in ([], ["11.мк"]):
            server.show("v", *impulses)
            note()
        server.skip(4.1)
        note()
        server.show("v", "1.П")
        note()
        assert [state["fresh"] for state in seen] == [False, True, True, False, True]
        until(lambda: server.state("v", at=seen[-1]["at"])["fresh"])
        server.stop()
        time.sleep(0.003)
        while_down = datetime.fromtimestamp(server.clock().wall, UTC).isoformat()
        server.start()
        for state in seen:
            # The offset's plus is left unescaped, as people type it.
            replayed = answer(server["viewer"].get(f"stations/v/state?at={state['at']}"))
            assert replayed | {"simulated": False} == state
        for at in (while_down, "2100-01-01T00:00:00Z"):
            assert server.state("v", at=at)["impulses"] is None
