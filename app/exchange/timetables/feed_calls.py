"""The calls of those trips of a GTFS feed that touch the project's stations."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from app.exchange.problems import quote
from app.exchange.spreadsheets.notes import GridError, Note
from app.exchange.timetable import read_time
from app.exchange.timetables.feed import MAX_KEPT, Feed
from app.exchange.timetables.stops import BY_HAND, Stops
from app.exchange.timetables.trains import Visit, interpolated
from app.railway.phrases import phrase, text_of

_FILE = "stop_times.txt"
_MOST_STRAYS = 20


class _Stop(NamedTuple):
    name: str
    code: str
    parent: str
    platform: str


class _Call(NamedTuple):
    sequence: int
    distance: float
    visit: Visit


def read_calls(
    feed: Feed, trips: Container[str], others: Container[str], stops: Stops, notes: list[Note]
) -> dict[str, list[Visit]]:
    """The file is read twice, so that only our own trains are ever held in memory."""
    rows = feed.rows("stops.txt", "stop_id", "stop_name stop_code parent_station platform_code")
    listed = {key: _Stop(*rest) for _, (key, *rest) in rows}
    stations: dict[str, str] = {}
    ours = set()
    for line, (trip, stop) in feed.rows(_FILE, "trip_id stop_id"):
        if trip in trips:
            if stop not in stations:
                if stop not in listed:
                    raise GridError([feed.unlisted(_FILE, line, stop, "stops.txt")])
                stations[stop] = _station(stop, listed, stops)
            if stations[stop]:
                ours.add(trip)
        elif trip not in others and len(notes) < _MOST_STRAYS:
            notes.append(feed.unlisted(_FILE, line, trip, "trips.txt")._replace(error=False))
    notes += _namesakes(feed, stops)
    calls: dict[str, list[_Call]] = defaultdict(list)
    needed = "trip_id stop_id stop_sequence arrival_time departure_time"
    own = (row for row in feed.rows(_FILE, needed, "shape_dist_traveled") if row[1][0] in ours)
    for count, (line, (trip, stop, sequence, arrives, departs, distance)) in enumerate(own):
        if count == MAX_KEPT:
            raise feed.too_long(_FILE)
        if not sequence.isdecimal() or len(sequence) > 18:
            raise feed.misfit(_FILE, line, "stop_sequence", sequence)
        place, tracks = feed.place(_FILE, line), tuple(filter(None, [listed[stop].platform]))
        try:
            visit = Visit(place, stations[stop], read_time(arrives), read_time(departs), tracks)
        except ValueError as error:
            notes.append(Note(place, text_of(error)))
        else:
            calls[trip].append(_Call(int(sequence), _distance(distance), visit))
    return {trip: _in_order(each, notes) for trip, each in calls.items()}


def _station(key: str, listed: dict[str, _Stop], stops: Stops) -> str:
    """A platform goes with its parent station, unless it was mapped by itself."""
    ids = [key, listed[key].code]
    if listed[key].parent in listed and not stops.is_chosen(key):
        key = listed[key].parent
        ids.insert(0, listed[key].code)
    return stops.find(key, listed[key].name, list(filter(None, ids))).station


def _namesakes(feed: Feed, stops: Stops) -> Iterator[Note]:
    """A country has many stops of one name, and only the user knows which is ours."""
    taken = defaultdict(list)
    for match in stops.matches.values():
        if match.station and match.how != BY_HAND:
            taken[match.station].append(quote(match.stop))
    for station, keys in taken.items():
        if len(keys) > 1:
            text = phrase(
                "the stops {stops} are all taken for {station}; leave out any that is elsewhere",
                stops=", ".join(keys[:10]),
                station=station,
            )
            yield Note(feed.place("stops.txt"), text, error=False)


def _in_order(calls: list[_Call], notes: list[Note]) -> list[Visit]:
    calls.sort(key=lambda call: call.sequence)
    for before, call in pairwise(calls):
        if before.sequence == call.sequence:
            notes.append(Note(call.visit.place, phrase("the trip has this stop_sequence twice")))
    visits = interpolated([call.visit for call in calls], [call.distance for call in calls])
    # GTFS gives both times even where a train starts or ends.
    if len(visits) > 1 and (first := visits[0]).arrival == first.departure:
        visits[0] = first._replace(arrival=None)
    if len(visits) > 1 and (last := visits[-1]).arrival == last.departure:
        visits[-1] = last._replace(departure=None)
    return visits


def _distance(text: str) -> float:
    try:
        return value if math.isfinite(value := float(text)) else math.nan
    except ValueError:
        return math.nan
