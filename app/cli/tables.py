"""`export tables`, and what `import tables` prints."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from app.cli.changes import change_lines
from app.cli.common import BadInput, Folder
from app.exchange.folder import read_folder
from app.exchange.problems import printable
from app.exchange.spreadsheets.sheets import csv_chunks, xlsx_chunks
from app.exchange.table_import.exporting import Kind, export_table
from app.exchange.table_import.importing import ImportedTables
from app.exchange.table_import.reading import Reading

export = typer.Typer(no_args_is_help=True, help="Write parts of a project in a railway's forms.")

TsFile = Annotated[Path | None, typer.Option("--ts", metavar="FILE", help="The indications.")]
TuFile = Annotated[Path | None, typer.Option("--tu", metavar="FILE", help="The commands.")]

_WRITERS = {".csv": csv_chunks, ".xlsx": xlsx_chunks}


@export.command()
def tables(
    folder: Folder,
    station: Annotated[str, typer.Option("--station", metavar="ID")],
    ts: TsFile = None,
    tu: TuFile = None,
    matrix: Annotated[bool, typer.Option("--matrix", help="The printed form.")] = False,
) -> None:
    """Write a station's TS and TU tables, as CSV or XLSX by each file's name."""
    files, contents = read_folder(folder), {}
    if ts and ts == tu:
        raise typer.BadParameter("give --ts and --tu different files")
    for kind, file in named_files(ts, tu).items():
        if file.suffix.lower() not in _WRITERS:
            raise typer.BadParameter(f"{file} must end in {' or '.join(_WRITERS)}")
        first, *rest = export_table(files, station, kind, "matrix" if matrix else "list")
        contents[file] = b"".join(_WRITERS[file.suffix.lower()](first, rest))
    for file, data in contents.items():
        try:
            file.write_bytes(data)
        except OSError as error:
            raise BadInput(f"{file}:1: error: cannot write the file: {error.strerror}") from None
        typer.echo(f"Wrote {file}.")


def named_files(ts: Path | None, tu: Path | None) -> dict[Kind, Path]:
    if not ts and not tu:
        raise typer.BadParameter("give --ts FILE, --tu FILE or both")
    both: dict[Kind, Path | None] = {"ts": ts, "tu": tu}
    return {kind: file for kind, file in both.items() if file}


def describe(made: ImportedTables) -> Iterator[str]:
    return map(printable, _lines(made))


def _lines(made: ImportedTables) -> Iterator[str]:
    for reading in made.readings:
        yield from _reading(reading)
    yield "Objects recognised:" if made.objects else "No object is recognised."
    for kind, names in made.objects.items():
        yield f"  {kind} ({len(names)}): {', '.join(names)}"
    for kind, names in made.unrecognised.items():
        if names:
            yield f"{kind.upper()} names not recognised ({len(names)}): {', '.join(names)}"
    yield from (str(note.problem()) for note in made.warnings)
    if made.changes is not None:
        named = [(f"{c.table.upper()} {c.name}", c.before, c.after) for c in made.changes]
        yield from change_lines(named)
    if made.lost:
        yield f"Drawn objects that lost their impulses: {', '.join(made.lost)}"


def _reading(reading: Reading) -> Iterator[str]:
    grid, parts = reading.grid, reading.parts
    forms = ", ".join(dict.fromkeys(f"{part.kind.upper()} {part.form}" for part in parts))
    saved = f"encoding {grid.encoding}, separator {grid.separator!r}"
    yield f"{reading.file}: {forms}; {saved if grid.encoding else 'a workbook'}"
    columns = (f"{cell.text} = {use or 'not used'}" for p in parts for cell, use in p.columns)
    yield f"  columns: {', '.join(dict.fromkeys(columns))}"
