"""What an upload would make of the draft, in the reader's language."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.exchange.editing import Files
from app.exchange.editing.drafting import read_project_file, with_station
from app.exchange.folder import PROJECT_FILE
from app.exchange.layouts.importing import Imported, import_layout, is_layout
from app.exchange.problems import Problem, ProjectError
from app.exchange.spreadsheets.notes import GridError, Note, Place, refusal
from app.exchange.station_files import read_station
from app.exchange.table_import.importing import ImportedTables, import_tables
from app.exchange.table_import.reading import Reading, Source
from app.live.frames import Json
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.web.drawing import station_plan
from app.web.editing import differences
from app.web.i18n import say

_MOST_NOTES = 500
_FIRST_ROWS, _FIRST_COLUMNS, _LONGEST_CELL = 8, 16, 60


class Upload(NamedTuple):
    station: str
    name: str
    """For a station that is new."""
    sources: Sequence[Source]


def imported(files: Files, upload: Upload) -> Imported | ImportedTables:
    station, name, sources = upload
    layout = next((source for source in sources if is_layout(source.data)), None)
    if layout is None:
        return import_tables(files, station, sources, name)
    if len(sources) > 1:
        raise refusal(Place(layout.file), phrase("import a layout by itself, without other files"))
    named = with_station(files, station, name) if name else files
    return import_layout(named, station, layout.file, layout.data)


def preview(files: Files, upload: Upload, language: str) -> Json:
    try:
        made = imported(files, upload)
    except ProjectError as error:
        return refused(error, language)
    common = {"errors": [], "changed": list(differences(files, made.files))}
    if isinstance(made, Imported):
        return common | {
            "summary": made.summary._asdict(),
            "warnings": said(map(_note, made.warnings), language),
            "drawing": _drawing(made.files, upload.station, language),
        }
    return common | {
        "summary": {"inputs": len(made.station.ts), "commands": len(made.station.tu)},
        "warnings": said(made.warnings, language),
        "files": list(map(_file, made.readings)),
        "objects": made.objects,
        "unrecognised": made.unrecognised,
        "changes": None if made.changes is None else [each._asdict() for each in made.changes],
        "lost": made.lost,
    }


def refused(error: ProjectError, language: str) -> Json:
    notes = error.notes if isinstance(error, GridError) else map(_note, error.problems)
    return {"errors": said(notes, language)}


def _note(problem: Problem) -> Note:
    return Note(Place(problem.file, line=problem.line), problem.text)


def said(notes: Iterable[Note], language: str) -> list[Json]:
    return [
        {"file": place.file, "line": place.line, "cell": place.cell, "text": say(text, language)}
        for place, text, _ in list(notes)[:_MOST_NOTES]
    ]


def _file(reading: Reading) -> Json:
    grid, parts = reading.grid, reading.parts
    sheet = next(s for s in grid.sheets if s[0].place.sheet == parts[0].columns[0][0].place.sheet)
    rows = sheet[:_FIRST_ROWS]
    columns = range(min(_FIRST_COLUMNS, 1 + max(max(row.texts) for row in rows)))
    headings = dict.fromkeys((cell.text, use) for part in parts for cell, use in part.columns)
    return {
        "file": reading.file,
        "encoding": grid.encoding,
        "separator": grid.separator,
        "tables": [{"table": t, "form": f} for t, f in dict.fromkeys(p[:2] for p in parts)],
        "columns": [{"heading": heading, "use": use} for heading, use in headings],
        "rows": [
            {"line": r.place.line, "cells": [r.cell(c).text[:_LONGEST_CELL] for c in columns]}
            for r in rows
        ],
    }


def _drawing(files: Files, station: str, language: str) -> str:
    project, _ = read_project_file(files[PROJECT_FILE])
    listed = next(known for known in project.stations if known.id == station)
    model = StationModel(read_station(station, files, []).fill(listed), project.vocabulary)
    return station_plan(model, language)
