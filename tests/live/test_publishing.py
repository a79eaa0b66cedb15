"""A running server takes up a new version."""

import asyncio
import re
import time

import pytest
from websockets.exceptions import ConnectionClosed

from app.control.refusals import Refusal
from app.exchange.project import load_project
from app.link import LinkError
from app.live.actions import Actions
from tests.web.gateway import PATIENCE, address_of, udp_socket
from tests.web.server import Server, answer, next_frame, refusal, until

LIPKI, SETTINGS = "stations/lipki/ts.csv", "project.toml"
RESPONSIBLE = {"name": "Н.СА", "reason": "x", "request_id": "grave"}


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as server:
        server.show("v")
        server.take("lipki")
        yield server


def edited(server, path, old, new):
    files = server.store.versions.get(server.store.versions.latest_number()).files
    assert old in files[path]
    return files | {path: files[path].replace(old, new)}


def renamed(server):
    return edited(server, LIPKI, "КПП", "ПРЕД")


def publish(server, files):
    def store_it():
        return server.store.versions.publish(files, "admin", time.time())

    return on_loop(server, server.system.publish(load_project(files), store_it))


def on_loop(server, pending):
    loop = server.call(asyncio.get_running_loop)
    return asyncio.run_coroutine_threadsafe(pending, loop).result(PATIENCE)


def report(server, station, *on):
    """As `show`, but it does not wait for the same names."""
    server.gateway.send(server.gateway.ts(station, {"1.пк", "2.пк", *on}))
    return until(lambda: server.state(station)["impulses"])


def test_a_changed_station_is_read_by_its_new_table_and_the_other_has_no_gap(server):
    since = server.state("v")["at"]
    socket = server.socket("viewer", "v")
    assert next_frame(socket, "snapshot")["version"] == 1
    assert publish(server, renamed(server)) == []

    snapshot = next_frame(socket, "snapshot")
    assert (snapshot["version"], snapshot["fresh"]) == (2, True)
    assert not server.state("lipki")["fresh"]
    assert "ПРЕД" in report(server, "lipki", "КПП")
    server.show("v", "9.пк")
    history = answer(server["viewer"].get("stations/v/history", params={"from": since}))
    assert history["gaps"] == []
    assert [item["name"] for item in history["items"]] == ["9.пк"]
    assert "ПРЕД" not in server.state("lipki", at=since)["impulses"]


def test_work_at_a_changed_station_ends_but_control_and_blocks_stay(server):
    client = server["dispatcher"]
    block = {"object": "section:2П", "note": "x", "request_id": "block"}
    answer(client.post("stations/lipki/blocks", json=block), 201)
    route = {"entry": "Н", "exit": "Н2", "queue": True, "request_id": "route"}
    job = answer(client.post("stations/lipki/routes", json=route), 202)
    throw = {"name": "1.му", "request_id": "throw"}
    command = answer(client.post("stations/lipki/commands", json=throw), 202)
    publish(server, renamed(server))

    job = answer(client.get(f"route-jobs/{job['id']}"))
    assert (job["status"], job["cause"]["reason"]) == ("cancelled", "project_changed")
    assert answer(client.get(f"commands/{command['id']}"))["status"] == "unknown"
    desk = answer(client.get("desk"))
    assert [block["object"] for block in desk["blocks"]] == ["section:2П"]
    assert desk["stations"][0]["controller"] == "dispatcher"


def test_it_is_refused_while_a_responsible_command_is_under_way_there(server):
    command = answer(server["dispatcher"].post("stations/lipki/commands", json=RESPONSIBLE), 202)
    with pytest.raises(Refusal) as refused:
        publish(server, renamed(server))
    assert refused.value.cause.reason == "responsible_under_way"
    assert server.store.versions.latest_number() == 1

    publish(server, edited(server, SETTINGS, "Станция В", "Вязьма"))
    assert server.system.version == 2
    assert answer(server["dispatcher"].get(f"commands/{command['id']}"))["open"]


