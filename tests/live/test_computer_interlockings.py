"""One server with a station on each of МПЦ-2, ESA-11 and Ebilock-950, against the simulator."""

import gzip
from functools import partial

import pytest
import tomlkit

from app.exchange.folder import read_folder
from app.link import Reading
from app.plugins import find_backend, find_simulator
from app.railway.clock import system_clock
from app.resources import DEMO_PROJECT
from app.web.i18n import catalogue
from backends.conformance import Places
from tests.web.server import Server, answer, until

LINKS = ("mpc2", "esa11", "ebilock")


def project(places):
    """Each station is the demo's Липки, and is named after its link."""
    tables = {
        "mpc2": {"ports": [places.serial(), places.serial()]},
        "esa11": {"ts_ports": [places.serial()], "tu_ports": [places.serial()]},
        "ebilock": {
            "listen": [places.udp() for _ in range(4)],
            "gateways": [places.udp() for _ in range(4)],
            "exchange_folder": str(places.folder / "exchange"),
        },
    }
    settings = {
        "format": 1,
        "name": "МПЦ",
        "timezone": "UTC",
        "links": {name: {"backend": name, **tables[name]} for name in LINKS},
        "stations": [{"id": name, "name": name, "link": name, "address": 0x310} for name in LINKS],
    }
    lipki = {p: text for p, text in read_folder(DEMO_PROJECT).items() if "/lipki/" in p}
    files = {p.replace("lipki", name): text for p, text in lipki.items() for name in LINKS}
    files["stations/mpc2/ts.csv"] += "120,ТУ.принята,,,\n121,ТУ.отклонена,,,\n"
    return files | {"project.toml": tomlkit.dumps(settings)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("interlockings")


@pytest.fixture(scope="module")
def server(folder):
    with Server(folder, lambda *_: project(Places(folder)), simulated=True) as server:
        answer(server["dispatcher"].put("training/traffic", json={"running": False}), 204)
        until(lambda: set(states(server).values()) == {"up"})
        for station in LINKS:
            answer(server["dispatcher"].post(f"stations/{station}/control"))
        yield server


def states(server):
    return {link["name"]: link["state"] for link in answer(server["viewer"].get("links"))["items"]}


def is_open(server, station):
    return server.state(station)["objects"]["signal:Н"]["state"] == "open"


def test_a_route_is_set_through_each_and_its_packets_are_explained(server, folder):
    maintainer = server["maintainer"]
    answer(maintainer.get("monitor/packets"))
    answer(maintainer.post("monitor/capture", json={"link": "esa11"}), 201)
    for station in LINKS:
        route = {"entry": "Н", "exit": "Н2", "request_id": station}
        answer(server["dispatcher"].post(f"stations/{station}/routes", json=route), 202)
    for station in LINKS:
        until(partial(is_open, server, station))
    for link in LINKS:
        asked = {"link": link, "kind": "tu", "limit": 1}
        (packet,) = answer(maintainer.get("monitor/packets", params=asked))["items"]
        explained = answer(
            maintainer.post("monitor/explain", json={"link": link, "hex": packet["hex"]})
        )
        assert link in str(explained)
    answer(maintainer.post("monitor/capture/stop"))
    assert len(maintainer.get("monitor/capture").content) > 500
    (hour, *_) = until(lambda: list((folder / "exchange").glob("*.gz")))
    assert b"\tin\treserve B\t" in gzip.decompress(hour.read_bytes())


def test_a_responsible_command_to_mpc2_needs_both_sets(server):
    def status(command):
        return answer(client.get(f"commands/{command}"))["status"]

    def prepared(request):
        body = {"name": "Н.КПасп", "request_id": request, "reason": "test"}
        command = answer(client.post("stations/mpc2/commands", json=body), 202)["id"]
        answer(server["supervisor"].post(f"commands/{command}/approve"))
        client.post(f"commands/{command}/prepare")
        return command

    client = server["dispatcher"]
    cut = {"kind": "gateway", "place": "mpc2", "subject": "main"}
    answer(client.post("training/mishaps", json=cut | {"active": True}), 204)
    until(lambda: states(server) == {"mpc2": "degraded", "esa11": "up", "ebilock": "up"})
    command = prepared("one set")
    until(lambda: status(command) == "refused")
    assert server.state("mpc2")["fresh"]
    answer(client.post("training/mishaps", json=cut | {"active": False}), 204)
    until(lambda: states(server)["mpc2"] == "up")
    command = prepared("both sets")
    until(lambda: client.post(f"commands/{command}/execute").is_success)
    until(lambda: status(command) in ("accepted", "done"))
    carried_out = server.call(lambda: list(server.system.simulator.field.record.carried_out))
    assert [tu.name for tu in carried_out if "КП" in tu.name] == ["Н.КПпас", "Н.КПасп"]


def test_the_simulated_past_has_their_stations(server):
    simulator = find_simulator()(server.model.project, seed=1)
    moments = simulator.past(system_clock().wall - 40, system_clock)
    heard = [link for moment in moments for link, e in moment.events if isinstance(e, Reading)]
    assert all(heard.count(link) >= 2 for link in LINKS)


@pytest.mark.parametrize("name", LINKS)
def test_options_and_counters_are_explained_in_russian(name):
    backend = find_backend(name)
    fields = backend.options_type.model_fields
    # The form words these two itself, alike for every link.
    texts = [field.description for key, field in fields.items() if key not in ("view_only", "zone")]
    assert [
        t for t in (*texts, *backend.dialogue_type.meanings.values()) if t not in catalogue("ru")
    ] == []
