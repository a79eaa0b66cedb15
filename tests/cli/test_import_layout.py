import json

import pytest

from app.exchange.folder import read_folder
from tests.cli.shell import call
from tests.exchange.layouts.ts2_files import loops, scissors


@pytest.fixture
def bring(tmp_path):
    def run(source, folder, station="new"):
        (tmp_path / "layout.txt").write_text(json.dumps(source))
        return call("import", "layout", folder, "--station", station, tmp_path / "layout.txt")

    return run


def test_a_new_folder_passes_the_check_and_gives_source_ids(bring, tmp_path):
    source, folder = loops(), tmp_path / "a/b"
    source["trackItems"]["a"]["name"], source["trackItems"]["p"]["name"] = "Н", "1"
    assert "points: 2, signals: 6, sections: 4, routes: 8" in bring(source, folder).out
    assert call("project", "check", folder).out.endswith("no errors, warnings: 0.\n")
    flags = "--station", "new", "--derive", "--source-ids", "--json"
    rows = json.loads(call("project", "routes", folder, *flags).out)
    assert ("a", "f", {"p": "minus"}) in [(r["entry"], r["exit"], r["points"]) for r in rows]


def test_other_stations_stay_and_importing_again_changes_nothing(bring, folder):
    before = read_folder(folder)
    bring(loops(), folder)
    once = read_folder(folder)
    assert all(once[name].startswith(text.rstrip()) for name, text in before.items())
    assert bring(loops(), folder).status == 0
    assert read_folder(folder) == once


def test_another_layout_leaves_no_rows_of_the_old_one(bring, tmp_path):
    bring(loops(2), tmp_path / "p")
    assert bring(scissors(), tmp_path / "p").status == 0
    assert call("project", "check", tmp_path / "p").out.endswith("warnings: 0.\n")


def test_a_failed_import_leaves_everything_as_it_was(bring, folder, tmp_path):
    before, source = read_folder(folder), loops()
    del source["trackItems"]["w"]
    for target in (folder, tmp_path / "fresh"):
        status, _, err = bring(source, target)
        assert (status, "names 'w', which is not in the file" in err) == (1, True)
    assert read_folder(folder) == before
    assert not (tmp_path / "fresh").exists()


def test_a_missing_file(tmp_path):
    status, _, err = call("import", "layout", tmp_path, "--station", "a", tmp_path / "none")
    assert (status, "cannot read the file" in err) == (1, True)
