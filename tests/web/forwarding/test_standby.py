"""A standby before a keeper, both real servers on one database."""

import json
import re
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import httpx2
import pytest
from websockets.exceptions import InvalidStatus

from app.control.access import Role
from app.web.auth import COOKIE, Session
from app.web.forwarding import keepers
from app.web.forwarding.rules import API, Way, way_of
from tests.web.beside import standby_of
from tests.web.gateway import PATIENCE
from tests.web.rules import RULES, routes_of
from tests.web.server import PASSWORD, answer, next_frame, refusal, until

NO_KEEPER, UNKNOWN, LATE = (503, "no_keeper"), (503, "outcome_unknown"), (409, "too_late")
COMMANDS = "stations/lipki/commands"


def command(request_id):
    return {"name": "1.му", "request_id": request_id}


@pytest.fixture(scope="module")
def beside(shared):
    shared.take("lipki")
    with standby_of(shared) as server:
        server.show("lipki")
        yield server


@pytest.fixture
def standby(shared, beside):
    beside.duty.keepers, beside.duty.woken = {"": shared.url}, False
    return beside


@pytest.fixture
def impostor(standby):
    """A socket in the keeper's place, which does only what the test does with it."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        standby.duty.keepers = {"": f"http://127.0.0.1:{listener.getsockname()[1]}"}
        yield listener


def received(connection):
    data = b""
    while b"\r\n\r\n" not in data or (data.startswith(b"POST") and not data.endswith(b"}")):
        data += connection.recv(4096)
    return data


def test_a_browser_commands_through_it_once_and_in_its_own_name(shared, standby, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", standby.url)
    token = shared.tokens["dispatcher"]
    browser = standby.client(cookies={COOKIE: token, "lang": "ru"})
    own = {"Origin": standby.url, "X-CSRF-Token": Session(None, token, None).csrf_token}

    def post(**changed):
        return browser.post(COMMANDS, json=command("once"), headers=own | changed)

    assert refusal(post(Origin=shared.url)) == (403, "foreign_origin")
    assert refusal(post(**{"X-CSRF-Token": "x"})) == (403, "csrf")
    assert refusal(post(**{"X-Seen-Version": "9"})) == (409, "project_changed")
    first, again = answer(post(), 202), answer(post(), 202)
    assert (first["user"], first["id"]) == ("dispatcher", again["id"])
    assert (len(shared.gateway.tus()), standby.gateway.tus()) == (1, [])
    assert browser.get("commands/none").json()["detail"] == "Такой записи нет."
    refused = standby["relief"].post(COMMANDS, json=command("other"))
    assert refusal(refused) == (409, "not_controller")
    assert answer(standby["viewer"].get("stations"))["items"][0]["controller"] == "dispatcher"


def test_with_no_keeper_nothing_that_needs_the_desk_answers(standby, monkeypatch):
    """Whatever route is added later: if it answers here, it has not looked at the empty desk."""
    standby.duty.keepers, looked = {}, []

    def trap(owner, name):
        real = getattr(owner, name)

        def spy(*arguments, **options):
            caller = sys._getframe(1)
            while caller and caller.f_code.co_name != "catch_up":
                if "/app/web/" in caller.f_code.co_filename:
                    looked.append(caller.f_code.co_filename)
                    break
                caller = caller.f_back
            return real(*arguments, **options)

        monkeypatch.setattr(owner, name, spy)

    for name in ("open", "remembered", "find"):
        trap(standby.system.desk.book, name)
    everyone = standby.store.users.add("everyone", PASSWORD, list(Role))
    client = standby.client(standby.store.sessions.open(everyone, standby.clock().wall, ""))
    names = {"station": "lipki", "kind": "command", "table": "tu.csv", "language": "ru"}
    for method, template in routes_of(standby):
        path = re.sub("{(.*?)}", lambda place: names.get(place[1], "1"), template)
        if method == "SOCKET" or path == f"{API}/stations":
            continue
        if way_of(method, path) is not Way.LOCAL:
            refused = client.request(method, standby.url + path)
            assert refused.status_code == 503, template
            assert ("Nothing was done" in refused.text) == (method != "GET"), template
        elif method == "GET":
            query = RULES.get(f"GET {template.removeprefix(API)}", (None, None))[1]
            status = client.get(standby.url + path, params=query).status_code
            assert (status < 500, looked) == (True, []), template
    assert way_of("GET", f"{API}/something-new") is Way.KEEPER


def test_with_no_keeper_the_picture_stays_and_nobody_is_said_to_control(standby, impostor):
    impostor.close()
    client = standby["dispatcher"]
    assert refusal(client.post(COMMANDS, json=command("refused"))) == NO_KEEPER
    assert refusal(client.get("alarms")) == NO_KEEPER
    assert refusal(standby[None].get("alarms"))[0] == 401
    listed = answer(client.get("stations"))
    assert listed["missing_zones"] == [""]
    assert listed["items"][0]["fresh"] and "controller" not in listed["items"][0]
    assert standby.state("lipki")["fresh"]


def test_a_request_is_never_passed_on_twice(standby):
    standby.duty.keepers = {"": standby.url}
    assert refusal(standby["dispatcher"].post(COMMANDS, json=command("loop"))) == NO_KEEPER
    with pytest.raises(InvalidStatus, match="503"):
        standby.socket("viewer", "lipki&only=logic")


@pytest.mark.parametrize(
    ("said", "status"),
    [
        (b"", 503),
        (b"HTTP/1.1 202 OK\r\nContent-Length: 9\r\n\r\n{", 503),
        (b"HTTP/1.1 504 Timeout\r\nContent-Length: 0\r\n\r\n", 503),
        (b"HTTP/1.1 307 Moved\r\nLocation: /\r\nContent-Length: 0\r\n\r\n", 307),
    ],
)
def test_there_is_one_attempt(standby, impostor, said, status):
    with ThreadPoolExecutor(1) as thread:
        asked = thread.submit(standby["dispatcher"].post, COMMANDS, json=command("broken"))
        with impostor.accept()[0] as connection:
            received(connection)
            connection.sendall(said)
    assert asked.result().status_code == status
    assert status == 307 or refusal(asked.result()) == UNKNOWN
    impostor.setblocking(False)
    with pytest.raises(BlockingIOError):
        impostor.accept()


def test_half_a_download_does_not_pass_for_a_whole_one(standby, impostor):
    with ThreadPoolExecutor(1) as thread:
        asked = thread.submit(standby["maintainer"].get, "monitor/capture")
        with impostor.accept()[0] as connection:
            received(connection)
            connection.sendall(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n")
    assert isinstance(asked.exception(), httpx2.RemoteProtocolError)


def test_what_lay_in_a_socket_is_not_done(shared, standby, impostor, monkeypatch):
    monkeypatch.setattr(keepers, "ANSWER_WITHIN", 0.5)
    assert refusal(standby["dispatcher"].post(COMMANDS, json=command("late"))) == UNKNOWN
    with impostor.accept()[0] as connection:
        request = received(connection)
    shared.skip(2.1)
    with socket.create_connection(("127.0.0.1", shared.port), PATIENCE) as connection:
        connection.sendall(request)
        assert connection.recv(4096).startswith(b"HTTP/1.1 409")
    standby.skip(2.1)
    standby.duty.keepers, standby.duty.woken = {"": shared.url}, True
    assert refusal(standby["dispatcher"].post(COMMANDS, json=command("late"))) == LATE
    assert shared.store.journal.requested("dispatcher", "late") is None


def test_the_archive_is_read_up_to_the_present_with_no_gap(shared, standby):
    shared.show("lipki", "2.П")
    since = shared.state("lipki")["at"]
    shared.show("lipki", "1.П")
    history = answer(standby["viewer"].get("stations/lipki/history", params={"from": since}))
    assert history["gaps"] == []
    assert {(i["name"], i["value"]) for i in history["items"]} == {("1.П", True), ("2.П", False)}
    standby.duty.keepers = {}
    window = answer(standby["viewer"].get("replay", params={"stations": "lipki"}))
    assert datetime.fromisoformat(window["to"]).timestamp() < standby.clock().wall - 1.9


def test_the_socket_has_the_keepers_trains_only_while_it_is_heard(shared, standby):
    def news(key):
        while key not in (frame := next_frame(client, "desk")):
            pass
        return frame[key]

    shared.show("lipki", "2.П")
    placing = {"object": "section:2П", "number": "2001"}
    answer(standby["dispatcher"].post("stations/lipki/trains", json=placing))
    client = standby.socket("viewer", "lipki")
    assert "2.П" not in next_frame(client, "snapshot")["impulses"]
    assert news("lost") is False
    assert "2001" in [train["number"] for train in next_frame(client, "trains")["trains"]]

    awake = threading.Event()
    shared._loop.call_soon_threadsafe(awake.wait, PATIENCE)
    until(lambda: next_frame(client, "trains")["trains"] == [])
    assert news("lost") is True
    assert next_frame(client, "heartbeat")["part"] == "standby"
    awake.set()
    until(lambda: news("lost") is False)
    assert next_frame(client, "trains")["trains"]
    client.close()
    until(lambda: not shared.system.broadcast.subscribers.all)


def test_a_reader_of_logic_gets_no_pictures(shared):
    with shared.socket("viewer", "lipki&only=logic") as client:
        kinds = [json.loads(client.recv(PATIENCE))["type"]]
        shared.show("lipki", "1.П", "2.П")
        while kinds.count("heartbeat") < 2:
            kinds.append(json.loads(client.recv(PATIENCE))["type"])
    assert kinds[0] == "desk" and not {"snapshot", "change"} & set(kinds)


def test_one_machine_makes_no_http_client(shared):
    assert not hasattr(shared.web.config.app.state, "keepers")
