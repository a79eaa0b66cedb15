"""From a layout file's bytes to a project's files, with a station that runs at once."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from app.exchange.editing.drafting import with_plan, with_station
from app.exchange.folder import MAX_FILE_BYTES, station_file
from app.exchange.layouts.layout import MAX_LAYOUT_BYTES, Layout, LayoutError
from app.exchange.layouts.names import plain_text
from app.exchange.layouts.railml import read_railml
from app.exchange.layouts.ts2 import read_ts2
from app.exchange.problems import Problem, ProjectError
from app.exchange.project import check_project
from app.exchange.station_files import read_station
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.railway.plan import Plan
from app.railway.project import Station

_READERS: dict[bytes, Callable[[bytes], Layout]] = {b"{": read_ts2, b"<": read_railml}
"""By the first character of the file."""
_UNKNOWN = phrase("this is not a ts2 simulation (JSON) or a railML 3 file (XML)")
# White space, and what byte-order marks and wide encodings put before the first character.
_PREAMBLE = b" \t\r\n\0\xef\xbb\xbf\xfe\xff"
_MAX_CAUSES = 20


class Summary(NamedTuple):
    points: int
    signals: int
    sections: int
    routes: int
    inputs: int
    commands: int


class Imported(NamedTuple):
    files: dict[str, str]
    """The whole project."""
    warnings: list[Problem]
    summary: Summary


def import_layout(files: Mapping[str, str], station: str, filename: str, data: bytes) -> Imported:
    """Raises `ProjectError`, also if the result would have an error that `files` had not."""
    layout = read_layout(filename, data)
    with_it = with_station(files, station, plain_text(layout.name))
    # Bindings belong with the tables, which stay.
    bound = (read_station(station, with_it, []).plan or Plan()).objects
    plan = layout.plan.model_copy(update={"objects": bound})
    drafted = with_plan(with_it, station, plan, layout.shunting)
    plan_file = station_file(station, "plan.toml")
    if len(drafted.files[plan_file].encode()) > MAX_FILE_BYTES:
        message = phrase(
            "the plan would be over {limit} MiB; divide the layout", limit=MAX_FILE_BYTES >> 20
        )
        raise ProjectError.about(filename, message)
    model, problems = check_project(drafted.files)
    if model is None:
        known = {(problem.file, problem.message) for problem in check_project(files).problems}
        if errors := [p for p in problems if p.error and (p.file, p.message) not in known]:
            raise ProjectError(errors)
    warnings = [
        *(Problem(filename, 1, text, error=False) for text in layout.warnings),
        *(Problem(filename, 1, text, error=False) for text in drafted.warnings),
        *(p for p in problems if p.error or p.file.startswith(station_file(station, ""))),
    ]
    own = model.stations[station] if model else _alone(drafted.files, station)
    return Imported(drafted.files, warnings, _summary(own))


def is_layout(data: bytes) -> bool:
    """JSON or XML, where a table would be CSV or a workbook."""
    return data.lstrip(_PREAMBLE)[:1] in _READERS


def read_layout(filename: str, data: bytes) -> Layout:
    """Picks the reader by what the file holds, whatever it is called."""
    try:
        if len(data) > MAX_LAYOUT_BYTES:
            raise LayoutError(
                phrase("the file is over {limit} MB", limit=MAX_LAYOUT_BYTES // 10**6)
            )
        first = data.lstrip(_PREAMBLE)[:1]
        if first not in _READERS:
            raise LayoutError(_UNKNOWN if first else phrase("the file is empty"))
        layout = _READERS[first](data)
        if not layout.plan.tracks:
            raise LayoutError(phrase("the layout has no track"))
    except LayoutError as error:
        causes = list(error.causes[:_MAX_CAUSES])
        if more := len(error.causes) - len(causes):
            causes.append(phrase("and {count} more", count=more))
        raise ProjectError(Problem(filename, error.line, cause) for cause in causes) from None
    return layout


def _alone(files: Mapping[str, str], station: str) -> StationModel:
    """The station by itself, for a draft that has errors elsewhere."""
    return StationModel(read_station(station, files, []).fill(Station(station, "", "", 0)))


def _summary(model: StationModel) -> Summary:
    kinds = [item.kind for item in model.objects.values()]
    points, signals, sections = map(kinds.count, ("point", "signal", "section"))
    station = model.station
    return Summary(points, signals, sections, len(model.routes), len(station.ts), len(station.tu))
