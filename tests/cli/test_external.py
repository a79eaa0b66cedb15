"""`serve` feeding other systems: real processes, and real UDP on loopback."""

import time
from contextlib import closing

import pytest

from app.exchange.folder import write_folder
from app.exchange.project import load_project
from app.railway.clock import system_clock
from app.storage.database import sqlite_url
from app.storage.store import Store
from backends.wire import Composite, Header, Tu
from tests.cli.shell import call, running, signed_in
from tests.web.gateway import CODEC, Gateway, address_of, free_addresses, small_project, udp_socket
from tests.web.server import PASSWORD, Server, answer, refusal, until
from tests.web.threads import record_train


def view_only(listen, gateway, **options):
    files = small_project(listen, gateway, **options)
    files["project.toml"] = files["project.toml"].replace(
        "backend =", "view_only = true\nbackend ="
    )
    return files


def test_a_second_server_shows_the_same_and_nothing_comes_back(tmp_path, data):
    with (
        Server(tmp_path, view_only, stale_after=2) as second,
        udp_socket() as field,
        udp_socket() as listener,
    ):
        (there,) = second.model.project.links["main"].options["listen"]
        files = small_project(listen := free_addresses()[0], address_of(field), stale_after=2)
        files["project.toml"] += 'esr = "512642"\n'
        write_folder(files, tmp_path / "first")
        call("project", "load", tmp_path / "first")
        call("user", "add", "anna", "--role=viewer", "--password-stdin", stdin=PASSWORD)
        gateway = Gateway(field, listen, load_project(files), system_clock)
        options = "--ts-out", there, f"--ts-out=main={address_of(listener)}"
        with (
            running(
                "serve", "--port=0", *options, "--asoup", tmp_path / "out", ready="Serv"
            ) as said,
            signed_in(said, "anna", PASSWORD) as first,
        ):

            def state():
                return answer(first.get("/api/v1/stations/v/state"))

            for impulse in ("1/3.мк", "1/3.пк"):
                gateway.send(gateway.ts("v", [impulse]))
                until(lambda on=impulse: second.state("v")["impulses"] == [on])
            assert second.state("v")["objects"] == state()["objects"]
            assert not second.state("lipki")["fresh"]

            _, source = listener.recvfrom(4096)
            now = int(time.time())
            tu = Tu(Header(0x0310, 0x0100, now, 1), 1)
            listener.sendto(CODEC.encode(Composite(Header(0, 0x0200, now, 0), (tu,))), source)
            listener.sendto(gateway.ts("lipki", ["1.пк"]), source)

            until(lambda: not state()["fresh"] and not second.state("v")["fresh"])
            assert not answer(first.get("/api/v1/stations/lipki/state"))["fresh"]
            assert answer(first.get("/api/v1/links"))["items"][0]["counters"]["received"] == 2
            assert gateway.tus() == []

            with closing(Store(sqlite_url(data))) as store:
                record_train(store, "2001", ("v", "arrival", now))
            (file,) = until(lambda: list((tmp_path / "out").glob("*.txt")))
            assert file.read_text().startswith("(: 201 512642 2001 ")


def test_a_view_only_server_refuses_everything_that_would_send_and_says_so(tmp_path):
    with Server(tmp_path, view_only) as server:
        server.show("lipki")
        for user, path, body in (
            ("dispatcher", "control", None),
            ("dispatcher", "commands", {"name": "1.му", "request_id": "a"}),
            ("dispatcher", "commands", {"name": "Н.СА", "reason": "x", "request_id": "b"}),
            ("dispatcher", "routes", {"entry": "Н", "exit": "Н1", "request_id": "c"}),
            ("maintainer", "measurements", {"group": "Питание", "request_id": "d"}),
        ):
            response = server[user].post(f"stations/lipki/{path}", json=body)
            assert refusal(response) == (409, "view_only"), path
        assert server.gateway.tus() == []
        assert 'id="view-only"' in server["viewer"].get(f"{server.url}/dispatcher").text


@pytest.mark.parametrize(
    ("destination", "complaint"),
    [
        ("{listen}", "is an address of link main itself"),
        ("127.0.0.1", "is not host:port"),
        ("other={spare}", "the links are main"),
    ],
)
def test_a_bad_destination_is_refused(tmp_path, destination, complaint):
    listen, spare = free_addresses()
    write_folder(small_project(listen, spare), tmp_path / "project")
    call("project", "load", tmp_path / "project")
    outcome = call("serve", "--port=0", "--ts-out", destination.format(listen=listen, spare=spare))
    (sentence,) = outcome.err.splitlines()
    assert outcome.status == 1 and complaint in sentence
