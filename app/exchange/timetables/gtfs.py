"""The trains of a GTFS feed that call at the project's stations."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.exchange.days import days_text
from app.exchange.problems import quote
from app.exchange.spreadsheets.notes import GridError, Note, refusal
from app.exchange.timetable import MAX_SERVICES, read_time, time_text
from app.exchange.timetables.feed import MAX_KEPT, Feed
from app.exchange.timetables.feed_calls import read_calls
from app.exchange.timetables.feed_days import by_our_clock, read_calendars, read_zone, seasons
from app.exchange.timetables.stops import Stops
from app.exchange.timetables.trains import Reading, Train, Visit
from app.railway.phrases import N_, phrase

_PERIOD = "start_time end_time headway_secs"
_RAILWAY = {1, 2, *range(100, 118), *range(400, 405)}
"""Values of route_type: metro and rail, in the plain and the extended list."""


class _Trip(NamedTuple):
    line: int
    service: str
    number: str


def read_feed(feed: Feed, zone: ZoneInfo, stops: Stops, notes: list[Note]) -> Reading:
    theirs = read_zone(feed)
    trips, others = _trips(feed)
    calls = read_calls(feed, trips, others, stops, notes)
    calendars = read_calendars(feed, {trips[key].service for key in calls})
    year, starts = seasons(calendars.values(), theirs, zone), _starts(feed, calls)
    trains: list[Train] = []
    rows = 0
    for key, visits in calls.items():
        line, service, name = trips[key]
        place = feed.place("trips.txt", line)
        if service not in calendars:
            notes.append(Note(place, phrase("no calendar has the service {id}", id=quote(service))))
            continue
        for number, offset in _runs(name, visits, starts.get(key, [])):
            ours = [visit.later(offset) for visit in visits if visit.station]
            start = min((time for visit in ours for time in visit.times), default=0)
            for days, shift in by_our_clock(calendars[service], start, year):
                own = {"days": days_text(days), "from_noon": "1"}
                trains.append(Train(place, number, [visit.later(shift) for visit in ours], own))
                rows += len(ours)
            if len(trains) > MAX_SERVICES or rows > MAX_KEPT:
                raise refusal(place, phrase("the feed has too many trains for one timetable"))
    if any(season.shift for season in year):
        text = phrase(
            "times are moved from the feed's zone {theirs} to the project's, {ours}",
            theirs=theirs.key,
            ours=zone.key,
        )
        notes.append(Note(feed.place("agency.txt"), text, error=False))
    left_out = {
        N_("Trips of buses and other modes"): len(others),
        N_("Trains that call at none of our stations"): len(trips) - len(calls),
        N_("Stops off our section"): sum(not match.station for match in stops.matches.values()),
    }
    return Reading(N_("a GTFS feed"), trains, {what: str(n) for what, n in left_out.items() if n})


def _trips(feed: Feed) -> tuple[dict[str, _Trip], set[str]]:
    """Those on rails, and the ids of the others."""
    on_rails = {}
    for line, (route, kind) in feed.rows("routes.txt", "route_id route_type"):
        if not re.fullmatch("[0-9]{1,4}", kind):
            raise feed.misfit("routes.txt", line, "route_type", kind)
        on_rails[route] = int(kind) in _RAILWAY
    trips: dict[str, _Trip] = {}
    others = set()
    rows = feed.rows("trips.txt", "trip_id route_id service_id", "trip_short_name")
    for line, (key, route, service, name) in rows:
        if route not in on_rails:
            raise GridError([feed.unlisted("trips.txt", line, route, "routes.txt")])
        if key in trips:
            raise feed.misfit("trips.txt", line, "trip_id", key)
        if on_rails[route]:
            trips[key] = _Trip(line, service, re.sub(r"[^\w ./-]+", "-", name or key))
        else:
            others.add(key)
    return trips, others


def _starts(feed: Feed, trips: Container[str]) -> dict[str, list[range]]:
    starts = defaultdict(list)
    if feed.has(name := "frequencies.txt"):
        for line, (trip, *cells) in feed.rows(name, f"trip_id {_PERIOD}"):
            if trip in trips:
                try:
                    times = range(read_time(cells[0]) or 0, read_time(cells[1]) or 0, int(cells[2]))
                except ValueError:
                    times = range(0)
                if not times or times.step < 0 or not cells[0]:
                    raise feed.misfit(name, line, _PERIOD, " ".join(cells))
                starts[trip].append(times)
    return starts


def _runs(name: str, visits: list[Visit], starts: list[range]) -> Iterator[tuple[str, int]]:
    """A trip that repeats is only a pattern; each run is named after the time it sets out."""
    if not starts:
        yield name[-40:].lstrip(" ./-"), 0
    origin = next((visit.times[-1] for visit in visits if visit.times), 0)
    for times in starts:
        for start in times:
            number = f"{name}-{time_text(start).replace(':', '')}"
            yield number[-40:].lstrip(" ./-"), start - origin
