"""A GTFS feed's calendars, and its agency's clock against the project's."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.exchange.days import share_a_day
from app.exchange.spreadsheets.notes import refusal
from app.exchange.timetables.feed import Feed
from app.railway.phrases import phrase
from app.railway.timetable import DAY, Calendar

_WEEK = "monday tuesday wednesday thursday friday saturday sunday"
_EARLIEST, _LATEST = date(1970, 1, 2), date(2100, 1, 1)


class Season(NamedTuple):
    """Days on which the two clocks keep the same distance."""

    first: date
    last: date
    shift: int
    """Seconds to add to the agency's times."""


def read_calendars(feed: Feed, wanted: set[str]) -> dict[str, Calendar]:
    calendars = {}
    if feed.has(name := "calendar.txt"):
        for line, cells in feed.rows(name, f"service_id start_date end_date {_WEEK}"):
            service, start, end, *week = cells
            if service not in wanted:
                continue
            if odd := [flag for flag in week if flag not in ("0", "1")]:
                raise feed.misfit(name, line, _WEEK.split()[week.index(odd[0])], odd[0])
            first, last = (_date(feed, name, line, text) for text in (start, end))
            if service in calendars:
                raise feed.misfit(name, line, "service_id", service)
            if first > last:
                raise feed.misfit(name, line, "end_date", end)
            weekdays = frozenset(day for day, flag in enumerate(week) if flag == "1")
            calendars[service] = Calendar(weekdays, first, last)
    changes: dict[str, dict[str, set[date]]] = defaultdict(lambda: {"1": set(), "2": set()})
    if feed.has(name := "calendar_dates.txt"):
        for line, (service, day, kind) in feed.rows(name, "service_id date exception_type"):
            if service in wanted:
                if kind not in changes[service]:
                    raise feed.misfit(name, line, "exception_type", kind)
                changes[service][kind].add(_date(feed, name, line, day))
    for service, days in changes.items():
        usual = calendars.get(service, Calendar(frozenset()))
        calendars[service] = replace(usual, also=frozenset(days["1"]), never=frozenset(days["2"]))
    return calendars


def read_zone(feed: Feed) -> ZoneInfo:
    zones = {zone: line for line, (zone,) in feed.rows("agency.txt", "agency_timezone")}
    if len(zones) != 1:
        raise refusal(feed.place("agency.txt"), phrase("the agencies must share one time zone"))
    zone, line = zones.popitem()
    try:
        return ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise feed.misfit("agency.txt", line, "agency_timezone", zone) from None


def seasons(calendars: Iterable[Calendar], theirs: ZoneInfo, ours: ZoneInfo) -> list[Season]:
    def shift(day: date) -> int:
        noons = (datetime.combine(day, time(12), zone).timestamp() for zone in (theirs, ours))
        return round(next(noons) - next(noons))

    ends = [day for c in calendars for day in (*c.also, *((c.first, c.last) if c.weekdays else ()))]
    first, last = min(ends, default=_EARLIEST), max(ends, default=_EARLIEST)
    span = (first + timedelta(offset) for offset in range((last - first).days + 1))
    runs = ((seconds, list(days)) for seconds, days in groupby(span, shift))
    return [Season(days[0], days[-1], seconds) for seconds, days in runs]


def by_our_clock(
    days: Calendar, start: int, year: Iterable[Season]
) -> Iterator[tuple[Calendar, int]]:
    """A train's days in each season, with the seconds to add to its times from `start` on."""
    for first, last, shift in year:
        also, never = (
            frozenset(day for day in listed if first <= day <= last)
            for listed in (days.also, days.never)
        )
        period = max(first, days.first), min(last, days.last)
        if days.weekdays and period[0] <= period[1]:
            part = Calendar(days.weekdays, *period, also, never)
        else:
            part = Calendar(frozenset(), also=also)
        if share_a_day(part, part):
            # What would leave before midnight belongs to the day before.
            back = max(0, -((start + shift) // DAY))
            yield _earlier(part, back), shift + back * DAY


def _earlier(days: Calendar, count: int) -> Calendar:
    step = timedelta(count)
    also, never = (frozenset(day - step for day in listed) for listed in (days.also, days.never))
    if not days.weekdays:
        return replace(days, also=also)
    weekdays = frozenset((day - count) % 7 for day in days.weekdays)
    return Calendar(weekdays, days.first - step, days.last - step, also, never)


def _date(feed: Feed, name: str, line: int, text: str) -> date:
    """A feed says "for ever" with a far date, which is brought within reach."""
    if re.fullmatch(r"\d{8}|\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return min(max(date.fromisoformat(text), _EARLIEST), _LATEST)
    raise feed.misfit(name, line, "date", text)
