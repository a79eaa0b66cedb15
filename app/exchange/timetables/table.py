"""A spreadsheet with a row for each train at each station."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from app.exchange.days import days_text
from app.exchange.problems import quote
from app.exchange.spreadsheets.grids import Cell, Row, read_grid
from app.exchange.spreadsheets.notes import GridError, Note, Place, refusal
from app.exchange.timetable import OF_THE_TRAIN
from app.exchange.timetables.running_days import running_days
from app.exchange.timetables.stops import Stops
from app.exchange.timetables.times import Times
from app.exchange.timetables.trains import Reading, Train, Visit, over_midnight
from app.railway.phrases import N_, phrase
from app.railway.vocabulary import fold

MAX_ROWS = 100_000

_HEADINGS = {
    "train": "поезд, поезда, номер поезда, n поезда, поезд n, номер, train no, train number,"
    " train id, number, service",
    "station": "станция, ст, раздельный пункт, пункт, остановка, остановочный пункт,"
    " название станции, наименование станции, код станции, stop, station name, station id, place",
    "arrival": "прибытие, приб, время прибытия, прибытие время, arr, arrive, arrives, arrival time",
    "departure": "отправление, отпр, время отправления, отправление время, dep, depart, departs,"
    " departure time",
    "track": "путь, пути, номер пути, путь приема, track no, track number, platform",
    "days": "дни, дни следования, дни курсирования, дни обращения, курсирование, периодичность,"
    " режим движения, days of running, running days, runs",
}
_BLANK = re.compile(r"[-–—−.…:|\s]*|n/a", re.IGNORECASE)
_WHOLE = re.compile(r"(?:№\s*)?(?:(\d{1,3})[\s.,](\d{3})|(\d+))(?:[.,]00?)?")

_Cells = dict[str, Cell]


@lru_cache(maxsize=1024)
def _key(heading: str) -> str:
    bare = re.sub(r"\(.*?\)|,.*", "", heading[:100].casefold()).replace("ё", "е")
    return "".join(filter(str.isalnum, fold(bare)))


_USES = {
    _key(word): use
    for use in (*_HEADINGS, *OF_THE_TRAIN)
    for word in (use, *_HEADINGS.get(use, use).split(", "))
}


def read_table(file: str, data: bytes, encoding: str, stops: Stops, notes: list[Note]) -> Reading:
    def score(text: str) -> int:
        words = set(re.split(r"[;,\t|\r\n]", text))
        return sum(
            not word.isascii() and (_key(word) in _USES or stops.knows(word)) for word in words
        )

    grid = read_grid(file, data, score, encoding)
    if sum(map(len, grid.sheets)) > MAX_ROWS:
        raise refusal(Place(file), phrase("the timetable has over {count} rows", count=MAX_ROWS))
    sheets = [list(_stacked(sheet)) for sheet in grid.sheets]
    if not any(_header(row) for sheet in sheets for row in sheet):
        text = phrase("no row has the headings Train, Station, and Arrival or Departure")
        raise refusal(Place(file), text)
    trains = []
    for sheet in sheets:
        rows = list(_rows(sheet, notes))
        texts = (row[use].text for row in rows for use in ("arrival", "departure"))
        times = Times(texts, workbook=not grid.encoding)
        trains += [_train(group, times, stops, notes) for group in _groups(rows)]
    if any(len(train.visits) > 1 for train in trains):
        text = phrase("this train has only one row; check its number")
        notes += [Note(train.place, text, False) for train in trains if len(train.visits) == 1]
    facts = {N_("File encoding"): grid.encoding} if grid.encoding else {}
    return Reading(N_("a table of trains"), trains, facts)


def _header(row: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    uses = [(use, cell) for cell in row.cells() if (use := _USES.get(_key(cell.text)))]
    named = {use for use, _ in uses}
    if {"train", "station"} <= named and named & {"arrival", "departure"}:
        for use, cell in uses:
            if use in columns:
                text = phrase("the column {name} repeats an earlier one", name=quote(cell.text))
                raise refusal(cell.place, text)
            columns[use] = cell.place.column or 0
    return columns


def _stacked(sheet: Sequence[Row]) -> Iterator[Row]:
    """Makes one row of headings that take two, as when «Время» spans «приб.» and «отпр.»."""
    above, *rest = sheet
    for row in rest:
        lower = {_USES.get(_key(text)) for text in row.texts.values()}
        if {"arrival", "departure"} <= lower and not _header(above) and not _header(row):
            above = row._replace(texts=above.texts | row.texts)
        else:
            yield above
            above = row
    yield above


def _rows(sheet: Sequence[Row], notes: list[Note]) -> Iterator[_Cells]:
    columns: dict[str, int] = {}
    headed: set[int] = set()
    for row in sheet:
        if header := _header(row):
            columns, headed = header, set(row.texts)
            for cell in row.cells():
                if cell.place.column not in columns.values():
                    text = phrase("the column {name} is left unread", name=quote(cell.text))
                    notes.append(Note(cell.place, text, error=False))
        elif columns:
            cells = _cells(row, columns)
            if _is_caption(row, cells):
                text = phrase("this row has no station or time, and is skipped")
                notes.append(Note(row.place, text, error=False))
                continue
            for cell in map(row.cell, row.texts.keys() - headed):
                text = phrase(
                    "{text} has no heading above it, and is unread", text=quote(cell.text)
                )
                notes.append(Note(cell.place, text, error=False))
            if any(cell.text for cell in cells.values()):
                yield cells
    if not columns:
        text = phrase("this sheet has no timetable headings, and is skipped")
        notes.append(Note(sheet[0].place, text, error=False))


def _cells(row: Row, columns: dict[str, int]) -> _Cells:
    cells = {use: Cell("", row.place) for use in (*_HEADINGS, *OF_THE_TRAIN)}
    for use, column in columns.items():
        if not _BLANK.fullmatch((cell := row.cell(column)).text):
            cells[use] = cell
    if whole := _WHOLE.fullmatch(cells["train"].text):
        # A spreadsheet shows the number 6001 as 6 001 or 6001,00.
        cells["train"] = cells["train"]._replace(text="".join(whole.groups("")))
    return cells


def _is_caption(row: Row, cells: _Cells) -> bool:
    """A subtitle or a signature. A train's number on a row of its own is neither."""
    first, *others = row.texts.values()
    return not (others or cells["station"].text or any(map(str.isdigit, first)))


