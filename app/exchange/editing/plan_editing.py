"""A station's plan in a draft: reading it, writing it, and judging one that is not saved yet."""

from dataclasses import replace
from typing import NamedTuple

from app.exchange.checks.station import check_station
from app.exchange.document import parse_document
from app.exchange.editing import Files
from app.exchange.editing.drafting import Drafted, with_plan
from app.exchange.editing.plan_comments import entry_lines, rewritten
from app.exchange.editing.plan_text import plan_text
from app.exchange.folder import PROJECT_FILE, station_file
from app.exchange.problems import Problem, ProjectError, Report
from app.exchange.settings import read_settings
from app.exchange.station_files import read_station
from app.exchange.toml_lines import Place
from app.railway.findings import Findings
from app.railway.model import StationModel
from app.railway.objects import StationObject, find_objects
from app.railway.plan import Plan
from app.railway.project import Project, Station


class Review(NamedTuple):
    model: StationModel
    """As it will be once the missing standard impulses are generated."""
    objects: dict[str, StationObject]
    """Those that the tables show now."""
    problems: list[tuple[Problem, Place]]
    """Those that generating would not cure, each with its entry in the plan if it has one."""


def plan_file(station: str) -> str:
    return station_file(station, "plan.toml")


def draft_project(files: Files) -> Project | None:
    """As much of project.toml as can be read; None while there is no such file."""
    if PROJECT_FILE not in files:
        return None
    problems: list[Problem] = []
    document = parse_document(files[PROJECT_FILE], Report(PROJECT_FILE, problems))
    if project := read_settings(document) if document else None:
        return project
    raise ProjectError(problems)


def read_plan(files: Files, station: str) -> Plan:
    problems: list[Problem] = []
    report = Report(plan_file(station), problems)
    document = parse_document(files.get(report.file, ""), report)
    if plan := document.read(Plan) if document else None:
        return plan
    raise ProjectError(problems)


def with_edited_plan(files: Files, station: str, plan: Plan, *, generate: bool) -> Drafted:
    """An unchanged plan keeps its text, and a changed one its comments."""
    name = plan_file(station)
    old = files.get(name, "")
    text = old if read_plan(files, station) == plan else rewritten(old, plan)
    tables, warnings = with_plan(files, station, plan) if generate else (files, [])
    return Drafted({**tables, name: text} if text or old else dict(tables), warnings)


def review_plan(files: Files, project: Project, station: Station, plan: Plan) -> Review:
    name, text = plan_file(station.id), plan_text(plan)
    others = {path: own for path, own in files.items() if path != name}
    problems: list[Problem] = []
    try:
        completed = with_plan(others, station.id, plan).files
    except ProjectError as error:
        completed, problems = {**others, name: text}, error.problems
    found: list[Problem] = []
    own = read_station(station.id, completed, found)
    model = StationModel(own.fill(station), project.vocabulary)
    check_station(model, own, project.vocabulary)
    found = [problem for problem in found if problem.file == name]
    lines = entry_lines(text) if found else {}
    present = replace(read_station(station.id, others, []).fill(station), plan=plan)
    return Review(
        model,
        find_objects(present, project.vocabulary, Findings()),
        [*((p, ()) for p in problems), *((p, lines.get(p.line, ())) for p in found)],
    )
