"""What `import timetable` is told, and what it prints."""

from collections.abc import Iterator, Sequence

import typer

from app.cli.changes import change_lines
from app.exchange.problems import printable
from app.exchange.timetables.importing import ImportedTimetable


def mapped_stops(pairs: Sequence[str]) -> dict[str, str]:
    mapped: dict[str, str] = {}
    for pair in pairs:
        stop, _, station = map(str.strip, pair.rpartition("="))
        if not stop or mapped.setdefault(stop, station) != station:
            raise typer.BadParameter(f"give --map as STOP=STATION, once for a stop, not {pair!r}")
    return mapped


def describe_timetable(made: ImportedTimetable) -> Iterator[str]:
    return map(printable, _lines(made))


def _lines(made: ImportedTimetable) -> Iterator[str]:
    yield f"Read as {made.form}."
    yield from (f"{what}: {value}" for what, value in made.facts.items())
    yield "Stops:"
    for stop, name, station, how in made.stops:
        if how:
            yield f"  {stop}{f' ({name})' if name else ''} = {station or 'left out'}, {how}"
    yield from (str(note.problem()) for note in made.warnings)
    if made.changes is not None:
        yield from change_lines(made.changes)
