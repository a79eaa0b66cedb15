"""One project with a station on every kind of link, and a train's feed."""

import pytest
import tomlkit

from app.exchange.folder import read_folder
from app.exchange.project import check_project
from app.plugins import backend_names
from app.resources import DEMO_PROJECT
from backends.conformance import Places
from tests.web.server import Server, answer, until

SLOWEST = 90
"""Seconds of patience. «Нева» reports once in 5.4 s, and a route takes several reports."""
STATIONS = ("trakt", "mpc2", "esa11", "ebilock", "tums", "neman", "neva")
ROUTE = {"entry": "Н", "exit": "Н2"}


def project(places):
    """Each station is a copy of a demo station, and is named after its link."""

    def udp(count):
        return {side: [places.udp() for _ in range(count)] for side in ("listen", "gateways")}

    groups = [{"sub_channel": 1, "slot": 1, "count": 7}]
    links = {
        "trakt": udp(2),
        "mpc2": {"ports": [places.serial(), places.serial()]},
        "esa11": {"ts_ports": [places.serial()], "tu_ports": [places.serial()]},
        "ebilock": udp(4) | {"exchange_folder": str(places.folder / "exchange")},
        "tums": {"ports": [places.serial(), places.serial()]},
        "neman": {"ports": [places.serial()]},
        "neva": {"port": places.serial(), "stations": {"neva": {"number": 1, "groups": groups}}},
        "onboard": {"listen": places.udp(), "units": [places.udp(), places.udp()]},
    }
    assert sorted(links) == backend_names()
    settings = {
        "format": 1,
        "name": "Все каналы",
        "timezone": "UTC",
        "links": {name: {"backend": name, **options} for name, options in links.items()},
        "stations": [{"id": s, "name": s, "link": s, "address": 0x310} for s in STATIONS],
    }
    files = {"project.toml": tomlkit.dumps(settings)}
    demo = read_folder(DEMO_PROJECT)
    for station in STATIONS:
        # ТУМС needs codes that are outputs of its decoder.
        original = "borovaya" if station == "tums" else "lipki"
        for name in ("ts.csv", "tu.csv", "plan.toml"):
            files[f"stations/{station}/{name}"] = demo[f"stations/{original}/{name}"]
    files["stations/mpc2/ts.csv"] += "120,ТУ.принята,,,\n121,ТУ.отклонена,,,\n"
    assert [str(problem) for problem in check_project(files).problems if problem.error] == []
    return files


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    """The server, and each station's live state once its route's signal had opened."""
    folder = tmp_path_factory.mktemp("links")
    with Server(folder, lambda *_: project(Places(folder)), simulated=True) as server:
        client = server["dispatcher"]
        answer(client.put("training/traffic", json={"running": False}), 204)

        def route_set(station):
            body = ROUTE | {"request_id": station, "queue": True}
            answer(client.post(f"stations/{station}/control"))
            return answer(client.post(f"stations/{station}/routes", json=body), 202)["id"]

        def outcome(job):
            record = answer(client.get(f"route-jobs/{job}"))
            return not record["open"] and (record["status"], record["cause"])

        until(lambda: all(s["fresh"] for s in answer(client.get("stations"))["items"]), SLOWEST)
        jobs = {station: route_set(station) for station in STATIONS}
        outcomes = {s: until(lambda job=job: outcome(job), SLOWEST) for s, job in jobs.items()}
        assert outcomes == dict.fromkeys(STATIONS, ("done", None))
        yield server, {station: server.state(station) for station in STATIONS}


@pytest.mark.parametrize("station", STATIONS)
def test_its_route_is_set_once_and_is_archived_and_replayed(opened, station):
    server, states = opened
    live = states[station]
    assert live["objects"]["signal:Н"]["state"] == "open"
    record = server.call(lambda: list(server.system.simulator.field.record.carried_out))
    assert [tu.name for tu in record if tu.station == station] == ["1.му", "Н.ВС"]
    past = server.state(station, at=live["at"])
    assert (past["impulses"], past["objects"]) == (live["impulses"], live["objects"])
    history = answer(server["viewer"].get(f"stations/{station}/history"))["items"]
    changes = [(item["name"], item["value"]) for item in history]
    assert changes.index(("1.мк", True)) < changes.index(("Н.ВС", True))