def test_a_version_from_the_command_line_waits_for_the_responsible_command(server):
    command = answer(server["dispatcher"].post("stations/lipki/commands", json=RESPONSIBLE), 202)
    socket = server.socket("viewer", "")
    server.store.versions.publish(renamed(server), "admin", time.time())
    assert [next_frame(socket, "heartbeat")["version"] for _ in range(3)] == [1, 1, 1]
    answer(server["dispatcher"].post(f"commands/{command['id']}/cancel"))
    until(lambda: server.system.version == 2)


def test_a_request_that_began_under_the_old_version_does_nothing(server):
    system = server.system
    begun = Actions(system, system.situation.users["dispatcher"], server.clock())
    publish(server, renamed(server))
    with pytest.raises(Refusal) as refused:
        on_loop(server, begun.do(pytest.fail))
    assert refused.value.cause.reason == "project_changed"


def test_a_command_decided_on_the_old_versions_plan_is_not_sent(server):
    def send(version):
        body, seen = {"name": "1.му", "request_id": version}, {"X-Seen-Version": version}
        return server["dispatcher"].post("stations/lipki/commands", json=body, headers=seen)

    publish(server, renamed(server))
    report(server, "lipki")
    assert refusal(send("1")) == (409, "project_changed")
    assert server.gateway.tus() == []
    answer(send("2"), 202)


def test_a_plan_drawn_while_the_project_changed_is_marked_as_the_old_versions(server, monkeypatch):
    def draw(*_):
        publish(server, renamed(server))
        return ""

    monkeypatch.setattr("app.web.pages.drawings._section", draw)
    page = server["viewer"].get(f"{server.url}/dispatcher").text
    assert (server.system.version, re.findall(r'"version": ?(\d+)', page)) == (2, ["1"])


def test_a_socket_ends_when_its_station_is_no_longer_the_users_to_see(server):
    hub = 'name = "Липки"\nhub = "v"'
    publish(server, edited(server, SETTINGS, 'name = "Липки"', hub))
    answer(server["admin"].patch("users/station_operator", json={"stations": ["v"]}))
    socket = server.socket("station_operator", "lipki")
    next_frame(socket, "snapshot")
    publish(server, edited(server, SETTINGS, hub, 'name = "Липки"'))
    with pytest.raises(ConnectionClosed):
        next_frame(socket, "snapshot")


def test_a_removed_station_ends_its_sockets_and_its_holder(server):
    socket = server.socket("viewer", "lipki")
    files = server.store.versions.get(1).files
    head, _, other = files[SETTINGS].split("[[stations]]")
    files = {path: text for path, text in files.items() if "lipki" not in path}
    publish(server, files | {SETTINGS: f"{head}[[stations]]{other}"})
    with pytest.raises(ConnectionClosed):
        next_frame(socket, "never")
    assert [s["id"] for s in answer(server["viewer"].get("desk"))["stations"]] == ["v"]
    until(lambda: server.store.journal.open_records()[-1].kind != "control")


def test_an_alarm_at_an_unchanged_station_stays_as_it_is(server):
    def fuses():
        return [a for a in answer(server["viewer"].get("alarms"))["items"] if a["kind"] == "fuse"]

    server.show("lipki", "КПП")
    (alarm,) = until(fuses)
    publish(server, edited(server, SETTINGS, "Станция В", "Вязьма"))
    assert fuses() == [alarm]
    server.show("lipki")
    until(lambda: not fuses()[0]["active"])


def test_a_link_that_cannot_open_is_reported_and_tried_again(server):
    old = server.system.model.project.links["main"].options["listen"][0]
    with udp_socket() as taken:
        (problem,) = publish(server, edited(server, SETTINGS, old, address_of(taken)))
        assert "already in use" in problem
    until(lambda: not server.system.links.problems)


def test_a_version_whose_link_cannot_be_built_is_tried_again(server, monkeypatch, caplog):
    def missing(_):
        raise LinkError("No backend.")

    with monkeypatch.context() as patch:
        patch.setattr("app.live.reach.find_backend", missing)
        assert publish(server, renamed(server)) == ["No backend."]
        on_loop(server, server.system.publishing.keep_up_now())
        server.show("lipki", "КПП")
        assert (server.system.version, caplog.text.count("No backend.")) == (1, 1)
    on_loop(server, server.system.publishing.keep_up_now())
    assert server.system.version == 2
    assert "ПРЕД" in report(server, "lipki", "КПП")
