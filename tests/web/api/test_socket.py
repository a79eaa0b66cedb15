import json
import socket as sockets

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from app.control.desk import RESTARTED
from app.live import subscribers
from app.web import direct
from tests.web.server import answer, next_frame, until


def test_snapshot_change_stale_and_back(server):
    server.show("lipki")
    socket = server.socket("viewer", "lipki")
    first = json.loads(socket.recv(10))
    assert (first["type"], first["station"], first["fresh"]) == ("snapshot", "lipki", True)
    assert first["objects"]["point:1"] == {"state": "plus", "flags": []}
    socket.send('{"name": "1.му"}')
    server.show("v")
    server.show("lipki", "1.мк", off=["1.пк"])
    change = next_frame(socket, "change")
    assert (change["station"], change["on"], change["off"]) == ("lipki", ["1.мк"], ["1.пк"])
    assert change["objects"] == {"point:1": {"state": "minus", "flags": []}}

    server.skip(61)
    stale = next_frame(socket, "snapshot")
    assert (stale["fresh"], stale["impulses"]) == (False, None)
    assert {item["state"] for item in stale["objects"].values()} == {"unknown"}
    assert next_frame(socket, "heartbeat")["at"] >= stale["at"]
    server.show("lipki")
    back = next_frame(socket, "snapshot")
    assert back | {"at": first["at"]} == first
    assert server.gateway.tus() == []


def test_a_socket_gives_only_the_users_stations(shared):
    socket = shared.socket("outsider")
    assert json.loads(socket.recv(10))["station"] == "v"
    assert json.loads(socket.recv(10))["type"] != "snapshot"
    for stations, status in (("v,lipki", "403"), ("nowhere", "404")):
        with pytest.raises(InvalidStatus, match=status):
            shared.socket("outsider", stations)


def test_a_change_at_the_desk_is_announced(shared):
    socket = shared.socket("viewer", "")
    shared.take("v")
    until(lambda: "control" in next_frame(socket, "desk")["kinds"])


def test_a_socket_ends_with_its_users_rights(server):
    ended = [server.socket(user) for user in ("viewer", "energy", "relief", "maintainer")]
    spared = server.socket("dispatcher", "v")
    answer(server["admin"].patch("users/viewer", json={"active": False}))
    answer(server["admin"].patch("users/energy", json={"stations": ["v"]}))
    answer(server["relief"].delete("session"), 204)
    server.store.users.remove("maintainer")  # As another process would.
    for socket in ended:
        with pytest.raises(ConnectionClosed, match="1008"):
            next_frame(socket, "none such")
    assert next_frame(spared, "snapshot")["fresh"] is False
    server.gateway.send(server.gateway.ts("v", []))
    assert next_frame(spared, "snapshot")["fresh"] is True


@pytest.mark.parametrize("at_once", [direct.AT_ONCE, 0], ids=["idle", "busy"])
def test_frames_of_one_moment_keep_their_order_whatever_their_size(server, monkeypatch, at_once):
    monkeypatch.setattr(direct, "AT_ONCE", at_once)
    socket = server.socket("viewer", "v")
    next_frame(socket, "snapshot")
    sizes = [0, 200, 5000, 5000, 10, 70_000, 10]
    frames = [
        {"type": kind, "station": "v", "text": "ж" * size}
        for kinds in (["test"], ["trains", "test"], ["trains"])
        for size in sizes
        for kind in kinds
    ]
    server.call(lambda: server.system.broadcast.publish(frames))
    come = (
        frame for frame in map(json.loads, iter(lambda: socket.recv(10), "")) if "text" in frame
    )
    assert [next(come) for _ in frames] == frames


def test_a_frame_is_whole_on_each_side_of_a_change_in_its_lengths_form(server):
    socket = server.socket("viewer", "v")
    next_frame(socket, "snapshot")
    texts = ["x" * size for size in (125, 126, 65_535, 65_536)]
    for text in texts:
        server.call(lambda text=text: server.system.broadcast.subscribers.publish("v", text))
        assert next(f for f in iter(lambda: socket.recv(10), "") if f[0] == "x") == text


def test_a_frame_that_waits_to_share_a_write_is_not_overtaken_by_a_snapshot(server, monkeypatch):
    socket = server.socket("viewer", "v")
    next_frame(socket, "snapshot")
    monkeypatch.setattr(direct, "RIDE_WITHIN", 3600)
    broadcast = server.system.broadcast

    def start_over():
        broadcast.publish([{"type": "trains", "station": "v"}])
        for subscriber in broadcast.subscribers.all:
            subscriber.start_over()

    server.call(start_over)
    next_frame(socket, "trains")
    assert json.loads(socket.recv(10))["type"] == "snapshot"


def test_a_socket_is_told_when_its_server_stands_down(server):
    socket = server.socket("viewer", "v")
    next_frame(socket, "snapshot")
    server.call(lambda: server.system.stand_down(RESTARTED))
    with pytest.raises(ConnectionClosed, match=r"1012.*part has changed"):
        next_frame(socket, "none such")


@pytest.mark.parametrize("at_once", [direct.AT_ONCE, 0], ids=["idle", "busy"])
def test_a_slow_client_gets_a_snapshot_and_holds_up_nobody(server, monkeypatch, at_once):
    monkeypatch.setattr(direct, "AT_ONCE", at_once)
    monkeypatch.setattr(subscribers, "BACKLOG", 16)
    server.listener.setsockopt(sockets.SOL_SOCKET, sockets.SO_SNDBUF, 4096)
    server.show("v")
    narrow = sockets.socket()
    narrow.setsockopt(sockets.SOL_SOCKET, sockets.SO_RCVBUF, 4096)
    narrow.connect(("127.0.0.1", server.port))
    slow = server.socket("viewer", "v", sock=narrow, max_queue=1, close_timeout=0)
    quick = server.socket("dispatcher", "v")
    next_frame(slow, "snapshot"), next_frame(quick, "snapshot")

    # Every input changes each time, so the frames soon fill all the buffers on the way.
    everything = [row.name for row in server.model.stations["v"].station.ts if row.name]
    for number in range(100):
        server.gateway.send(server.gateway.ts("v", [] if number % 2 else everything))
        assert bool(next_frame(quick, "change")["off"]) == bool(number % 2)
    server.show("v", "11.мк")

    # A snapshot is made whenever the buffers have room again, which may be before the last change.
    shown, frames = set(next_frame(slow, "snapshot")["impulses"]), 0
    while shown != {"1/3.пк", "11.мк"}:
        frame, frames = json.loads(slow.recv(10)), frames + 1
        assert frames < 100
        if frame["type"] == "snapshot":
            shown = set(frame["impulses"])
        elif frame["type"] == "change":
            assert shown >= set(frame["off"])
            assert shown.isdisjoint(frame["on"])
            shown = shown - set(frame["off"]) | set(frame["on"])
