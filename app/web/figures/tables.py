"""The figures as tables, in the reader's language."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from app.exchange.spreadsheets.sheets import Cell
from app.railway.phrases import N_, phrase
from app.traffic.figures.operations import Operation
from app.traffic.figures.running import ON_TIME, Direction, Speed
from app.web.figures.gathering import Figures
from app.web.journals.wording import Wording

_CATEGORIES = {
    "passenger": N_("Passenger trains"),
    "suburban": N_("Suburban trains"),
    "freight": N_("Freight trains"),
    "other": N_("Other trains"),
    "unidentified": N_("Unidentified trains"),
}
_ALL = N_("All together")
_CATEGORY = {"category": N_("Train category")}
_TRAINS = _CATEGORY | {
    "odd": N_("Odd trains"),
    "even": N_("Even trains"),
    "unknown": N_("Direction not known"),
    "trains": _ALL,
}
_SPEEDS = _CATEGORY | {
    "km": N_("Train-km"),
    "moving": N_("Running, min"),
    "standing": N_("Standing, min"),
    "technical": N_("Technical, km/h"),
    "section": N_("Section, km/h"),
}
_PUNCTUALITY = _CATEGORY | {
    "timetabled": N_("Timetabled trains"),
    "on_time": N_("Ran on time"),
    "share": N_("On time, %"),
    "mean": N_("Mean delay, min"),
    "worst": N_("Worst delay, min"),
}
_DWELL = {
    "station": N_("Station"),
    "stops": N_("Number of stops"),
    "mean": N_("Mean stop, min"),
    "longest": N_("Longest stop, min"),
    "total": N_("Standing, min"),
}
_OPERATIONS = {
    "user": N_("User name"),
    Operation.ROUTE: N_("Routes by hand"),
    Operation.AUTOMATIC_ROUTE: N_("Automatic routes"),
    Operation.CANCELLATION: N_("Route cancellations"),
    Operation.COMMAND: N_("Single commands"),
    Operation.RESPONSIBLE: N_("Responsible commands"),
    Operation.ORDER: N_("Orders"),
    Operation.PROTECTION: N_("Blocks and restrictions"),
    Operation.GRAPH: N_("Numbers and graph"),
    Operation.ACKNOWLEDGEMENT: N_("Alarms acknowledged"),
    Operation.REFUSED: N_("Requests refused"),
}
_OUTAGES = {
    "from": N_("Interval start"),
    "to": N_("Interval end"),
    "minutes": N_("Length, min"),
    "stations": N_("Stations not heard"),
}


class Row(NamedTuple):
    key: str
    """The same in every language."""
    cells: list[Cell]


class Table(NamedTuple):
    name: str
    title: str
    columns: dict[str, str]
    rows: list[Row]


class Report:
    def __init__(self, figures: Figures, words: Wording) -> None:
        self._figures, self._running, self._words = figures, figures.running, words

    def tables(self) -> list[Table]:
        _ = self._words.translate
        return [
            Table(name, _(title), {key: _(text) for key, text in columns.items()}, list(rows))
            for name, title, columns, rows in (
                ("trains", N_("Trains passed"), _TRAINS, self._trains()),
                ("speed", N_("Train speed"), _SPEEDS, self._speeds()),
                ("punctuality", N_("Punctuality"), _PUNCTUALITY, self._punctuality()),
                ("dwell", N_("Dwell by station"), _DWELL, self._dwell()),
                ("operations", N_("Operations at the desk"), _OPERATIONS, self._operations()),
                ("outages", N_("Time without indications"), _OUTAGES, self._outages()),
            )
        ]

    def notes(self) -> list[str]:
        """What a reader must know before trusting the tables."""
        running = self._running
        legs, stops, delays = running.doubtful_legs, running.doubtful_stops, running.doubtful_delays
        notes = [
            (self._figures.outages or legs or stops or delays)
            and phrase(
                "Indications were missing for part of the time, so trains may have been missed. "
                "Left out for that: legs {legs}, stops {stops}, delays {delays}.",
                legs=legs,
                stops=stops,
                delays=delays,
            ),
            running.unmeasured_legs
            and phrase(
                "Legs left out of the speeds, for want of a kilometre or an event: {count}.",
                count=running.unmeasured_legs,
            ),
            running.unseen
            and phrase(
                "Timetabled trains that were not seen under their numbers: {count}.",
                count=len(running.unseen),
            ),
            running.corrected
            and phrase("Times counted as corrected by hand: {count}.", count=running.corrected),
        ]
        return [self._words.say(note) for note in notes if note]

    def _groups(self, present: Iterable[str]) -> Iterator[tuple[str, str, list[str]]]:
        """Each category that occurs, and then all of them together."""
        _, found = self._words.translate, set(present)
        yield from ((key, _(title), [key]) for key, title in _CATEGORIES.items() if key in found)
        if found:
            yield "all", _(_ALL), sorted(found)

    def _trains(self) -> Iterator[Row]:
        trains = self._running.trains
        for key, title, group in self._groups(category for category, _ in trains):
            counts = [sum(trains[category, way] for category in group) for way in Direction]
            yield Row(key, [title, *counts, sum(counts)])

    def _speeds(self) -> Iterator[Row]:
        for key, title, group in self._groups(self._running.speeds):
            all_ = sum((self._running.speeds[category] for category in group), Speed())
            values = all_.km, all_.moving / 60, all_.standing / 60, all_.technical, all_.section
            yield Row(key, [title, *_rounded(*values)])

    def _punctuality(self) -> Iterator[Row]:
        for key, title, group in self._groups(self._running.delays):
            delays = [delay for category in group for delay in self._running.delays[category]]
            punctual = sum(delay <= ON_TIME for delay in delays)
            values = 100 * punctual / len(delays), fmean(delays) / 60, max(delays) / 60
            yield Row(key, [title, len(delays), punctual, *_rounded(*values)])

    def _dwell(self) -> Iterator[Row]:
        for station in self._figures.stations:
            if stops := self._running.stops.get(station):
                minutes = _rounded(fmean(stops) / 60, max(stops) / 60, sum(stops) / 60)
                yield Row(station, [self._words.station(station), len(stops), *minutes])

    def _operations(self) -> Iterator[Row]:
        def row(user: str, counts: Counter[Operation]) -> Row:
            return Row(user, [user, *(counts[operation] for operation in Operation)])

        return (row(*pair) for pair in self._figures.operations.items())

    def _outages(self) -> Iterator[Row]:
        words = self._words
        for (start, end), stations in self._figures.outages.items():
            everywhere = len(stations) == len(self._figures.stations) > 1
            names = ", ".join(map(words.station, stations))
            where = words.translate(N_("All stations")) if everywhere else names
            times = words.time(start), words.time(end)
            yield Row(",".join(stations), [*times, *_rounded((end - start) / 60), where])


def _rounded(*values: float) -> Sequence[float]:
    return [round(value, 1) for value in values]
