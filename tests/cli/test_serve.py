import asyncio
import socket

import pytest

from app.cli import simulate
from app.exchange.folder import write_folder
from tests.cli.shell import call, running, signed_in, spawn
from tests.web.gateway import address_of, free_addresses, small_project, udp_socket
from tests.web.server import PASSWORD, answer, until


def test_serve_and_simulate_throw_a_point_between_them(folder):
    call("project", "load", folder)
    call("user", "add", "anna", "--role=dispatcher", "--password-stdin", stdin=PASSWORD)
    with (
        running("simulate", folder, ready="Simulating Проба"),
        running("serve", "--port=0", ready="Serving Проба at http://127.0.0.1:") as said,
        signed_in(said, "anna", PASSWORD) as client,
    ):
        station = "/api/v1/stations/v"
        until(lambda: answer(client.get(f"{station}/state"))["fresh"])
        answer(client.post(f"{station}/control"))
        body = {"name": "1/3.му", "request_id": "r"}
        command = answer(client.post(f"{station}/commands", json=body), 202)
        until(lambda: answer(client.get(f"/api/v1/commands/{command['id']}"))["status"] == "done")
        assert answer(client.get(f"{station}/state"))["objects"]["point:1/3"]["state"] == "minus"


def assert_one_sentence(outcome, port):
    assert (outcome.status, outcome.out) == (1, "")
    (sentence,) = outcome.err.splitlines()
    assert str(port) in sentence and "in use" in sentence


@pytest.mark.parametrize("command", ["serve", "demo"])
def test_a_tcp_port_in_use(command, data):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_one_sentence(call(command, "--port", port, "--data", data), port)


@pytest.mark.parametrize("command", ["serve", "simulate"])
def test_a_udp_port_in_use(command, tmp_path):
    with udp_socket() as listen, udp_socket() as gateway:
        write_folder(small_project(address_of(listen), address_of(gateway)), tmp_path / "project")
        call("project", "load", tmp_path / "project")
        if command == "serve":
            assert_one_sentence(spawn("serve", "--port=0"), address_of(listen))
        else:
            assert_one_sentence(spawn("simulate", tmp_path / "project"), address_of(gateway))


@pytest.mark.parametrize("side", ["listen", "gateway"])
@pytest.mark.parametrize("host", ["192.0.2.1", "post.invalid"])
def test_simulate_refuses_all_but_loopback_before_any_socket(side, host, tmp_path, monkeypatch):
    # The network is cut off, so that nothing could leave even if the refusal failed.
    monkeypatch.setattr(simulate, "on_stop_signal", lambda _: None)
    for way_out in ("create_datagram_endpoint", "getaddrinfo"):
        monkeypatch.setattr(asyncio.BaseEventLoop, way_out, lambda *_, **__: pytest.fail("Opened"))
    addresses = dict(zip(("listen", "gateway"), free_addresses(), strict=True))
    write_folder(small_project(**addresses | {side: f"{host}:9"}), tmp_path / "project")
    outcome = call("simulate", tmp_path / "project")
    assert outcome.status == 1 and f"refuses {host}:9: it is not a loopback" in outcome.err


def test_the_demo_leaves_a_real_installation_alone(folder, data):
    call("project", "load", folder)
    outcome = call("demo", "--port=0", "--data", data)
    assert outcome.status == 1 and "holds a real installation" in outcome.err
