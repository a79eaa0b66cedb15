"""From a railway's table files to a project's files. The drawing is not touched."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from app.exchange.checks.tables import check_ts, check_tu
from app.exchange.editing.drafting import read_project_file, with_station
from app.exchange.folder import PROJECT_FILE, require_storable, station_file
from app.exchange.problems import Problem, Report
from app.exchange.spreadsheets.notes import Note, Place
from app.exchange.station_files import read_station
from app.exchange.table_import import outcome
from app.exchange.table_import.cells import Reader
from app.exchange.table_import.exporting import listed
from app.exchange.table_import.pairs import Pairing
from app.exchange.table_import.parts import Entry
from app.exchange.table_import.reading import Reading, Source, read_source
from app.exchange.table_import.rows import place_of, ts_rows, tu_rows
from app.exchange.tables import Table
from app.railway.model import StationModel
from app.railway.phrases import Phrase, phrase
from app.railway.project import Station
from app.railway.tables import TsRow, TuRow


class ImportedTables(NamedTuple):
    files: dict[str, str]
    """The whole project."""
    readings: list[Reading]
    station: Station
    objects: dict[str, list[str]]
    unrecognised: dict[str, list[str]]
    warnings: list[Note]
    changes: list[outcome.Change] | None
    """None if the station had no tables."""
    lost: list[str]


def import_tables(
    files: Mapping[str, str], station: str, sources: Sequence[Source], name: str = ""
) -> ImportedTables:
    """Raises `ProjectError`; if the fault is in a source, a `GridError`."""
    drafted = with_station(files, station, name)
    vocabulary = read_project_file(drafted[PROJECT_FILE])[0].vocabulary
    faults: list[Problem] = []
    old = read_station(station, drafted, faults).fill(Station(station, "", "", 0))
    known = {n for row in old.ts for n in (row.name, row.flashing)} | {r.name for r in old.tu}
    reader = Reader(vocabulary, known)
    readings = [read_source(source, reader) for source in sources]
    ts, tu = _read_rows(readings, old, reader)

    # A table that was not brought is rewritten only to pair its commands, and only if it is sound.
    broken = {fault.file for fault in faults}
    paths = {kind: station_file(station, f"{kind}.csv") for kind in ("ts", "tu")}
    new = replace(old, ts=tuple(ts) or old.ts, tu=tuple(tu) or old.tu)
    entries = {"ts": list(ts.values()), "tu": list(tu.values())}
    if tu or paths["tu"] not in broken:
        new = replace(new, tu=_paired(new, old, entries["tu"], reader))
    _check(new, entries, reader)
    for kind, rows, before in (("ts", new.ts, old.ts), ("tu", new.tu, old.tu)):
        if set(rows) != set(before) or (entries[kind] and paths[kind] in broken):
            drafted[paths[kind]] = _text(kind, rows)
    require_storable(drafted)

    model = StationModel(new, vocabulary)
    unknown = outcome.unrecognised(model)
    _add_findings(model, entries, {*unknown["ts"], *unknown["tu"]}, reader)
    return ImportedTables(
        drafted,
        readings,
        new,
        outcome.objects_by_kind(model),
        unknown,
        reader.notes,
        outcome.changes(old, new) if old.ts or old.tu else None,
        outcome.lost_objects(StationModel(old, vocabulary), model),
    )


def _read_rows(
    readings: Sequence[Reading], old: Station, reader: Reader
) -> tuple[dict[TsRow, Entry], dict[TuRow, Entry]]:
    parts = [part for reading in readings for part in reading.parts]
    ts = ts_rows([part for part in parts if part.kind == "ts"], old.ts, reader)
    tu = tu_rows([part for part in parts if part.kind == "tu"], reader)
    reader.stop_if_failed()
    for part in parts:
        if not (ts if part.kind == "ts" else tu):
            reader.fail(part.columns[0][0].place, phrase("no name stands under this header"))
    reader.stop_if_failed()
    return ts, tu


def _paired(
    new: Station, old: Station, entries: Sequence[Entry], reader: Reader
) -> tuple[TuRow, ...]:
    pairing, before = Pairing(new.ts, new.tu, reader.vocabulary), {r.name: r for r in old.tu}
    rows = []
    for index, row in enumerate(new.tu):
        if entries and entries[index].keys() & {"preliminary", "confirmed_by"}:
            rows.append(row)
            continue
        earlier = before.get(row.name)
        rows.append(paired := pairing.paired(row, earlier))
        if pairing.is_guess(row.name) and not (earlier and earlier.preliminary):
            place = place_of(entries[index]) if entries else Place(station_file(new.id, "tu.csv"))
            reader.warn(place, _guess(paired, pairing.partner(row.name)[0]))
    return tuple(rows)


def _guess(row: TuRow, preliminary: str) -> Phrase:
    if row.preliminary:
        return phrase(
            "{name} is taken as responsible, after {preliminary}, confirmed by {impulse}; check it",
            name=row.name,
            preliminary=preliminary,
            impulse=row.confirmed_by,
        )
    return phrase(
        "{name} may be responsible, but no impulse confirms {preliminary}; pair them by hand",
        name=row.name,
        preliminary=preliminary,
    )


def _check(new: Station, entries: Mapping[str, Sequence[Entry]], reader: Reader) -> None:
    """The project's own rules, with each row's index in place of its line."""
    problems: list[Problem] = []
    if entries["ts"]:
        check_ts(Table(new.ts, tuple(range(len(new.ts))), Report("ts", problems)))
    if entries["tu"]:
        table = Table(new.tu, tuple(range(len(new.tu))), Report("tu", problems))
        check_tu(table, None, reader.vocabulary)
    for kind, index, text, error in problems:
        place = place_of(entries[kind][min(index, len(entries[kind]) - 1)])
        (reader.fail if error else reader.warn)(place, text)
    reader.stop_if_failed()
    impulses = {name for row in new.ts for name in (row.name, row.flashing)}
    for row in new.tu:
        if row.confirmed_by and row.confirmed_by not in impulses:
            text = phrase(
                "{impulse}, which confirms {name}, is not in the TS table",
                impulse=row.confirmed_by,
                name=row.preliminary,
            )
            reader.warn(Place(station_file(new.id, "tu.csv")), text)


def _add_findings(
    model: StationModel, entries: Mapping[str, Sequence[Entry]], unknown: set[str], reader: Reader
) -> None:
    for table, index, text, error in model.findings:
        message = text.say()
        if entries.get(table) and message.partition(" is not in the vocabulary")[0] not in unknown:
            reader.warn(place_of(entries[table][index], message), text)
        elif error:
            reader.warn(Place(station_file(model.id, "plan.toml")), text)


def _text(kind: str, rows: Sequence[TsRow | TuRow]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(listed(kind, rows))
    return out.getvalue()
