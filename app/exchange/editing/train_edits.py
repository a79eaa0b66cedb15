"""Changes one train in timetable.csv. The other trains' rows keep their very bytes."""

from dataclasses import replace
from typing import NamedTuple

from app.exchange.days import days_text
from app.exchange.editing.csv_edits import read_grid, with_grid
from app.exchange.folder import TIMETABLE_FILE
from app.exchange.problems import Problem, ProjectError, Report
from app.exchange.timetable import COLUMNS, read_timetable, time_text
from app.railway.phrases import phrase
from app.railway.timetable import Service, Timetable

Cells = dict[str, str]


class Key(NamedTuple):
    """No two trains of a timetable share both."""

    number: str
    days: str


class UnknownTrain(LookupError):
    pass


class _Anywhere(frozenset[str]):
    """The draft's stations are unfinished too, and its checks hold the timetable against them."""

    def __contains__(self, station: object) -> bool:
        return bool(station)


def key_of(service: Service) -> Key:
    return Key(service.number, days_text(service.days))


def read_draft(text: str) -> tuple[Timetable, list[Problem], list[int]]:
    """Its sound trains, its errors, and the line of each call that is written out."""
    problems: list[Problem] = []
    lines: list[int] = []
    if not text.strip():
        return Timetable(), problems, lines
    report = Report(TIMETABLE_FILE, problems)
    timetable = read_timetable(text, report, _Anywhere(), lambda line, _: lines.append(line))
    return timetable, [problem for problem in problems if problem.error], lines


def with_train(text: str, old: Key | None, new: Service | None) -> str:
    """None for `old` adds a train, and for `new` removes one.

    One of a series is taken out of it. Raises `ProjectError` if either text has errors.
    """
    text = text if text.strip() else ",".join(COLUMNS[: COLUMNS.index("from_noon")]) + "\n"
    timetable, lines = _sound(text)
    grid = read_grid(text, COLUMNS)
    rows = [dict(zip(grid.columns, row, strict=True)) for row in grid.rows]
    if old is None:
        first, last, written = len(rows), len(rows), _rows(new, {}) if new else []
    else:
        places = {line: index for index, line in enumerate(grid.lines)}
        series, own = _series_of(old, timetable, [places[line] for line in lines], rows)
        first, last = own[0], own[-1] + 1
        written = _rewritten(series, old, new, [rows[index] for index in own])
    cells = [[row.get(column, "") for column in grid.columns] for row in written]
    changed = with_grid(text, grid.columns, [*grid.rows[:first], *cells, *grid.rows[last:]])
    # A train that ran together with its neighbour in the file would change that one too.
    if len(_sound(changed)[0].services) != len(timetable.services) + bool(new) - bool(old):
        clash = phrase("another train has this number and days")
        raise ProjectError.about(TIMETABLE_FILE, clash)
    return changed


def _sound(text: str) -> tuple[Timetable, list[int]]:
    timetable, errors, lines = read_draft(text)
    if errors:
        raise ProjectError(errors)
    return timetable, lines


def _series_of(
    key: Key, timetable: Timetable, places: list[int], rows: list[Cells]
) -> tuple[tuple[Service, ...], list[int]]:
    """The trains that the same rows give, and those rows' places."""
    services = timetable.services
    while services:
        count, calls = int(rows[places[0]]["trains"] or 1), len(services[0].calls)
        if key in map(key_of, services[:count]):
            return services[:count], places[:calls]
        services, places = services[count:], places[calls:]
    raise UnknownTrain(key)


def _rewritten(
    series: tuple[Service, ...], old: Key, new: Service | None, rows: list[Cells]
) -> list[Cells]:
    turn = list(map(key_of, series)).index(old)
    repeat = {column: rows[0][column] for column in ("every", "step")}

    def part(services: tuple[Service, ...]) -> list[Cells]:
        several = repeat | {"trains": str(len(services))} if len(services) > 1 else {}
        return _rows(services[0], several) if services else []

    own = _rows(replace(new, from_noon=series[0].from_noon), {}) if new else []
    written = [*part(series[:turn]), *own, *part(series[turn + 1 :])]
    # Columns that are not ours, such as notes, stay with their stations.
    remarks = {row["station"]: {c: row[c] for c in row if c not in COLUMNS} for row in rows}
    return [remarks.get(row["station"], {}) | row for row in written]


def _rows(service: Service, repeat: Cells) -> list[Cells]:
    rows = [
        {
            "train": service.number,
            "station": call.station,
            "arrival": time_text(call.arrival),
            "departure": time_text(call.departure),
            "track": call.track,
        }
        for call in service.calls
    ]
    rows[0] |= {"days": days_text(service.days), "from_noon": "1" * service.from_noon} | repeat
    return rows
