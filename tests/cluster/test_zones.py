"""Two zones, a web node and an open-segment node as processes, on the NATS accounts of the docs."""

import asyncio
import json
import re
import secrets
import time
from contextlib import ExitStack, closing
from pathlib import Path

import httpx2
import nats
import psycopg
import pytest
from websockets.sync.client import connect

from app.control.access import Role
from app.exchange.project import load_project
from app.live.zones.wire import subject_of
from app.railway.clock import system_clock
from app.storage.database import StorageError, sqlite_url
from app.storage.leases import Leases
from app.storage.store import Store
from tests.cli.shell import call
from tests.cluster.topology import PATIENCE, Process, eventually
from tests.ports import free_port
from tests.services import HOST, PrivateNats, shared_postgres
from tests.web.gateway import (
    AT_REST,
    Gateway,
    address_of,
    free_addresses,
    repeating,
    small_project,
    udp_socket,
)
from tests.web.server import PASSWORD, answer

DOCS = Path(__file__).parents[2] / "docs" / "reference" / "servers.md"
SECRET = "s" + secrets.token_hex(8)
ZONES = {"lipki": "west", "v": "east"}
BOTH = set(ZONES)
BUSY = {"too_late", "no_keeper"}
ENGLISH = {"Accept-Language": "en"}


def project(ends, gateway):
    """A station stays fresh on its own server for a minute, so only NATS can make it unknown."""
    files = small_project(ends["lipki"], gateway)
    head, west, east = files["project.toml"].split("[[stations]]")
    link = head[head.index("[links.main]") :].replace(ends["lipki"], ends["v"])
    head += f'zone = "west"\n{link.replace("main", "far")}zone = "east"\n'
    return files | {"project.toml": "[[stations]]".join([head, west, east.replace("main", "far")])}


def prepare(url, files):
    with closing(Store(url)) as store:
        store.versions.publish(files, "test", time.time())
        user = store.users.add("chief", PASSWORD, [Role.DISPATCHER, Role.ADMIN], None)
        return store.sessions.open(user, time.time(), "")


def rows_of_no_zone(url):
    query, tables = "SELECT count(*) FROM {} WHERE zone = ''", ("journal", "archive_runs", "leases")
    with psycopg.connect(url) as connection:
        return {table: connection.execute(query.format(table)).fetchone() for table in tables}


class Node(Process):
    def __init__(self, folder, name, token, bus, *options):
        port = free_port()
        self.url, self.headers = f"http://{HOST}:{port}", {"Authorization": f"Bearer {token}"}
        self.api = httpx2.Client(
            base_url=f"{self.url}/api/v1", headers=self.headers, trust_env=False, timeout=PATIENCE
        )
        self.nats = bus.url.replace("//", f"//{name}:{SECRET}@")
        own = f"--node={name}", f"--port={port}", f"--data={folder / name}", f"--nats={self.nats}"
        url = [] if name == "open" else [f"--url={self.url}"]
        super().__init__(folder / f"{name}.log", "serve", *own, *url, *options)

    def serves(self):
        assert self.runs, self.log.read_text()
        return "Serving" in self.log.read_text()

    def state(self, station):
        return answer(self.api.get(f"stations/{station}/state"))

    def act(self, path, body=None, status=200):
        """On a busy machine a request is rightly refused as late, or a zone seems lost."""

        def attempt():
            response = self.api.post(path, json=body)
            busy = response.status_code in (409, 503) and response.json()["reason"] in BUSY
            return not busy and response

        return answer(eventually(attempt, f"{path} is taken"), status)

    def socket(self):
        url = f"ws{self.url.removeprefix('http')}/api/v1/live"
        return connect(url, additional_headers=self.headers, proxy=None, max_queue=None)


class Railway(dict):
    def show(self, station, *on):
        self.shown[station] = impulses = {*AT_REST[station], *on}
        gateway = self.gateways[station]
        gateway.send(gateway.ts(station, impulses))

    def reaches(self, zone, station, *on):
        """Reports the station, and waits until its own zone shows that."""
        report = repeating(lambda: self.show(station, *on))

        def look():
            report()
            state = self[zone].state(station)
            return state["fresh"] and set(state["impulses"]) == self.shown[station]

        eventually(look, f"{zone} shows {station}")

    def shows(self, name, stations):
        """Waits until that node shows these stations as the field does, and no others."""
        wanted = {s: self.shown[s] if s in stations else set() for s in ZONES}
        report = repeating(lambda: [self.show(s, *on) for s, on in self.shown.items()])

        def look():
            report()
            return {s: set(self[name].state(s)["impulses"] or ()) for s in ZONES} == wanted

        eventually(look, f"{name} shows {stations}")


