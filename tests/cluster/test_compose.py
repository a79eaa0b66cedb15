"""docker-compose.yml and the Dockerfile, as far as they can be tried with no Docker engine."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from contextlib import closing
from ipaddress import ip_address, ip_network
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import typer
import yaml

from app.cli.main import cli
from app.exchange.folder import read_folder
from app.exchange.project import load_project
from app.storage.database import sqlite_url
from app.storage.store import Store
from backends.simulator.far_end import playable_links
from tests.cli.shell import running

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
SECRETS = {"TRAKT_DATABASE_PASSWORD": "1a", "TRAKT_NATS_PASSWORD": "2b"}


def options_of(command, environment=None):
    """As the command line reads them. Nothing is run."""
    name, *arguments = command
    with pytest.MonkeyPatch.context() as patch:
        for variable, value in (environment or {}).items():
            patch.setenv(variable, re.sub(r"\$\{(\w+):\?.*?}", lambda m: SECRETS[m[1]], value))
        return typer.main.get_command(cli).commands[name].make_context(name, arguments).params


def compose_program():
    if shutil.which("docker-compose"):
        return ["docker-compose"]
    if shutil.which("docker"):
        asked = subprocess.run(["docker", "compose", "version"], capture_output=True, check=False)
        if asked.returncode == 0:
            return ["docker", "compose"]
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    return give_up("neither docker compose nor docker-compose is installed")


@pytest.mark.parametrize("lacking", [None, *SECRETS])
def test_compose_accepts_the_file_but_not_without_a_password(lacking):
    command = [*compose_program(), "config", "--quiet"]
    environment = os.environ | SECRETS | ({lacking: ""} if lacking else {})
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=False)
    assert (done.returncode == 0) == (lacking is None), done.stderr
    assert lacking is None or b"set it in .env" in done.stderr


def test_each_server_is_published_on_loopback_under_its_own_url():
    servers = {name: each for name, each in SERVICES.items() if "ports" in each}
    parts = {}
    for name, service in servers.items():
        options = options_of(service["command"], service["environment"])
        url = urlsplit(options["url"])
        assert service["ports"] == [f"127.0.0.1:{url.port}:{options['port']}"]
        assert url.port == options["port"] and options["node"] == name
        assert service["networks"]["front"]["aliases"] == [url.hostname]
        assert urlsplit(options["nats"]).hostname == "nats"
        assert service["volumes"] == [f"{name}:/var/lib/trakt-arm"]
        parts[name] = options["paired"], options["view"], "field" in service["networks"]
    of_the_pair = True, False, True
    assert parts == {"a": of_the_pair, "b": of_the_pair, "view": (False, True, False)}


def test_the_project_fits_the_simulator_and_is_published_only_once(tmp_path, monkeypatch):
    host, folder = SERVICES["project"]["command"]
    monkeypatch.setenv("TRAKT_DATABASE", sqlite_url(tmp_path))
    monkeypatch.setattr(sys, "argv", ["first_project.py", host, str(tmp_path / "project")])
    for _ in range(2):
        runpy.run_path(str(ROOT / "deploy/first_project.py"), run_name="__main__")
    with closing(Store(sqlite_url(tmp_path))) as store:
        assert store.versions.latest_number() == 1
        files = store.versions.get(1).files
    assert files == read_folder(tmp_path / "project")
    project = load_project(files).project
    links = playable_links(project)
    assert links.keys() == project.links.keys()
    assert {way.peer.host for _, options in links.values() for way in options.ways()} == {host}
    assert SERVICES["simulator"]["networks"] == {"field": {"ipv4_address": host}}
    (field,) = COMPOSE["networks"]["field"]["ipam"]["config"]
    assert ip_address(host) in ip_network(field["subnet"])
    assert ip_address(host) not in ip_network(field["ip_range"])
    options = options_of(SERVICES["simulator"]["command"])
    assert Path(options["folder"]) == Path(folder) and options["allow_remote"]
    assert [options["to"], *options["also"]] == ["a", "b"]
    for name in "ab":
        assert options_of(SERVICES[name]["command"])["listen_host"] == "0.0.0.0"


def test_the_image_runs_a_server_as_a_user_and_its_check_follows_that_server(tmp_path):
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert int(re.search(r"^USER (\d+)$", dockerfile, re.M)[1]) != 0
    assert options_of(json.loads(re.search(r"^CMD (.*)", dockerfile, re.M)[1]))["host"] == "0.0.0.0"
    script = Path(json.loads(re.search(r"^HEALTHCHECK .* CMD (.*)", dockerfile, re.M)[1])[1])

    def passes(port):
        command = [sys.executable, ROOT / "deploy" / script.name]
        environment = os.environ | {"TRAKT_PORT": port}
        return subprocess.run(command, env=environment, check=False).returncode == 0

    with running("serve", "--port=0", "--data", tmp_path, ready="/setup") as said:
        port = re.search(r":(\d+)", said)[1]
        assert passes(port)
    assert not passes(port)