def _groups(rows: Sequence[_Cells]) -> Iterator[list[_Cells]]:
    group: list[_Cells] = []
    for row in rows:
        if group and _starts_anew(row, group):
            yield group
            group = []
        group.append(row)
    if group:
        yield group


def _starts_anew(row: _Cells, group: Sequence[_Cells]) -> bool:
    first, last, number = group[0], group[-1], row["train"].text
    if not number:
        return False
    ended = last["arrival"].text and not last["departure"].text and not row["arrival"].text
    other_days = row["days"].text not in ("", first["days"].text)
    return bool(number != first["train"].text or not last["train"].text or ended or other_days)


def _train(rows: Sequence[_Cells], times: Times, stops: Stops, notes: list[Note]) -> Train:
    first, visits = rows[0], []
    for row in rows:
        for use in OF_THE_TRAIN:
            if row[use].text not in ("", first[use].text):
                notes.append(Note(row[use].place, phrase("this belongs on the train's first row")))
        if row is first and not any(row[use].text for use in ("station", "arrival", "departure")):
            continue
        name, place = row["station"]
        station = stops.require(stops.find(name), place, notes) if name else ""
        if not name:
            notes.append(Note(place, phrase("this row names no station")))
        try:
            arrival, departure = times.read(row["arrival"]), times.read(row["departure"])
        except GridError as error:
            notes += error.notes
            continue
        tracks = tuple(filter(None, [row["track"].text]))
        visits.append(Visit(place._replace(column=None), station, arrival, departure, tracks))
    if len(rows) == 1 and not first["station"].text and not visits:
        notes.append(Note(first["train"].place, phrase("this row names no station")))
    own = {use: first[use].text for use in OF_THE_TRAIN} | {"days": _days(first["days"], notes)}
    return Train(first["train"].place, first["train"].text, over_midnight(visits, notes), own)


def _days(cell: Cell, notes: list[Note]) -> str:
    try:
        return days_text(running_days(cell.text))
    except ValueError:
        text = phrase(
            "{text} is not clear as days of running; write daily, mon-fri, 135 or dates",
            text=quote(cell.text),
        )
        notes.append(Note(cell.place, text))
        return "none"
