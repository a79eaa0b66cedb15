"""Changes to a project's files that leave the rest of their text as people wrote it."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields
from itertools import count
from typing import Any, NamedTuple

import tomlkit

from app.exchange.checks.settings import id_fault
from app.exchange.document import Document, parse_document
from app.exchange.editing.generate import TooManyInputs, generate_tables
from app.exchange.editing.plan_text import plan_text
from app.exchange.folder import PROJECT_FILE, station_file
from app.exchange.problems import Problem, ProjectError, Report
from app.exchange.settings import read_settings
from app.exchange.station_files import StationFiles, read_station
from app.exchange.text import BOM, tidy
from app.railway.phrases import Phrase, text_of
from app.railway.plan import Plan
from app.railway.project import FORMAT, Project
from app.railway.tables import TsRow, TuRow

_FIRST_ADDRESS, _ADDRESS_STEP = 0x0310, 0x10
_HEADER = re.compile(r"^(?![^\w\n]*sep=)[^\w\n]*\w[^\r\n]*", re.MULTILINE | re.IGNORECASE)
_LOOPBACK = """
[links.main]
backend = "trakt"
listen = ["127.0.0.1:47501", "127.0.0.1:47502"]
gateways = ["127.0.0.1:47511", "127.0.0.1:47512"]
"""


class Drafted(NamedTuple):
    files: dict[str, str]
    warnings: list[Phrase]


def with_station(files: Mapping[str, str], station: str, name: str = "") -> dict[str, str]:
    """Adds project.toml, a loopback link, the station and an empty TS table where missing."""
    if fault := id_fault(station):
        raise ProjectError.about(PROJECT_FILE, fault)
    name = name or station
    new = tomlkit.dumps({"format": FORMAT, "name": name, "timezone": "UTC"})
    text = files.get(PROJECT_FILE, new)
    project, document = read_project_file(text)
    if all(known.id != station for known in project.stations):
        if not project.links:
            text = f"{text.rstrip()}\n{_LOOPBACK}"
        text = _add_station(text, document, _entry(project, station, name))
    return {station_file(station, "ts.csv"): "bit,name\n", **files, PROJECT_FILE: text}


def with_plan(
    files: Mapping[str, str], station: str, plan: Plan, shunting: Collection[str] = ()
) -> Drafted:
    """Replaces a station's plan, and adds to its tables the rows that the plan needs."""
    plan_file, ts_file, tu_file = (
        station_file(station, name) for name in ("plan.toml", "ts.csv", "tu.csv")
    )
    vocabulary = read_project_file(files[PROJECT_FILE])[0].vocabulary
    problems: list[Problem] = []
    old = read_station(station, files, problems)
    if faults := [problem for problem in problems if problem.file in (ts_file, tu_file)]:
        raise ProjectError(faults)
    ts, tu = old.ts.rows if old.ts else (), old.tu.rows if old.tu else ()
    ts_text, tu_text = files.get(ts_file, ""), files.get(tu_file, "")
    try:
        if (ts_text, tu_text) == (_appended("", ts), _appended("", tu)):
            ts, tu = _without_leftovers(old, ts, tu, plan, shunting)
            ts_text, tu_text = _appended("", ts), _appended("", tu)
        tables = generate_tables(plan, ts, tu, vocabulary, shunting)
    except TooManyInputs as error:
        raise ProjectError.about(ts_file, text_of(error)) from None
    written = {
        plan_file: plan_text(plan),
        ts_file: _appended(ts_text, tables.ts[len(ts) :]),
        tu_file: _appended(tu_text, tables.tu[len(tu) :]),
    }
    changed = {name: text for name, text in written.items() if text or name in files}
    return Drafted({**files, **changed}, tables.warnings)


def _without_leftovers(
    old: StationFiles,
    ts: tuple[TsRow, ...],
    tu: tuple[TuRow, ...],
    plan: Plan,
    shunting: Collection[str],
) -> tuple[tuple[TsRow, ...], tuple[TuRow, ...]]:
    """Tables that hold just what was generated for the old plan lose what the new one lacks."""
    if not old.plan or not old.plan.nodes or any(row.block or row.terminal for row in ts):
        return ts, tu
    before = generate_tables(old.plan, shunting=shunting)
    if (_names(ts), _names(tu)) != (_names(before.ts), _names(before.tu)):
        return ts, tu
    after = generate_tables(plan, shunting=shunting)
    inputs, commands = _names(after.ts), _names(after.tu)
    return tuple(r for r in ts if r.name in inputs), tuple(r for r in tu if r.name in commands)


def _names(rows: Sequence[TsRow | TuRow]) -> set[str]:
    return {row.name for row in rows}


def read_project_file(text: str) -> tuple[Project, Document]:
    problems: list[Problem] = []
    document = parse_document(text, Report(PROJECT_FILE, problems))
    project = read_settings(document) if document else None
    if document is None or project is None or problems:
        raise ProjectError(problems)
    return project, document


def _entry(project: Project, station: str, name: str) -> dict[str, Any]:
    taken = {known.address for known in project.stations}
    address = next(a for a in count(_FIRST_ADDRESS, _ADDRESS_STEP) if a not in taken)
    link = next(iter(project.links), "main")
    return {"id": station, "name": name, "link": link, "address": tomlkit.value(f"0x{address:04X}")}


def _add_station(text: str, document: Document, entry: dict[str, Any]) -> str:
    if "stations" in document.data:
        parsed = tomlkit.parse(tidy(text))
        if isinstance(listed := parsed["stations"], tomlkit.items.Array):
            listed.append(entry)
            return parsed.as_string()
    return f"{text.rstrip()}\n\n[[stations]]\n{tomlkit.dumps(entry)}"


def _appended(text: str, rows: Sequence[TsRow | TuRow]) -> str:
    """A table's text with more rows, under its own header, which gains the columns they need."""
    if not rows:
        return text
    cells = [dict(_cells(row)) for row in rows]
    used = [f.name for f in fields(rows[0]) if any(f.name in row for row in cells)]
    found = _HEADER.search(text)
    header = found[0] if found else ",".join(used)
    delimiter = next((c for c in header if c in ",;\t"), ",")
    columns = ["_".join(c.strip(f'{BOM}" ').lower().split()) for c in header.split(delimiter)]
    added = [column for column in used if column not in columns]
    widened = delimiter.join([header, *added])
    line_end = "\r\n" if "\r\n" in text else "\n"
    out = io.StringIO(newline="")
    out.write((text.replace(header, widened, 1).rstrip("\r\n") if found else widened) + line_end)
    writer = csv.writer(out, delimiter=delimiter, lineterminator=line_end)
    writer.writerows([row.get(column, "") for column in columns + added] for row in cells)
    return out.getvalue()


def _cells(row: TsRow | TuRow) -> Iterator[tuple[str, object]]:
    for field in fields(row):
        if (value := getattr(row, field.name)) != field.default:
            yield field.name, value
