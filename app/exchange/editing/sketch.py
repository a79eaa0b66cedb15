"""As much of a draft's model as can be had, however unfinished the draft is."""

from collections.abc import Collection
from dataclasses import replace

from app.exchange.checks.settings import id_fault
from app.exchange.checks.station import check_station
from app.exchange.document import parse_document
from app.exchange.editing import Files
from app.exchange.editing.contents import Content, with_content
from app.exchange.editing.timetable_edits import without_stations
from app.exchange.folder import PROJECT_FILE, TIMETABLE_FILE, station_file, station_of
from app.exchange.problems import Problem, Report
from app.exchange.settings import read_settings
from app.exchange.station_files import read_station
from app.railway.model import ProjectModel, StationModel
from app.railway.plan import NodeKind, Plan
from app.railway.project import LineEnd, Project, Station


def settings_of(files: Files) -> Project:
    """Whatever project.toml says soundly; an empty project if it says nothing."""
    document = parse_document(files.get(PROJECT_FILE, ""), Report(PROJECT_FILE, []))
    return (read_settings(document) if document else None) or Project("", "", {}, ())


def stations_of(files: Files) -> dict[str, str]:
    """Ids to names: the stations listed, then those that only have files."""
    listed = {s.id: s.name or s.id for s in settings_of(files).stations if not id_fault(s.id)}
    folders = filter(None, map(station_of, sorted(files)))
    return listed | {folder: folder for folder in folders if folder not in listed}


def with_settings(files: Files, content: Content, removed: Collection[str]) -> dict[str, str]:
    """The `removed` stations lose their files, and a listed one with no TS table gets one."""
    text = with_content(PROJECT_FILE, files.get(PROJECT_FILE, ""), content)
    listed = {s.id for s in settings_of({PROJECT_FILE: text}).stations if not id_fault(s.id)}
    gone = set(removed) - listed
    kept = {file: own for file, own in files.items() if station_of(file) not in gone}
    if gone and TIMETABLE_FILE in kept:
        kept[TIMETABLE_FILE] = without_stations(kept[TIMETABLE_FILE], gone)
    tables = {station_file(station, "ts.csv"): "bit,name\n" for station in listed}
    return tables | kept | {PROJECT_FILE: text}


def sketch_station(
    files: Files, station: str, project: Project
) -> tuple[StationModel, list[Problem]]:
    """A station checked on its own, whether or not the project lists it."""
    problems: list[Problem] = []
    own = read_station(station, files, problems)
    model = StationModel(own.fill(Station(station, station, "", 0)), project.vocabulary)
    check_station(model, own, project.vocabulary)
    return model, list(dict.fromkeys(problems))


def sketch_section(files: Files, problems: Collection[Problem]) -> ProjectModel:
    """Fit to be drawn: without the plans that have errors, and the lines that lead nowhere."""
    project = settings_of(files)
    spoilt = {problem.file for problem in problems if problem.error}

    def filled(station: Station) -> Station:
        whole = read_station(station.id, files, []).fill(station)
        sound = station_file(station.id, "plan.toml") not in spoilt
        return whole if sound else replace(whole, plan=Plan())

    stations = tuple({s.id: filled(s) for s in project.stations if s.id}.values())
    ends = {end for station in stations for end in boundaries_of(station)}
    lines = tuple(line for line in project.lines if {line.start, line.end} <= ends)
    return ProjectModel(replace(project, stations=stations, lines=lines))


def boundaries_of(station: Station) -> list[LineEnd]:
    return [LineEnd(station.id, n.id) for n in station.plan.nodes if n.kind is NodeKind.BOUNDARY]
