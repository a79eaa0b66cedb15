"""Holds a server's screens against the datagrams that reached it.

A fresh picture must be a report that arrived within `stale_after`, was not overdue when it did, and
is no older than the one shown before. docs/threats.md lists when the protocol leaves no way to
tell. Those cases are excused here by name, and counted whenever a screen needs the excuse.
"""

from collections import deque
from math import inf
from typing import NamedTuple

from tests.soak.truth import Report, require

LIVE = "only what has just arrived is shown as live"
IN_TIME = "nothing overdue is shown"
FORWARD = "a screen never goes back"
BLANK = "a stale station shows nothing"
POINTS = "a point is drawn as its impulses say"

SLACK = 4.0
"""Seconds beyond `stale_after` that a report may travel: two tolerances of two seconds."""
SETTLED = 6
"""So many reports in a row give a server its bearings."""


class Arrival(NamedTuple):
    at: float
    report: Report
    overdue: bool
    excuse: str


class Hearing:
    """What one server has been given of one station."""

    def __init__(self):
        self.arrivals = deque()
        self.shown = -inf
        self.copies, self.taken = set(), set()
        self.first, self.newest, self.epoch = inf, -inf, 0
        self.in_order = self.on_time = 0
        """Reports since the last upset; those of them that were prompt, by clocks that agreed."""
        self.upset = "the server had just started"
        self.only_old_since = inf

    def unsettle(self, why):
        self.in_order, self.on_time, self.first, self.upset = 0, 0, inf, why


class ScreenOracle:
    def __init__(self, world):
        self._world, self._stale_after = world, world.options.stale_after
        self._hearings = {station: Hearing() for station in world.model.stations}

    def deliver(self, report, gateway):
        hearing, now = self._hearings[report.station], self._world.steady
        travelled = now - report.sent
        overdue = travelled > self._stale_after + SLACK
        news = report.serial > hearing.newest and not overdue
        if report.forged and not overdue:
            hearing.unsettle("a forgery was well formed")
        elif report.epoch != hearing.epoch:
            hearing.epoch = max(hearing.epoch, report.epoch)
            hearing.unsettle("the KP had restarted or its clock had stepped")
        elif news and travelled > self._stale_after + 1:
            # So near the limit, it may be shown, or be refused and begin a run.
            hearing.newest = report.serial
            hearing.only_old_since = min(hearing.only_old_since, now)
        elif news:
            hearing.newest, hearing.only_old_since = report.serial, inf
            hearing.in_order += 1
            hearing.on_time = hearing.on_time + (travelled < 1) if self._world.clocks_agree else 0
            hearing.first = min(hearing.first, report.serial)
            if hearing.in_order > SETTLED:
                hearing.taken.add(report.serial)
        elif report.serial not in hearing.taken and (overdue or report.serial < hearing.first):
            hearing.only_old_since = min(hearing.only_old_since, now)
            if now - hearing.only_old_since >= self._stale_after / 3:
                hearing.unsettle("a run of old reports came, and no news")
        excuse = hearing.upset if hearing.in_order < SETTLED else ""
        if overdue and report.serial > hearing.newest and hearing.on_time < SETTLED:
            excuse = excuse or "the clocks had not agreed"
        if excuse or (report.serial, gateway) not in hearing.copies:
            hearing.copies.add((report.serial, gateway))
            hearing.arrivals.append(Arrival(now, report, overdue, excuse))

    def recent(self, station):
        arrivals = self._hearings[station].arrivals
        while arrivals and self._world.steady - arrivals[0].at >= self._stale_after:
            arrivals.popleft()
        return arrivals

    def check(self, station, screen):
        """Returns the excuse, if it took one."""
        if screen.on is None:
            return ""
        hearing = self._hearings[station]
        alike = [a for a in self.recent(station) if _fits(a.report.on, screen)]
        require(alike, LIVE, station)
        timely = [a.report.serial for a in alike if not a.overdue and not a.report.forged]
        onward = [serial for serial in timely if serial >= hearing.shown]
        excused = [a for a in alike if a.excuse]
        require(timely or excused, IN_TIME, station)
        require(onward or excused, FORWARD, station)
        # Equal pictures cannot be told apart, so the oldest that would do is taken to be shown.
        hearing.shown = min(
            onward + [-inf if a.report.forged else a.report.serial for a in excused]
        )
        return "" if onward else excused[0].excuse

    def check_frame(self, station, screen):
        if excuse := self.check(station, screen):
            self._world.totals["old or false pictures shown, because", excuse] += 1
        for key, drawn in screen.objects.items():
            if screen.on is None:
                require(drawn["state"] == "unknown", BLANK, station, key)
            elif key.startswith("point:") and drawn["state"] in ("plus", "minus"):
                detected = f"{key[6:]}.{'пк' if drawn['state'] == 'plus' else 'мк'}"
                require(detected in screen.on, POINTS, station, key)


def _fits(on, screen):
    return (on - screen.unknown if screen.unknown else on) == screen.on
