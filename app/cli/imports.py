from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import BadInput, Folder
from app.cli.tables import TsFile, TuFile, describe, named_files
from app.cli.timetables import describe_timetable, mapped_stops
from app.exchange.folder import PROJECT_FILE, TIMETABLE_FILE, scan_folder, station_of, write_folder
from app.exchange.layouts.importing import import_layout
from app.exchange.layouts.layout import MAX_LAYOUT_BYTES
from app.exchange.problems import ProjectError
from app.exchange.spreadsheets.grids import MAX_GRID_BYTES
from app.exchange.table_import.importing import import_tables
from app.exchange.table_import.reading import Source
from app.exchange.timetables.importing import TimetableFile, import_timetable

cli = typer.Typer(no_args_is_help=True, help="Bring a railway's own files into a project folder.")

Target = Annotated[Path, typer.Argument(metavar="DIR", help="A project folder; made if missing.")]
StationId = Annotated[str, typer.Option("--station", metavar="ID", help="Added if missing.")]


@cli.command()
def layout(
    folder: Target,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A ts2 or railML 3 layout.")],
    station: StationId,
) -> None:
    """Read a station's track, drawing and routes, and generate its TS and TU tables."""
    before = _present(folder)
    files, warnings, made = import_layout(before, station, str(file), _read(file, MAX_LAYOUT_BYTES))
    _save(before, files, folder)
    for warning in warnings:
        typer.echo(warning)
    counts = ", ".join(f"{what}: {number}" for what, number in made._asdict().items())
    typer.echo(f"Imported station {station} into {folder}; {counts}.")


@cli.command()
def tables(
    folder: Target,
    station: StationId,
    ts: TsFile = None,
    tu: TuFile = None,
    encoding: Annotated[str, typer.Option(metavar="NAME", help="If it cannot be told.")] = "",
) -> None:
    """Read TS and TU tables: lists or printed matrices, in CSV, TSV, XLSX, XLS or ODS."""
    sources = [
        Source(str(file), _read(file, MAX_GRID_BYTES), kind, encoding)
        for kind, file in named_files(ts, tu).items()
    ]
    before = _present(folder)
    made = import_tables(before, station, sources)
    _save(before, made.files, folder)
    for line in describe(made):
        typer.echo(line)
    counts = f"inputs: {len(made.station.ts)}, commands: {len(made.station.tu)}"
    typer.echo(f"Imported station {station} into {folder}; {counts}.")


@cli.command()
def timetable(
    folder: Folder,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table, a ts2 simulation, or a GTFS feed.")
    ],
    pairs: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="STOP=STATION", help="With no station, leaves a stop out."),
    ] = None,
    encoding: Annotated[str, typer.Option(metavar="NAME", help="If it cannot be told.")] = "",
) -> None:
    """Replace the timetable with a table, ts2 services, or GTFS as a ZIP or a folder."""
    mapped, before = mapped_stops(pairs or ()), _present(folder)
    made = import_timetable(before, TimetableFile(str(file), file, encoding), mapped)
    write_folder({TIMETABLE_FILE: made.files[TIMETABLE_FILE]}, folder, overwrite=True)
    for line in describe_timetable(made):
        typer.echo(line)
    typer.echo(f"Imported the timetable into {folder}; trains: {len(made.timetable.services)}.")


def _present(folder: Path) -> dict[str, str]:
    """The files that a folder has so far."""
    if not folder.exists():
        return {}
    files, problems = scan_folder(folder)
    if not (folder / PROJECT_FILE).exists():
        problems = [problem for problem in problems if problem.file != PROJECT_FILE]
    if problems:
        raise ProjectError(problems)
    return files


def _read(file: Path, limit: int) -> bytes:
    """One byte over the limit is enough for the reader to refuse it."""
    try:
        with file.open("rb") as source:
            return source.read(limit + 1)
    except OSError as error:
        raise BadInput(f"{file}:1: error: cannot read the file: {error.strerror}") from None


def _save(before: Mapping[str, str], files: Mapping[str, str], folder: Path) -> None:
    """Other stations' files are not touched."""
    changed = {station_of(name) for name, text in files.items() if before.get(name) != text}
    own = {name: text for name, text in files.items() if station_of(name) in changed}
    write_folder(own, folder, overwrite=True)
