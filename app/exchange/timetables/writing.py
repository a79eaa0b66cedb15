"""A file's trains put through the checks of timetable.csv, which answer at the file's own rows."""

import csv
import io
from collections.abc import Callable, Collection, Iterable
from functools import cache

from app.exchange.problems import Report, quote
from app.exchange.spreadsheets.notes import Note, Place
from app.exchange.timetable import COLUMNS, read_timetable, time_text
from app.exchange.timetables.stops import section_for
from app.exchange.timetables.trains import Train, Visit
from app.railway.phrases import Phrase, phrase
from app.railway.timetable import Timetable

Sections = Callable[[str], Collection[str]]
"""The names of a station's sections."""


def checked(
    trains: Iterable[Train], stations: Collection[str], sections: Sections, notes: list[Note]
) -> Timetable:
    text, track = io.StringIO(), _tracks(sections, notes)
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    places: dict[int, Place] = {}
    heads: dict[int, Place] = {}
    previous = None
    for train in trains:
        number = " ".join(train.number.split())
        if not (visits := [visit for visit in train.visits if visit.station]):
            continue
        # timetable.csv would take either for more of the train above.
        if not number or (number, train.own["days"]) == previous:
            twice = phrase("train {number} is given twice for the same days", number=number)
            notes.append(Note(train.place, twice if number else phrase("this row names no train")))
            continue
        previous = number, train.own["days"]
        heads[len(places) + 2] = train.place
        own = {column: " ".join(cell.split()) for column, cell in train.own.items()}
        own["train"] = number
        for visit in visits:
            places[len(places) + 2] = visit.place
            times = {"arrival": time_text(visit.arrival), "departure": time_text(visit.departure)}
            writer.writerow({**own, **times, "station": visit.station, "track": track(visit)})
            own = {}
    report = Report("", [])
    timetable = read_timetable(text.getvalue(), report, stations)
    for _, line, said, error in report.problems:
        place = (heads if said.template.startswith("train ") else places).get(line) or places[2]
        notes.append(Note(place, _in_own_lines(said, heads), error))
    return timetable


def _in_own_lines(text: Phrase, heads: dict[int, Place]) -> Phrase:
    """A message that names another train's line names it as the user's file has it."""
    place = heads.get(int(str(text.values.get("line", 0))))
    if place is None:
        return text
    line = (
        phrase("{line} of {sheet}", line=place.line, sheet=place.sheet)
        if place.sheet
        else str(place.line)
    )
    return text._replace(values={**text.values, "line": line})


def _tracks(sections: Sections, notes: list[Note]) -> Callable[[Visit], str]:
    """An unknown track is kept, for the day when it is drawn, and told of once."""
    told = set()

    @cache
    def find(station: str, tracks: tuple[str, ...]) -> str:
        return section_for(tracks, sections(station))

    def track(visit: Visit) -> str:
        if not visit.tracks:
            return ""
        if found := find(visit.station, visit.tracks):
            return found
        # With its place, if it has one: by itself it could be another place's track.
        name = " ".join(visit.tracks[0].split()).lstrip("=+-@")
        if (visit.station, name) not in told:
            told.add((visit.station, name))
            text = phrase(
                "{station} has no track {name}, so any will do",
                station=visit.station,
                name=quote(name),
            )
            notes.append(Note(visit.place, text, error=False))
        return name

    return track
