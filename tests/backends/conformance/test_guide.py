"""The guide's backend, taken from its page and installed as a package of its own."""

import os
import re
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from app.exchange.folder import write_folder
from tests.cli.shell import call, running, signed_in, spawn
from tests.web.gateway import address_of, free_addresses, udp_socket
from tests.web.server import PASSWORD, answer, until

GUIDE = Path(__file__).parents[3] / "docs" / "writing-a-backend.md"
PROJECT = """
format = 1
name = "Tiny"
timezone = "UTC"
links.main = {{ backend = "tiny", listen = "{}", controller = "{}" }}
stations = [{{ id = "a", name = "A", link = "main", address = 1 }}]
"""
# Each mistake that a backend could make, with the test that must catch it.
MISTAKES = {
    "replay": ("int(found[1]) <= self.stamp", "False"),
    "once_and_in_order": ("self.transmit([0],", "self.transmit([0, 0],"),
    "past_its_deadline": (" + self.outbox.expire(now.steady)", ""),
    "silence": ("now.steady - self.heard < self.options.stale_after", "self.stamp > 0"),
    "bad_bytes": ("self.counters[Count.OLD if found else Count.CONTENT] += 1", "pass"),
    "lay_waiting": (
        "import re\n",
        "import re, backends.common.link as m; m._MAX_WAIT_IN_PORT=99\n",
    ),
}


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    files = re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)^```", GUIDE.read_text("utf-8"), re.M | re.S)
    for name, text in files:
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).write_text(text, "utf-8")
    install = "-m pip install --quiet --no-index --no-deps --no-build-isolation --target"
    subprocess.run([sys.executable, *install.split(), site, source], check=True)
    return source, site


def run_suite(source, site, *arguments):
    command = [sys.executable, "-m", "pytest", "-q", "--import-mode=importlib", *arguments]
    env = os.environ | {"PYTHONPATH": str(site), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command += ["--rootdir", source, source / "test_tiny.py"]
    return subprocess.run(command, cwd=site, env=env, capture_output=True, text=True).stdout


def test_it_passes_the_suite(package):
    said = run_suite(*package)
    assert re.search(r"^\d+ passed in", said, re.M), said


def test_the_suite_catches_its_mistakes(package, tmp_path):
    source, site = package
    shutil.copytree(site, tmp_path, dirs_exist_ok=True)
    module = tmp_path / "tiny_link" / "__init__.py"
    text = module.read_text()
    for right, wrong in MISTAKES.values():
        assert right in text
        text = text.replace(right, wrong)
    module.write_text(text)
    said = run_suite(source, tmp_path, "--tb=no")
    failed = re.findall(r"^FAILED \S+::(\w+)", said, re.M)
    assert [name for name in MISTAKES if not any(name in test for test in failed)] == []
    assert "test_changes_are_reported_and_a_quiet_station_stays_fresh" not in failed


def test_it_runs_under_the_server(package, tmp_path, monkeypatch):
    monkeypatch.delenv("TRAKT_DATABASE", raising=False)
    monkeypatch.setenv("TRAKT_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("PYTHONPATH", str(package[1]))
    with udp_socket() as controller:
        listen, stamps = free_addresses()[0], count()
        files = {
            "project.toml": PROJECT.format(listen, address_of(controller)),
            "stations/a/ts.csv": "bit,name,flashing\n0,Вход0,\n1,Вход1,\n",
            "stations/a/tu.csv": "code,name\n7,Выход\n",
        }
        write_folder(files, tmp_path / "project")
        assert spawn("project", "load", tmp_path / "project").status == 0
        call("user", "add", "anna", "--role=dispatcher", "--password-stdin", stdin=PASSWORD)
        with (
            running("serve", "--port=0", ready="Serving Tiny") as said,
            signed_in(said, "anna", PASSWORD) as client,
        ):

            def shown():
                port = int(listen.rpartition(":")[2])
                controller.sendto(b"TS %d 2\n" % next(stamps), ("127.0.0.1", port))
                return answer(client.get("/api/v1/stations/a/state"))["impulses"]

            until(lambda: shown() == ["Вход1"])
            answer(client.post("/api/v1/stations/a/control"))
            body = {"name": "Выход", "request_id": "r"}
            answer(client.post("/api/v1/stations/a/commands", json=body), 202)
            controller.settimeout(10)
            assert controller.recv(100) == b"TU 7\n"
            (link,) = answer(client.get("/api/v1/equipment"))["items"]
            assert (link["backend"], link["state"]) == ("tiny", "up")
