"""A project folder on disk, to and from its files' texts."""

import os
import re
import stat
from collections.abc import Iterator, Mapping
from pathlib import Path
from uuid import uuid4

from app.exchange.problems import Problem, ProjectError
from app.exchange.text import decode, not_text
from app.railway.phrases import phrase

PROJECT_FILE = "project.toml"
TIMETABLE_FILE = "timetable.csv"
TOP_FILES = (PROJECT_FILE, TIMETABLE_FILE)
STATION_FILES = ("ts.csv", "tu.csv", "plan.toml", "measurements.toml")
MAX_FILE_BYTES = 4 * 2**20
MAX_PROJECT_BYTES = 64 * 2**20

_STATION_FILE = re.compile(r"stations/([^./\\:\0][^/\\:\0]*)/([^/]+)")


def station_file(station: str, name: str) -> str:
    return f"stations/{station}/{name}"


def station_of(file: str) -> str | None:
    """The station that a file belongs to; None if it is not one of a station's files."""
    match = _STATION_FILE.fullmatch(file)
    return match[1] if match and match[2] in STATION_FILES else None


def read_folder(path: Path) -> dict[str, str]:
    """Each project file's text by its relative POSIX path. Other files are left out."""
    files, problems = scan_folder(path)
    if problems:
        raise ProjectError(problems)
    return files


def scan_folder(path: Path) -> tuple[dict[str, str], list[Problem]]:
    """The files that can be read, and what is wrong with the rest."""
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
        message = phrase("this is not a folder; name the one that holds {file}", file=PROJECT_FILE)
        return {}, [Problem(str(path), 1, message)]
    files: dict[str, str] = {}
    problems: list[Problem] = []
    size = 0
    for name in (PROJECT_FILE, *_timetable_file(path), *_station_files(path, problems)):
        try:
            data = _read(path, name)
            size += len(data)
            files[name] = decode(name, data)
        except ProjectError as error:
            problems += error.problems
        if size > MAX_PROJECT_BYTES:
            return {}, [
                Problem(
                    name,
                    1,
                    phrase("the project is over {limit} MiB", limit=MAX_PROJECT_BYTES >> 20),
                )
            ]
    return files, problems


def require_storable(files: Mapping[str, str]) -> None:
    """Raises unless these texts could be written as a folder and read back."""
    size = 0
    for name, text in files.items():
        _require_project_file(name)
        if problem := not_text(name, text):
            raise ProjectError([problem])
        size += (own := len(text.encode()))
        if own > MAX_FILE_BYTES:
            raise ProjectError.about(
                name, phrase("the file is over {limit} MiB", limit=MAX_FILE_BYTES >> 20)
            )
        if size > MAX_PROJECT_BYTES:
            raise ProjectError.about(
                name, phrase("the project is over {limit} MiB", limit=MAX_PROJECT_BYTES >> 20)
            )


def write_folder(files: Mapping[str, str], path: Path, *, overwrite: bool = False) -> None:
    """`overwrite` replaces the top files and those of these stations, and nothing else."""
    for name in files:
        _require_project_file(name)
    try:
        if not overwrite and path.exists() and any(path.iterdir()):
            raise ProjectError.about(
                path, phrase("the folder is not empty; name an empty one, or overwrite it")
            )
        # A tu.csv or plan.toml left from before would be read as part of this project.
        stations = set(map(station_of, files))
        present = (name for name in _station_files(path, []) if station_of(name) in stations)
        top = _timetable_file(path) if PROJECT_FILE in files else ()
        leftovers = [name for name in (*top, *present) if name not in files]
        for name in (*files, *leftovers):
            _stay_inside(path, name)
        _replace_all({path / name: text for name, text in files.items()})
        for name in leftovers:
            (path / name).unlink()
    except OSError as error:
        raise ProjectError.about(
            error.filename or path, phrase("cannot write here: {cause}", cause=error.strerror)
        ) from None


def _require_project_file(name: str) -> None:
    if name not in TOP_FILES and not station_of(name):
        raise ProjectError.about(name, phrase("this is not one of a project's files"))


def _timetable_file(root: Path) -> tuple[str, ...]:
    return (TIMETABLE_FILE,) if os.path.lexists(root / TIMETABLE_FILE) else ()


def _station_files(root: Path, problems: list[Problem]) -> Iterator[str]:
    for station in _names_in(root, "stations", problems):
        for name in _names_in(root, f"stations/{station}", problems):
            file = station_file(station, name)
            if station_of(file):
                yield file
            elif name.lower() in STATION_FILES and name not in STATION_FILES:
                problems.append(
                    Problem(file, 1, phrase("rename this file to {name}", name=name.lower()))
                )


def _names_in(root: Path, folder: str, problems: list[Problem]) -> list[str]:
    try:
        return sorted(p.name for p in (root / folder).iterdir() if not p.name.startswith("."))
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        problems.append(
            Problem(folder, 1, phrase("cannot read the folder: {cause}", cause=error.strerror))
        )
        return []


def _read(root: Path, name: str) -> bytes:
    _stay_inside(root, name)
    try:
        if not stat.S_ISREG((root / name).stat().st_mode):
            raise ProjectError.about(name, phrase("this is not an ordinary file"))
        with (root / name).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ProjectError.about(
            name,
            phrase("cannot read the file in {folder}: {cause}", folder=root, cause=error.strerror),
        ) from None
    if len(data) > MAX_FILE_BYTES:
        raise ProjectError.about(
            name, phrase("the file is over {limit} MiB", limit=MAX_FILE_BYTES >> 20)
        )
    return data


def _stay_inside(root: Path, name: str) -> None:
    if not Path(os.path.realpath(root / name)).is_relative_to(os.path.realpath(root)):
        raise ProjectError.about(
            name, phrase("a link leads outside the project folder; put the file itself here")
        )


def _replace_all(texts: Mapping[Path, str]) -> None:
    """Everything is written before anything is replaced, so a full disk costs no old file."""
    drafts: dict[Path, Path] = {}
    try:
        for target, text in texts.items():
            if target.is_dir():
                raise ProjectError.about(target, phrase("a folder stands where this file belongs"))
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[target] = target.with_name(f".{uuid4().hex}.part")
            drafts[target].write_bytes(text.encode())
        for target, draft in drafts.items():
            draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