@pytest.fixture(scope="module")
def railway(tmp_path_factory):
    folder, railway = tmp_path_factory.mktemp("zones"), Railway()
    accounts = re.search(r"^authorization \{.*?^\}", DOCS.read_text("utf-8"), re.S | re.M)[0]
    (folder / "nats.conf").write_text(re.sub(r"\$\w+", SECRET, accounts))
    with ExitStack() as stack:
        railway.nats = stack.enter_context(PrivateNats("--config", str(folder / "nats.conf")))
        railway.database = shared_postgres().new_database()
        udp = stack.enter_context(udp_socket())
        ends = dict(zip(ZONES, free_addresses(), strict=True))
        railway.files = project(ends, address_of(udp))
        model = load_project(railway.files)
        railway.gateways = {s: Gateway(udp, end, model, system_clock) for s, end in ends.items()}
        railway.own_database, railway.shown = sqlite_url(folder / "open"), {}
        shared = prepare(railway.database, railway.files)
        railway.prepared = rows_of_no_zone(railway.database)
        own = prepare(railway.own_database, railway.files)
        parts = {"west": "--zone=west", "east": "--zone=east", "view": "--view"}
        for name, part in parts.items():
            database = f"--database={railway.database}"
            railway[name] = Node(folder, name, shared, railway.nats, database, part)
        railway["open"] = Node(folder, "open", own, railway.nats, "--open-segment")
        railway.nats.kill()
        for node in railway.values():
            stack.callback(node.kill)
            stack.enter_context(node.api)
            node.start()
        for name, node in railway.items():
            eventually(node.serves, f"{name} serves")
        for station, zone in ZONES.items():
            railway.reaches(zone, station)  # Without NATS.
        railway.nats.start()
        yield railway
        assert [node.stop() for node in railway.values()] == [0] * len(railway)
        assert not any(SECRET in node.log.read_text() for node in railway.values())


def frames(socket):
    deadline = time.monotonic() + PATIENCE
    while True:
        yield json.loads(socket.recv(deadline - time.monotonic()))


def wait_for(socket, kind, fits=bool):
    return next(frame for frame in frames(socket) if frame["type"] == kind and fits(frame))


def test_a_web_node_shows_both_zones_and_their_logic(railway):
    view, west = railway["view"], railway["west"]
    railway.show("lipki", "2.П")
    railway.shows("view", BOTH)
    with view.socket() as socket:
        beat = wait_for(socket, "heartbeat", lambda beat: all(z["node"] for z in beat["zones"]))
        assert (beat["part"], [zone["node"] for zone in beat["zones"]]) == (
            "view",
            ["west", "east"],
        )
        assert {link["name"]: link["state"] for link in beat["links"]} == {
            "main": "up",
            "far": "up",
        }
        view.act("stations/lipki/control")
        wait_for(socket, "desk", lambda notice: "control" in notice["kinds"])
        train = {"object": "section:2П", "number": "2001"}
        west.act("stations/lipki/trains", train)
        wait_for(socket, "trains", lambda frame: "2001" in [t["number"] for t in frame["trains"]])
    with view.socket() as newcomer:
        (shown,) = wait_for(newcomer, "trains", lambda frame: frame["trains"])["trains"]
    assert shown["number"] == "2001"
    assert rows_of_no_zone(railway.database) == railway.prepared, "the web node writes none"


@pytest.mark.parametrize("mishap", ["pause", "kill"])
def test_without_nats_all_is_unknown_and_nothing_old_comes_after(railway, mishap):
    railway.show("lipki")
    railway.shows("view", BOTH)
    with railway["view"].socket() as socket:
        getattr(railway.nats, mishap)()
        railway.show("lipki", "1.П")
        railway.shows("view", ())
        railway.shows("open", ())
        wait_for(socket, "heartbeat", lambda beat: {x["state"] for x in beat["links"]} == {"down"})
        railway.reaches("west", "lipki", "КПП")
        railway.nats.resume()
        railway.nats.start()
        first = wait_for(socket, "snapshot", lambda s: s["station"] == "lipki" and s["fresh"])
    assert set(first["impulses"]) == railway.shown["lipki"]
    railway.shows("view", BOTH)
    railway.shows("open", BOTH)


@pytest.mark.parametrize(("station", "name"), [("lipki", "1.му"), ("v", "11.му")])
def test_a_web_node_passes_a_command_to_its_own_zone_and_once(railway, station, name):
    view, gateway = railway["view"], railway.gateways[station]
    railway.show(station)
    railway.shows("view", BOTH)
    view.act(f"stations/{station}/control")
    body = {"name": name, "request_id": f"to-{station}"}
    first, again = (view.act(f"stations/{station}/commands", body, 202) for _ in range(2))
    assert first["id"] == again["id"]
    kept = answer(railway[ZONES[station]].api.get(f"commands/{first['id']}"))
    assert (kept["station"], kept["name"], kept["user"]) == (station, name, "chief")
    sent = [(tu.header.receiver, tu.code) for tu in gateway.tus()]
    assert sent == [(gateway.header(station).sender, kept["code"])]


