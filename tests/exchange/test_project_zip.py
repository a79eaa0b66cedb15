from contextlib import suppress
from datetime import UTC, datetime
from io import BytesIO
from random import Random
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest

from app.exchange.folder import MAX_FILE_BYTES
from app.exchange.problems import ProjectError
from app.exchange.project_zip import MAX_ENTRIES, read_zip, write_zip

FILES = {"project.toml": "\ufeff# Проба\r\n", "stations/a/ts.csv": "bit,name\r0,1.пк"}


def packed(files, method=ZIP_DEFLATED):
    with ZipFile(data := BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_marks_and_line_ends_survive():
    assert read_zip(b"".join(write_zip(FILES, datetime.now(UTC)))) == FILES


@pytest.mark.parametrize("separator", ["/", "\\"])
def test_a_folder_packed_whole_gives_its_project(separator):
    files = {f"Участок/{name}": text for name, text in (FILES | {"notes.doc": "\0"}).items()}
    files["__MACOSX/Участок/._project.toml"] = "\0"
    assert read_zip(packed({n.replace("/", separator): t for n, t in files.items()})) == FILES


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (lambda: {"../ts.csv": ""}, "outside"),
        (lambda: {"/ts.csv": ""}, "outside"),
        (lambda: {"C:\\ts.csv": ""}, "outside"),
        (lambda: {"old/project.toml": ""}, "one project.toml"),
        (lambda: {"./stations/a/ts.csv": ""}, "twice"),
        (lambda: {"stations/a/TU.csv": ""}, "rename"),
        (lambda: {"stations/a/tu.csv": "пу".encode("cp1251")}, "not UTF-8"),
        (lambda: {"stations/a/tu.csv": " " * (MAX_FILE_BYTES + 1)}, "over 4 MiB"),
        (lambda: {f"stations/{n}/tu.csv": " " * MAX_FILE_BYTES for n in range(17)}, "over 64 MiB"),
        (lambda: dict.fromkeys(map(str, range(MAX_ENTRIES)), ""), "over 20000 files"),
    ],
)
def test_a_refusal_names_its_cause(more, words):
    with pytest.raises(ProjectError, match=words):
        read_zip(packed(FILES | more()))


def test_a_packing_whose_expansion_cannot_be_bounded_is_refused():
    with pytest.raises(ProjectError, match="ordinary ZIP"):
        read_zip(packed(FILES, ZIP_BZIP2))


def test_damage_is_never_misread():
    random, sound = Random(1), packed(FILES)
    for _ in range(1500):
        data = bytearray(sound)
        data[random.randrange(len(data))] = random.randrange(256)
        with suppress(ProjectError):
            assert read_zip(bytes(data)).items() <= FILES.items()
