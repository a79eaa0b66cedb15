"""From a timetable in any form to a project's files."""

import io
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import ZipFile
from zoneinfo import ZoneInfo

from app.exchange.editing.drafting import read_project_file
from app.exchange.editing.timetable_edits import describe_trains
from app.exchange.folder import PROJECT_FILE, TIMETABLE_FILE, require_storable
from app.exchange.layouts.importing import is_layout
from app.exchange.problems import Report, quote
from app.exchange.spreadsheets.grids import MAX_GRID_BYTES
from app.exchange.spreadsheets.notes import GridError, Note, Place, refusal
from app.exchange.station_files import read_station
from app.exchange.timetable import read_timetable, timetable_text
from app.exchange.timetables.feed import DAMAGE, Feed
from app.exchange.timetables.gtfs import read_feed
from app.exchange.timetables.stops import Match, Stops
from app.exchange.timetables.table import read_table
from app.exchange.timetables.trains import Reading
from app.exchange.timetables.ts2 import read_services
from app.exchange.timetables.writing import checked
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.railway.timetable import Timetable

MAX_NOTES = 500
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}


class TimetableFile(NamedTuple):
    name: str
    content: bytes | Path
    """A feed on disk, as a ZIP or a folder, is never held in memory."""
    encoding: str = ""


class TrainChange(NamedTuple):
    train: str
    before: str
    after: str


class ImportedTimetable(NamedTuple):
    files: dict[str, str]
    """The whole project."""
    timetable: Timetable
    form: str
    facts: dict[str, str]
    stops: list[Match]
    warnings: list[Note]
    changes: list[TrainChange] | None
    """None if the project had no timetable."""


class TimetableError(GridError):
    """Also holds the stops, since mapping them may be all that is needed."""

    def __init__(self, errors: list[Note], stops: list[Match]) -> None:
        super().__init__([])
        self.stops, self.notes = stops, _first(errors)
        self.problems = [note.problem() for note in self.notes]


class _Target:
    """The project as far as it can be read: a draft's stations may be unfinished."""

    def __init__(self, files: Mapping[str, str]) -> None:
        if PROJECT_FILE not in files:
            text = phrase("the project has no stations yet; add them before the timetable")
            raise refusal(Place(PROJECT_FILE), text)
        self.project = read_project_file(files[PROJECT_FILE])[0]
        self.stations = {station.id: station for station in self.project.stations}
        self._filled = cache(lambda key: read_station(key, files, []).fill(self.stations[key]))

    def sections(self, station: str) -> list[str]:
        objects = StationModel(self._filled(station), self.project.vocabulary).objects
        return [key.removeprefix("section:") for key in objects if key.startswith("section:")]

    def drawn_at(self, label: str) -> list[str]:
        plans = {key: self._filled(key).plan for key in self.stations}
        return [key for key in plans if any(each.text == label for each in plans[key].labels)]

    def zone(self) -> ZoneInfo:
        try:
            return ZoneInfo(name := self.project.timezone)
        except (KeyError, ValueError, OSError):
            text = phrase("there is no time zone {zone}", zone=quote(name))
            raise refusal(Place(PROJECT_FILE), text) from None


def import_timetable(
    files: Mapping[str, str], file: TimetableFile, mapped: Mapping[str, str] = {}
) -> ImportedTimetable:
    """Replaces the timetable. `mapped` gives stops' stations. Raises `ProjectError`."""
    target = _Target(files)
    stops, notes = Stops(target.project.stations, mapped), list[Note]()
    reading = _read(file, target, stops, notes)
    timetable = checked(reading.trains, target.stations, cache(target.sections), notes)
    notes += stops.faults(Place(file.name))
    notes = sorted(dict.fromkeys(notes), key=lambda note: note.place[:3])
    errors, matches = [note for note in notes if note.error], list(stops.matches.values())
    if not errors and not timetable.services:
        text = phrase("no train calls at the project's stations; check the file, or map its stops")
        errors.append(Note(Place(file.name), text))
    if errors:
        raise TimetableError(errors, matches)
    made = {TIMETABLE_FILE: timetable_text(timetable)}
    require_storable(made)
    changes = None
    if old := files.get(TIMETABLE_FILE):
        changes = _changes(read_timetable(old, Report("", []), target.stations), timetable)
    form, _, facts = reading
    return ImportedTimetable(
        {**files, **made}, timetable, form, facts, matches, _first(notes), changes
    )


def _read(file: TimetableFile, target: _Target, stops: Stops, notes: list[Note]) -> Reading:
    name, content, encoding = file
    try:
        if isinstance(content, Path) and content.is_dir():
            return read_feed(Feed(name, content), target.zone(), stops, notes)
        with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as source:
            if archive := _feed_archive(name, source):
                return read_feed(Feed(name, archive), target.zone(), stops, notes)
            source.seek(0)
            data = source.read(MAX_GRID_BYTES + 1)
    except OSError as error:
        text = phrase("cannot read the file: {cause}", cause=error.strerror or error)
        raise refusal(Place(name), text) from None
    if is_layout(data) and len(data) <= MAX_GRID_BYTES:
        return read_services(name, data, stops, cache(target.drawn_at), notes)
    return read_table(name, data, encoding, stops, notes)


def _feed_archive(name: str, source: IO[bytes]) -> ZipFile | None:
    if source.read(4) != b"PK\x03\x04":
        return None
    try:
        archive = ZipFile(source)
    except DAMAGE:
        text = phrase("the file is damaged, has a password, or cannot be read")
        raise refusal(Place(name), text) from None
    return None if _WORKBOOK_PARTS.intersection(archive.namelist()) else archive


def _changes(old: Timetable, new: Timetable) -> list[TrainChange]:
    before, after = describe_trains(old), describe_trains(new)
    every = (TrainChange(key, before.get(key, ""), after.get(key, "")) for key in after | before)
    return [change for change in every if change.before != change.after]


def _first(notes: list[Note]) -> list[Note]:
    if len(notes) <= MAX_NOTES:
        return notes
    more = phrase("and {count} more from here on", count=len(notes) - MAX_NOTES)
    return [*notes[:MAX_NOTES], notes[MAX_NOTES]._replace(text=more)]