def test_a_lost_zone_costs_only_its_own_stations(railway):
    railway["east"].pause()
    try:
        railway.shows("view", {"lipki"})
        assert "east" in answer(railway["view"].api.get("alarms"))["missing_zones"]
    finally:
        railway["east"].resume()
    railway.shows("view", BOTH)


def test_the_open_segment_keeps_its_own_records_and_cannot_publish(railway):
    node = railway["open"]
    railway.show("lipki", "1.СП")
    railway.shows("open", BOTH)
    past = {"at": node.state("lipki")["at"]}
    railway.show("lipki")
    railway.shows("open", BOTH)
    assert "1.СП" in answer(node.api.get("stations/lipki/state", params=past))["impulses"]
    # It began with no NATS, and so with no station.
    eventually(lambda: answer(node.api.get("journal/alarm"))["items"], "it has raised an alarm")
    assert all(item["view_only"] for item in answer(node.api.get("stations"))["items"])
    assert node.api.post("stations/lipki/control").status_code in (404, 405)
    assert "View only" in node.api.get(f"{node.url}/dispatcher/lipki", headers=ENGLISH).text
    with node.socket() as socket:
        assert wait_for(socket, "heartbeat")["part"] == "single"
    assert "Violation" not in (railway.nats.folder / "log").read_text()

    async def publish():
        refusals = asyncio.Queue()
        client = await nats.connect(node.nats, error_cb=refusals.put)
        await client.publish(subject_of("west"), b"{}")
        refusal = await asyncio.wait_for(refusals.get(), PATIENCE)
        await client.close()
        return str(refusal)

    assert "permissions violation for publish" in asyncio.run(publish())


def test_a_version_from_one_zone_reaches_all_but_the_open_segment(railway):
    west, table = railway["west"].api, "stations/v/ts.csv"
    head, *rows = railway.files[table].splitlines()
    (bit, row), (other_bit, other_row) = (row.split(",", 1) for row in rows[-2:])
    text = "\n".join([head, *rows[:-2], f"{bit},{other_row}", f"{other_bit},{row}"])
    files = railway.files | {table: text}
    with closing(Store(railway.database)) as store:
        for published in (files, railway.files):
            latest = store.versions.publish(published, "test", time.time())
    back = {"version": latest - 1, "latest": latest}
    version = answer(west.post("versions/rollback", json=back))["version"]
    for name in ("east", "view"):
        with railway[name].socket() as socket:
            wait_for(socket, "heartbeat", lambda beat: beat["version"] == version)
    railway.shows("view", BOTH)
    for station, zone in ZONES.items():
        assert [item["id"] for item in answer(railway[zone].api.get("stations"))["items"]] == [
            station
        ]
    user = {"username": "far", "password": PASSWORD, "roles": ["viewer"], "stations": ["v"]}
    answer(west.post("users", json=user), 201)

    railway.shows("open", {"lipki"})
    with closing(Store(railway.own_database)) as store:
        store.versions.publish(files, "test", time.time())
    railway.shows("open", BOTH)


def test_a_server_without_a_zone_and_those_with_one_refuse_each_other(railway, tmp_path):
    options = "serve", "--port=0", f"--data={tmp_path}", "--listen-host=127.0.0.2"
    outcome = call(*options, f"--database={railway.database}")
    assert outcome.status == 1
    assert re.match(r"Server (west|east) runs zone \1 on this database", outcome.err)

    with closing(Store(shared_postgres().new_database())) as store:
        whole, west = Leases(store.db, "", "main"), Leases(store.db, "west", "w")
        for leases in (whole, west):
            leases.enrol("")
        assert whole.claim(whole.read(), 0, alone=True)
        for attempt in (lambda: west.claim(west.read(), 0, alone=True), lambda: west.enrol("")):
            with pytest.raises(StorageError, match="Server main runs every zone"):
                attempt()
        assert west.read().holder is None
        whole.release(whole.read().term)
        assert west.claim(west.read(), 0, alone=True)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--view", "give --nats"),
        ("--view --pair --nats=nats://127.0.0.1:9", "--view cannot go with --pair"),
        ("--zone=west", "--zone needs the shared database"),
        ("--nats=http://user:secret@127.0.0.1:9", "--nats takes nats://"),
        ("--zone=a.b SHARED", "--zone takes up to 32"),
        ("--zone=north SHARED", "The project's zones: west, east."),
        ("--open-segment --nats=nats://127.0.0.1:9 SHARED", "SQLite database of its own"),
    ],
)
def test_options_that_do_not_fit_are_refused(railway, tmp_path, options, complaint):
    options = options.replace("SHARED", f"--database={railway.database}").split()
    outcome = call("serve", "--port=0", f"--data={tmp_path}", *options)
    assert (outcome.status, complaint in outcome.err, "secret" in outcome.err) == (1, True, False)
