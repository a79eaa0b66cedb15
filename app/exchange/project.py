"""From a project's files to the model that runs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from app.exchange.checks.links import check_links
from app.exchange.checks.settings import check_settings, within_limits
from app.exchange.checks.station import check_station
from app.exchange.checks.ties import Outline, check_ties
from app.exchange.checks.timetable import check_timetable
from app.exchange.checks.vocabulary import check_vocabulary
from app.exchange.document import Document, parse_document
from app.exchange.folder import PROJECT_FILE, TIMETABLE_FILE, scan_folder, station_file, station_of
from app.exchange.problems import Problem, ProjectError, Report
from app.exchange.settings import read_settings
from app.exchange.station_files import Texts, read_station
from app.exchange.text import not_text
from app.exchange.timetable import read_timetable
from app.railway.model import ProjectModel, StationModel
from app.railway.phrases import phrase
from app.railway.project import Project

__all__ = ["Checked", "Problem", "ProjectError", "check_folder", "check_project", "load_project"]


class Checked(NamedTuple):
    model: ProjectModel | None
    """None if any of the problems is an error."""
    problems: list[Problem]


class _Draft(NamedTuple):
    project: Project
    """Its stations are without what their own files give."""
    document: Document


def check_project(files: Mapping[str, str]) -> Checked:
    return _check(files, [found for name in files if (found := not_text(name, files[name]))])


def check_folder(path: Path) -> tuple[dict[str, str], Checked]:
    """A folder's files and their check, which goes on past a file that cannot be read."""
    files, unreadable = scan_folder(path)
    if PROJECT_FILE not in files:
        return files, Checked(None, unreadable)
    return files, _check(files, unreadable)


def load_project(files: Mapping[str, str]) -> ProjectModel:
    """For a version that passed the checks of its day: its archive must stay readable."""
    problems: list[Problem] = []
    draft = _read(files, problems)
    listed = draft.project.stations if draft else ()
    # Each station's parsed files are dropped before the next one's are read.
    stations = tuple(read_station(s.id, files, problems).fill(s) for s in listed)
    if draft is None or problems:
        raise ProjectError(_in_order(problems))
    return ProjectModel(replace(draft.project, stations=stations))


def _check(files: Mapping[str, str], problems: list[Problem]) -> Checked:
    texts: Texts = {**files, **dict.fromkeys(problem.file for problem in problems)}
    draft = _read(texts, problems)
    if draft is None:
        return Checked(None, problems)
    project, document = draft
    built: list[StationModel] = []
    stations: dict[str, Outline] = {}
    for station in project.stations:
        own = read_station(station.id, texts, problems)
        built.append(StationModel(own.fill(station), project.vocabulary))
        check_station(built[-1], own, project.vocabulary)
        stations[station.id] = Outline.of(own)
    project = replace(project, stations=tuple(each.station for each in built))
    model = ProjectModel(project, built)
    check_settings(project, document)
    check_links(model, document)
    check_vocabulary(project.vocabulary, document)
    check_ties(model, stations, document)
    if timetable := texts.get(TIMETABLE_FILE):
        check_timetable(timetable, model, Report(TIMETABLE_FILE, problems))
    for name in files:
        if (folder := station_of(name)) and folder not in stations:
            message = phrase(
                "{file} lists no station {station}, so this file is not used",
                file=PROJECT_FILE,
                station=folder,
            )
            problems.append(Problem(name, 1, message, error=False))
    failed = any(problem.error for problem in problems)
    return Checked(None if failed else model, _in_order(problems))


def _read(files: Texts, problems: list[Problem]) -> _Draft | None:
    report = Report(PROJECT_FILE, problems)
    if PROJECT_FILE not in files:
        report.add(1, phrase("the file is missing"))
    text = files.get(PROJECT_FILE)
    document = None if text is None else parse_document(text, report)
    project = read_settings(document) if document else None
    if document is None or project is None or not within_limits(project, document):
        return None
    for entry, station in enumerate(project.stations):
        if (table := station_file(station.id, "ts.csv")) not in files:
            document.add(("stations", entry, "id"), phrase("{file} is missing", file=table))
    if timetable := files.get(TIMETABLE_FILE):
        ids = {station.id for station in project.stations}
        planned = read_timetable(timetable, Report(TIMETABLE_FILE, problems), ids)
        project = replace(project, timetable=planned)
    return _Draft(project, document)


def _in_order(problems: list[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda p: (p.file != PROJECT_FILE, p.file, p.line))
