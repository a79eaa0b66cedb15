import socket
import sys

import pytest

from app.control.access import Role
from app.exchange.captures.pcap import read_capture
from tests.web.server import PASSWORD, answer, refusal, until


def packets(server, **query):
    return answer(server["maintainer"].get("monitor/packets", params=query))["items"]


def test_both_ways_are_shown_explained_and_captured(server):
    client, gateway = server["maintainer"], server.gateway
    assert refusal(client.get("monitor/capture")) == (409, "no_capture")
    assert server.system.links["main"].tap is None
    assert packets(server) == []
    answer(client.post("monitor/capture", json={}), 201)
    good = gateway.ts("v", ["1/3.пк"])
    for datagram in (good, good, good[:-1] + bytes([good[-1] ^ 1]), b""):
        gateway.send(datagram)
    command = {"name": "1.му", "request_id": "a"}
    answer(server.take("lipki").post("stations/lipki/commands", json=command), 202)
    rows = until(lambda: len(found := packets(server)) == 6 and found)[::-1]
    causes = [[], ["dropped_repeat"], ["dropped_crc"], ["dropped_length"], [], []]
    assert [row["dropped"] for row in rows] == causes
    assert [row["outgoing"] for row in rows] == [False] * 5 + [True]
    assert rows[0]["source"] == rows[5]["destination"]

    def numbers(**query):
        return [row["number"] for row in packets(server, **query)]

    assert numbers(station="lipki") == numbers(after=4) == numbers(limit=2) == [6, 5]
    assert (numbers(kind="tu"), numbers(faulty=True)) == ([6], [4, 3, 2])
    assert numbers(stream="reserve") == numbers(station="v", kind="tu") == []
    assert answer(client.get("monitor/packets?limit=2"))["missed"] == 4

    sample = {"link": "main", "hex": rows[5]["hex"]}
    _, tu = answer(client.post("monitor/explain", json=sample))["items"]
    assert {field["name"]: field["notes"] for field in tu["fields"]}["TU code"] == ["1.му"]

    assert answer(client.post("monitor/capture/stop"))["ended"] == "stopped"
    recorded = read_capture(client.get("monitor/capture").content).packets.values()
    assert [(p.data.hex(), str(p.source)) for p in recorded] == [
        (row["hex"], row["source"]) for row in rows
    ]


@pytest.mark.skipif(sys.platform == "darwin", reason="It has one loopback address")
def test_a_foreign_host_is_shown_as_such(shared):
    packets(shared)
    host, port = shared.model.project.links["main"].options["listen"][0].split(":")
    with socket.socket(type=socket.SOCK_DGRAM) as stranger:
        stranger.bind(("127.0.0.2", 0))
        stranger.sendto(bytes(9000), (host, int(port)))
    (row,) = until(lambda: packets(shared))
    assert (row["dropped"], row["size"], len(row["hex"])) == (["dropped_foreign_host"], 9000, 16384)
    assert row["source"].startswith("127.0.0.2:")


def test_bad_requests_and_a_maintainer_of_some_stations(shared):
    client = shared["maintainer"]
    assert refusal(client.get("monitor/packets?link=none")) == (422, "unknown_link")
    assert refusal(client.post("monitor/explain", json={"link": "main", "hex": "1"}))[0] == 422
    user = shared.store.users.add("local", PASSWORD, [Role.MAINTAINER], ["v"])
    local = shared.client(shared.store.sessions.open(user, shared.clock().wall, ""))
    assert refusal(local.get("monitor/packets")) == (403, "not_your_station")
    page = f"{shared.url}/maintainer/monitor"
    assert [each.get(page).status_code for each in (client, local)] == [200, 403]
