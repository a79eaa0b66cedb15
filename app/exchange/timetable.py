"""timetable.csv: a row for each station of each train."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from app.exchange.days import days_text, read_days, share_a_day
from app.exchange.problems import Report, quote, suggestion
from app.exchange.tables import TRUTHS, read_records
from app.railway.phrases import phrase, text_of
from app.railway.timetable import DAY, Calendar, Call, Service, Timetable

MAX_SERVICES = 20_000
MAX_VARIANTS = 400
"""Services that share a number: more than one for each day of a year."""
LATEST = 7 * DAY

_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")
_TRAIN = re.compile(r"\w[\w ./-]{0,39}")
_COUNT = re.compile(r"[1-9][0-9]{0,3}")


class _Row(NamedTuple):
    line: int
    train: str
    station: str
    arrival: str
    departure: str
    track: str
    days: str
    from_noon: str
    every: str
    trains: str
    step: str


COLUMNS = _Row._fields[1:]
OF_THE_TRAIN = COLUMNS[COLUMNS.index("days") :]

OnCall = Callable[[int, Call], None]
"""Is given a row's line and its call."""


def read_timetable(
    text: str, report: Report, stations: Collection[str], on_call: OnCall | None = None
) -> Timetable:
    """The trains that have no error. Each error is reported at its row."""
    records = read_records(text, COLUMNS, report) or []
    services: list[Service] = []
    numbered: dict[str, list[tuple[int, Calendar]]] = {}
    for rows in _trains([_Row(line, *cells) for line, cells in records]):
        line, known = rows[0].line, len(report.problems)
        service = _service(rows, stations, report)
        if len(report.problems) > known:
            continue
        if on_call:
            for row, call in zip(rows, service.calls, strict=True):
                on_call(row.line, call)
        try:
            for each in _repeats(service, rows[0]):
                if len(services) == MAX_SERVICES:
                    report.add(
                        line, phrase("the timetable has over {limit} trains", limit=MAX_SERVICES)
                    )
                    return Timetable(tuple(services))
                _claim(each, line, numbered.setdefault(each.number, []))
                services.append(each)
        except ValueError as error:
            report.add(line, text_of(error))
    return Timetable(tuple(services))


def timetable_text(timetable: Timetable) -> str:
    """Every train is written out, with no repeats."""
    width = COLUMNS.index("from_noon") + any(service.from_noon for service in timetable.services)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS[:width])
    for service in timetable.services:
        own = [days_text(service.days), "1" if service.from_noon else ""]
        for station, arrival, departure, track in service.calls:
            times = time_text(arrival), time_text(departure)
            writer.writerow([service.number, station, *times, track, *own][:width])
            own = ["", ""]
    return text.getvalue()


def read_time(cell: str) -> int | None:
    """None for an empty cell. Raises `ValueError` with a sentence for the user."""
    if not cell:
        return None
    if match := _TIME.fullmatch(cell):
        seconds = int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
        if seconds < LATEST:
            return seconds
    raise ValueError(
        phrase("{cell} is not a time such as 7:05, 07:05:30 or 25:10", cell=quote(cell))
    )


def time_text(seconds: int | None) -> str:
    if seconds is None:
        return ""
    minutes, rest = divmod(seconds, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def _trains(rows: Sequence[_Row]) -> Iterator[list[_Row]]:
    group: list[_Row] = []
    for row in rows:
        if group and (
            row.train not in ("", group[0].train)
            or row.days not in ("", group[0].days)
            or (row.train and not row.arrival and not group[-1].departure)
        ):
            yield group
            group = []
        group.append(row)
    if group:
        yield group


def _service(rows: Sequence[_Row], stations: Collection[str], report: Report) -> Service:
    first = rows[0]
    if not _TRAIN.fullmatch(first.train):
        report.add(
            first.line,
            phrase("train must be a number or a short name, not {train}", train=quote(first.train)),
        )
    if first.from_noon.lower() not in TRUTHS:
        report.add(
            first.line,
            phrase("from_noon must be 1, 0 or empty, not {cell}", cell=quote(first.from_noon)),
        )
    try:
        days = read_days(first.days)
    except ValueError as error:
        report.add(first.line, text_of(error))
        days = Calendar()
    calls, latest = [], 0
    for row in rows:
        if row.station not in stations:
            hint = suggestion(row.station, stations)
            report.add(
                row.line,
                phrase(
                    "the project has no station {station}{hint}",
                    station=quote(row.station),
                    hint=hint,
                ),
            )
        for column in OF_THE_TRAIN:
            if getattr(row, column) not in ("", getattr(first, column)):
                report.add(
                    row.line, phrase("{column} belongs on the train's first row", column=column)
                )
        try:
            calls.append(call := _call(row, row is first, row is rows[-1]))
        except ValueError as error:
            report.add(row.line, text_of(error))
            continue
        for time in (time for time in (call.arrival, call.departure) if time is not None):
            if time < latest:
                report.add(
                    row.line,
                    phrase(
                        "time runs backwards: {time} comes after {latest}; "
                        "past midnight, write 24:10",
                        time=time_text(time),
                        latest=time_text(latest),
                    ),
                )
            latest = time
    return Service(first.train, tuple(calls), days, TRUTHS.get(first.from_noon.lower(), False))


def _call(row: _Row, first: bool, last: bool) -> Call:
    arrival, departure = read_time(row.arrival), read_time(row.departure)
    if arrival is None and departure is None:
        raise ValueError(phrase("give an arrival, a departure or both"))
    # One time alone, on the way, is a pass.
    if arrival is None and not first:
        arrival = departure
    if departure is None and not last:
        departure = arrival
    return Call(row.station, arrival, departure, row.track)


def _repeats(service: Service, row: _Row) -> Iterator[Service]:
    if not (row.every or row.trains or row.step):
        yield service
        return
    cells = row.every, row.trains, row.step or "2"
    if not all(map(_COUNT.fullmatch, cells)) or not service.number.isdecimal():
        raise ValueError(
            phrase("to repeat a train, its number, every and trains must be whole numbers")
        )
    minutes, count, step = map(int, cells)
    if service.last_time + (count - 1) * minutes * 60 >= LATEST:
        raise ValueError(phrase("the repeats of this train go on for more than a week"))
    for turn in range(count):
        number = str(int(service.number) + turn * step).zfill(len(service.number))
        yield replace(service.later(turn * minutes * 60), number=number)


def _claim(service: Service, line: int, taken: list[tuple[int, Calendar]]) -> None:
    if len(taken) == MAX_VARIANTS:
        raise ValueError(
            phrase(
                "train {number} is given over {limit} times",
                number=service.number,
                limit=MAX_VARIANTS,
            )
        )
    for other, days in taken:
        if share_a_day(days, service.days):
            raise ValueError(
                phrase(
                    "train {number} runs on the same day by line {line} too",
                    number=service.number,
                    line=other,
                )
            )
    taken.append((line, service.days))
