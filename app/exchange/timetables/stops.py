"""Which of the project's stations a file's stop is, and which section its track."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from app.exchange.problems import quote
from app.exchange.spreadsheets.notes import Note, Place
from app.railway.phrases import N_, phrase
from app.railway.project import Station
from app.railway.vocabulary import fold

BY_HAND, BY_ID, BY_NAME, BY_LABEL = N_("as chosen"), N_("by id"), N_("by name"), N_("by the plan")

_KIND = re.compile(
    r"^(?:(?:[сc][тt]|о\.? ?п|рзд|пл)(?:\.|\s)|(?:станция|разъезд|платформа)\s)"
    r"|\s(?:ст\.?|станция|station)$"
)
_TRACK_WORD = re.compile(r"путь|track|platform|№|-?й\b|\s", re.IGNORECASE)
_ROMAN = dict(zip(("I", "II", "III", "IV", "V", "VI"), "123456", strict=True))


class Match(NamedTuple):
    stop: str
    name: str
    station: str
    """Empty if it is left out, or unknown."""
    how: str
    """Empty if it is unknown."""


def plain_name(name: str) -> str:
    """Without case, ё, look-alike letters, punctuation and a word such as «ст.»."""
    bare = _KIND.sub("", " ".join(name.casefold().split())).replace("ё", "е").replace("ë", "е")
    return "".join(filter(str.isalnum, fold(bare)))


class Stops:
    """Remembers each stop that it is asked about. In `chosen`, no station leaves a stop out."""

    def __init__(self, stations: Sequence[Station], chosen: Mapping[str, str]) -> None:
        self.matches: dict[str, Match] = {}
        self._chosen = chosen
        self._loosely = {plain_name(stop): stop for stop in chosen}
        self._used: set[str] = set()
        self._ids = {s.esr: s.id for s in stations if s.esr} | {s.id: s.id for s in stations}
        self._names: dict[str, set[str]] = defaultdict(set)
        for station in stations:
            for name in (station.id, station.name):
                self._names[plain_name(name)].add(station.id)

    def find(
        self, stop: str, name: str = "", aliases: Sequence[str] = (), drawn: Collection[str] = ()
    ) -> Match:
        """`aliases` are its other ids, and `drawn` the stations whose plans show it."""
        if stop not in self.matches:
            found = next(self._guesses([stop, *aliases], name or stop, drawn), ("", ""))
            self.matches[stop] = Match(stop, name, *found)
        return self.matches[stop]

    def knows(self, name: str) -> bool:
        return bool(self._station(name))

    def is_chosen(self, stop: str) -> bool:
        return stop in self._chosen

    def require(self, match: Match, place: Place, notes: list[Note]) -> str:
        if not match.how:
            text = phrase(
                "no single station answers to {stop}; choose one (--map STOP=STATION)",
                stop=quote(match.stop),
            )
            notes.append(Note(place, text))
        return match.station

    def faults(self, place: Place) -> Iterator[Note]:
        for stop, station in self._chosen.items():
            if station and not self._station(station):
                yield Note(place, phrase("the project has no station {name}", name=quote(station)))
            elif stop not in self._used:
                text = phrase("no train calls at the mapped stop {stop}", stop=quote(stop))
                yield Note(place, text, error=False)

    def _guesses(
        self, ids: Sequence[str], name: str, drawn: Collection[str]
    ) -> Iterator[tuple[str, str]]:
        for key in (*ids, self._loosely.get(plain_name(name))):
            if key is not None and key in self._chosen:
                self._used.add(key)
                yield self._station(self._chosen[key]), BY_HAND
        yield from ((self._ids[key], BY_ID) for key in ids if key in self._ids)
        if station := self._station(name):
            yield station, BY_NAME
        if len(drawn) == 1:
            yield next(iter(drawn)), BY_LABEL

    def _station(self, name: str) -> str:
        named = self._names.get(plain_name(name), set()) if plain_name(name) else set()
        return self._ids.get(name) or (next(iter(named)) if len(named) == 1 else "")


def section_for(tracks: Sequence[str], sections: Collection[str]) -> str:
    """`2`, `II` and `путь 2` are all `2П`. Empty unless one section fits."""
    for track in tracks:
        if track in sections:
            return track
        fitting = [name for name in sections if _track_key(name) == _track_key(track)]
        if len(fitting) == 1:
            return fitting[0]
    return ""


def _track_key(name: str) -> str:
    bare = _TRACK_WORD.sub("", name).upper().removesuffix("П").removesuffix(".0")
    return fold(_ROMAN.get(bare, bare)).lstrip("0")
