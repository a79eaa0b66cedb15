import os

import pytest

from app.exchange import folder
from app.exchange.folder import read_folder, write_folder
from app.exchange.project import ProjectError, check_folder
from tests.exchange.sample import FILES, PROJECT, TS, places


@pytest.fixture
def root(tmp_path):
    write_folder(FILES, tmp_path / "project")
    return tmp_path / "project"


def contents(root):
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def refusal(call, *args, **options):
    with pytest.raises(ProjectError) as caught:
        call(*args, **options)
    return str(caught.value)


def test_a_round_trip_keeps_every_byte(root, tmp_path):
    (root / "stations/a/ts.csv").write_bytes(b"\xef\xbb\xbf" + TS.replace("\n", "\r\n").encode())
    (root / "project.toml").write_bytes((PROJECT + "# И\u0306\r").encode())
    write_folder(read_folder(root), tmp_path / "new" / "copy")
    assert contents(tmp_path / "new" / "copy") == contents(root)


def test_other_files_are_left_out(root):
    for name in ("notes.txt", "stations/notes.txt", "stations/a/ts.xlsx", "stations/.old/ts.csv"):
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_bytes(b"\xff")
    assert read_folder(root) == FILES


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le"])
def test_a_marked_encoding_is_read(root, encoding):
    (root / "stations/a/ts.csv").write_bytes(("\ufeff" + TS).encode(encoding))
    assert read_folder(root)["stations/a/ts.csv"] == "\ufeff" + TS


@pytest.mark.parametrize(("encoding", "line"), [("cp1251", 2), ("cp866", 2), ("utf-16-le", 1)])
def test_an_unmarked_encoding_is_refused(root, encoding, line):
    (root / "stations/a/ts.csv").write_bytes(TS.encode(encoding))
    message = refusal(read_folder, root)
    assert message.startswith(f"stations/a/ts.csv:{line}: error:")
    assert "save the file as UTF-8" in message


def test_an_unreadable_file_hides_no_other_error(root):
    (root / "stations/a/ts.csv").write_bytes(TS.encode("cp1251"))
    (root / "stations/b/ts.csv").write_bytes((TS + "3,ВЗ").encode())
    _, (model, problems) = check_folder(root)
    assert (model, places(problems)) == (None, [("stations/a/ts.csv", 2), ("stations/b/ts.csv", 8)])


def test_no_project_here(root):
    assert "not a folder" in refusal(read_folder, root / "absent")
    assert "not a folder" in refusal(read_folder, root / "project.toml")
    assert refusal(read_folder, root / "stations").startswith("project.toml:1: error: cannot read")


def test_a_table_named_in_capitals_is_not_taken_for_absent(root):
    (root / "stations/a/tu.csv").rename(root / "stations/a/TU.csv")
    assert refusal(read_folder, root) == "stations/a/TU.csv:1: error: rename this file to tu.csv"


def test_size_limits(root, monkeypatch):
    (root / "stations/a/tu.csv").write_bytes(b"\n" * (folder.MAX_FILE_BYTES + 1))
    assert refusal(read_folder, root) == "stations/a/tu.csv:1: error: the file is over 4 MiB"
    monkeypatch.setattr(folder, "MAX_PROJECT_BYTES", 1000)
    assert "the project is over" in refusal(read_folder, root)


def test_a_pipe_is_not_waited_for(root):
    (root / "stations/a/tu.csv").unlink()
    os.mkfifo(root / "stations/a/tu.csv")
    assert "not an ordinary file" in refusal(read_folder, root)


@pytest.mark.parametrize("name", ["stations/a/ts.csv", "stations/a", "stations"])
def test_a_link_out_of_the_folder_is_neither_read_nor_written(root, tmp_path, name):
    (root / name).rename(tmp_path / "outside")
    (root / name).symlink_to(tmp_path / "outside")
    before = contents(tmp_path)
    assert "outside the project folder" in refusal(read_folder, root)
    assert "outside" in refusal(write_folder, dict.fromkeys(FILES, ""), root, overwrite=True)
    assert contents(tmp_path) == before


def test_the_folder_itself_may_be_a_link(root, tmp_path):
    (tmp_path / "link").symlink_to(root)
    assert read_folder(tmp_path / "link") == FILES


@pytest.mark.parametrize("name", ["../x", "stations/../ts.csv", "stations/a/b/ts.csv", "notes.txt"])
def test_only_project_files_are_written(tmp_path, name):
    assert "not one of a project's" in refusal(write_folder, {**FILES, name: ""}, tmp_path / "p")
    assert contents(tmp_path) == {}


def test_a_folder_in_use_is_left_alone(root):
    assert "not empty" in refusal(write_folder, {"project.toml": "new"}, root)
    assert "cannot write" in refusal(write_folder, FILES, root / "project.toml")
    assert read_folder(root) == FILES


def test_overwriting_replaces_the_written_stations_and_nothing_else(root):
    (root / "stations/a/notes.txt").write_text("mine")
    new = {"project.toml": "new", "stations/a/ts.csv": "new"}
    write_folder(new, root, overwrite=True)
    assert read_folder(root) == new | {k: v for k, v in FILES.items() if "/b/" in k}
    assert (root / "stations/a/notes.txt").read_text() == "mine"


def test_a_failed_write_changes_no_file(root):
    (root / "stations/c").write_text("in the way")
    before = contents(root)
    files = {"project.toml": "new", "stations/c/ts.csv": ""}
    assert "cannot write" in refusal(write_folder, files, root, overwrite=True)
    assert contents(root) == before
