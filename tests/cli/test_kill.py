"""A real `serve`, killed with no chance to finish anything."""

import subprocess
import time
from datetime import datetime

from app.exchange.folder import write_folder
from app.exchange.project import load_project
from app.railway.clock import system_clock
from tests.cli.shell import COMMAND, PIPES, call, running, signed_in
from tests.web.gateway import (
    AT_REST,
    Gateway,
    address_of,
    free_addresses,
    small_project,
    udp_socket,
)
from tests.web.server import PASSWORD, answer, until

STATION = "/api/v1/stations/lipki"


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


def work_until_killed(process, gateway):
    """Gives the times at which changes were sent, and the id of the last moment's command."""
    with signed_in(process.stdout.readline(), "anna", PASSWORD) as client:
        gateway.send(gateway.ts("lipki", AT_REST["lipki"]))
        until(lambda: answer(client.get(f"{STATION}/state"))["fresh"])
        answer(client.post(f"{STATION}/control"))
        sent = []
        for number in range(20):
            sent.append(time.time())
            gateway.send(gateway.ts("lipki", [*AT_REST["lipki"], *["КПП"][number % 2 :]]))
            time.sleep(0.1)
        body = {"name": "1.му", "request_id": "r"}
        return sent, answer(client.post(f"{STATION}/commands", json=body), 202)["id"]


def test_a_kill_loses_under_a_second_and_no_command_and_leaves_a_gap(tmp_path, monkeypatch):
    with udp_socket() as udp:
        own = free_addresses()[0]
        files = small_project(own, address_of(udp))
        write_folder(files, tmp_path / "project")
        call("project", "load", tmp_path / "project")
        call("user", "add", "anna", "--role=dispatcher", "--password-stdin", stdin=PASSWORD)
        gateway = Gateway(udp, own, load_project(files), system_clock)
        with subprocess.Popen([*COMMAND, "serve", "--port=0"], **PIPES) as process:
            try:
                sent, command = work_until_killed(process, gateway)
            finally:
                killed = time.time()
                process.kill()
        assert len(gateway.tus()) == 1
        monkeypatch.setenv("TRAKT_KEEP_DAYS", "30")
        options = ("--node=post-1", "--max-size-mb=0", "--protocols", tmp_path / "hours")
        with (
            running("serve", "--port=0", *options, ready="Serving") as said,
            signed_in(said, "anna", PASSWORD) as client,
        ):
            restarted = time.time()
            assert answer(client.get(f"/api/v1/commands/{command}"))["status"] == "unknown"
            history = answer(client.get(f"{STATION}/history", params={"name": "КПП"}))
            starts = answer(client.get("/api/v1/journals?journal=node&status=started_unclean"))
            limits = answer(client.get("/api/v1/storage"))["limits"]
        assert gateway.tus() == []
    gap = history["gaps"][-1]
    assert killed - 1 <= seconds(gap["from"]) < killed + 0.5 and seconds(gap["to"]) >= restarted
    assert len(history["items"]) >= sum(at < killed - 1 for at in sent) > 0
    assert [item["node"] for item in starts["items"]] == ["post-1"]
    assert limits == {"archive_days": 30, "journal_days": 400, "megabytes": 0}
    text = "".join(file.read_text("utf-8-sig") for file in (tmp_path / "hours").iterdir())
    for part in ("\tЛипки\tТС\tКПП = 1", "\tПРОПУСК\t", "\tТРЕВОГА\t", "исход неизвестен"):
        assert part in text


def test_a_folder_for_protocols_that_cannot_be_made(folder):
    call("project", "load", folder)
    outcome = call("serve", "--port=0", "--protocols", folder / "project.toml")
    assert outcome.status == 1 and outcome.err.startswith("Cannot write protocols to ")
