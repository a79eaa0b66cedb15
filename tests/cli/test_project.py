import json
import re

import pytest

from app.exchange.folder import read_folder, write_folder
from tests.cli.shell import call, spawn
from tests.web.server import Server, answer


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)
    return len(path.read_bytes().splitlines())


def test_what_is_loaded_is_exported_unchanged(folder, tmp_path):
    checked = call("project", "check", folder)
    assert (checked.status, checked.err) == (0, "") and "no errors" in checked.out
    for number in (1, 2):
        assert call("project", "load", folder) == (0, f"Published Проба as version {number}.\n", "")
    assert call("project", "export", tmp_path / "out").status == 0
    assert read_folder(tmp_path / "out") == read_folder(folder)
    assert call("project", "export", tmp_path / "out").status == 1


def test_a_bad_project_gives_all_its_errors_and_the_published_one_stays(folder, tmp_path):
    good = read_folder(folder)
    call("project", "load", folder)
    places = [
        f"{name}:{append(folder / 'stations' / name, 'seven,x,,,' + extra)}:"
        for name, extra in (("lipki/ts.csv", "\n"), ("v/tu.csv", ",\n"))
    ]
    for outcome in (call("project", "check", folder), spawn("project", "load", folder)):
        assert outcome.status == 1 and "Traceback" not in outcome.err
        for place in places:
            assert re.search(f"{place}.*seven", outcome.err)
    assert "version 1" in call("project", "export", tmp_path / "out").out
    assert read_folder(tmp_path / "out") == good


@pytest.mark.parametrize("flags", [(), ("--derive",), ("--source-ids",)])
def test_routes_as_json(folder, flags):
    routes = json.loads(call("project", "routes", folder, "--station=lipki", "--json", *flags).out)
    assert {
        "entry": "Н",
        "exit": "Н2",
        "points": {"1": "minus"},
        "sections": ["НП", "1СП", "2П"],
        "kind": "train",
    } in routes


def test_routes_as_text(folder):
    listed = call("project", "routes", folder, "--station", "lipki").out
    assert "train  Н > Н2  [-1]  НП 1СП 2П" in listed.splitlines()
    unknown = call("project", "routes", folder, "--station", "x")
    assert unknown == (1, "", "There is no station 'x'; the project has lipki, v.\n")


def test_a_flag_on_either_side_wins_over_the_environment(folder, tmp_path, data, monkeypatch):
    monkeypatch.setenv("TRAKT_DATABASE", f"sqlite:///{tmp_path}/unwanted.db")
    assert "version 1" in call("--data", tmp_path / "own", "project", "load", folder).out
    assert "version 2" in call("project", "load", folder, "--data", tmp_path / "own").out
    assert not data.exists() and not (tmp_path / "unwanted.db").exists()


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("project check nowhere", 1, "nowhere"),
        ("project export out", 1, "No project is published"),
        ("serve --port 0 --proxy nginx", 1, "--proxy takes an IP address"),
        ("project export out --database nonsense", 1, "The database URL must be"),
        ("project", 2, ""),
        ("project check", 2, "Missing argument"),
        ("serve --port 70000", 2, "65535"),
        ("user add anna --role king", 2, "king"),
    ],
)
def test_exit_statuses(line, status, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = call(*line.split())
    assert outcome.status == status and words in outcome.err


def test_marks_and_line_ends_come_back_byte_for_byte(folder, tmp_path):
    table = folder / "stations/lipki/ts.csv"
    table.write_bytes(b"\xef\xbb\xbf" + table.read_bytes().replace(b"\n", b"\r\n").rstrip())
    assert call("project", "load", folder).status == 0
    call("project", "export", tmp_path / "out")
    for name in read_folder(folder):
        assert (tmp_path / "out" / name).read_bytes() == (folder / name).read_bytes()


def test_loading_is_audited_and_waits_for_a_responsible_command(tmp_path):
    data, folder = tmp_path / "served", tmp_path / "edited"
    data.mkdir()
    with Server(data) as server:
        request = {"name": "Н.СА", "reason": "x", "request_id": "1"}
        dispatcher = server.take("lipki")
        command = answer(dispatcher.post("stations/lipki/commands", json=request), 202)
        write_folder(server.store.versions.get(1).files, folder)
        append(folder / "stations/lipki/tu.csv", "9,НОВ,,,,\n")
        load = "project", "load", folder, "--data", data, "--note", "A new key"
        refused = call(*load)
        assert refused.status == 1 and "Н.СА is under way at station lipki" in refused.err
        answer(dispatcher.post(f"commands/{command['id']}/cancel"))
        assert call(*load).status == 0
        (latest,) = server.store.versions.headings(1)
        assert (latest.number, latest.author, latest.note) == (2, "command line", "A new key")
