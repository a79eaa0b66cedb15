"""What each reader of timetables gives: trains that remember where the file has them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from app.exchange.spreadsheets.notes import Note, Place
from app.exchange.timetable import time_text
from app.railway.phrases import phrase
from app.railway.timetable import DAY

_NIGHT_GAP = 6 * 3600
"""The longest step over midnight that is taken for one, and not for a slip."""


class Visit(NamedTuple):
    place: Place
    station: str
    """Empty for a stop that is not ours."""
    arrival: int | None
    departure: int | None
    tracks: tuple[str, ...] = ()
    """What its track may be called, with the file's own word last."""

    @property
    def times(self) -> list[int]:
        return [time for time in (self.arrival, self.departure) if time is not None]

    def later(self, seconds: int) -> "Visit":
        times = self.arrival, self.departure
        arrival, departure = (time if time is None else time + seconds for time in times)
        return self._replace(arrival=arrival, departure=departure)


class Train(NamedTuple):
    place: Place
    number: str
    visits: list[Visit]
    own: dict[str, str]
    """Its cells in timetable.csv from `days` on, by column."""


class Reading(NamedTuple):
    form: str
    trains: list[Train]
    facts: dict[str, str]
    """How the file was read, and what was left out of it, under marked headings."""


def over_midnight(visits: Sequence[Visit], notes: list[Note]) -> list[Visit]:
    """Makes 00:04 after 23:58 into 24:04, and reports any other step back."""
    latest: int | None = None

    def counted(time: int | None, place: Place) -> int | None:
        nonlocal latest
        if time is None or latest is None:
            latest = latest if time is None else time
            return time
        step = (time - latest) % DAY if time < DAY else time - latest
        wraps = time < DAY and time < latest % DAY
        # 23:59 after 00:04 is a step back over the midnight that the train has just passed.
        returns = time < DAY <= latest and step > DAY - _NIGHT_GAP
        times = {"time": time_text(time), "before": time_text(latest)}
        if step < 0 or returns or (wraps and step > _NIGHT_GAP):
            text = phrase(
                "time runs backwards: {time} comes after {before}; for the next day, add 24 hours",
                **times,
            )
            notes.append(Note(place, text))
            return latest
        if step > DAY / 2:
            text = phrase("{time} is over 12 hours after {before}", **times)
            notes.append(Note(place, text, error=False))
        latest += step
        return latest

    return [
        v._replace(arrival=counted(v.arrival, v.place), departure=counted(v.departure, v.place))
        for v in visits
    ]


def interpolated(visits: Sequence[Visit], distances: Sequence[float] = ()) -> list[Visit]:
    """Gives a passing time to each stop between two that have times: by distance, or evenly."""
    filled = list(visits)
    timed = [at for at, visit in enumerate(visits) if visit.times]
    for first, last in pairwise(timed):
        start, end = visits[first].times[-1], visits[last].times[0]
        marks: Sequence[float] = distances[first : last + 1]
        if not marks or not all(near < far for near, far in pairwise(marks)):
            marks = range(first, last + 1)
        for at in range(first + 1, last):
            share = (marks[at - first] - marks[0]) / (marks[-1] - marks[0])
            time = start + round((end - start) * share)
            filled[at] = visits[at]._replace(arrival=time, departure=time)
    return filled
