"""Weighs what an unidentified train has done against the runs that it might be."""

from collections.abc import Sequence
from datetime import date

from app.traffic.identity import Fit, Sighting
from app.traffic.trains import EventKind

EARLIEST = -120.0
"""Seconds. A train that is earlier than this is never given a number without asking."""
ON_TIME, LATE = 180.0, 600.0
LEAD = 2
"""Points by which a run must beat every other, and an extra train, which has none."""


class Evidence:
    def __init__(self, watched_since: float) -> None:
        self._watched_since = watched_since
        self._points: dict[tuple[str, date], int] = {}
        self.fits: list[Fit] = []
        """Of the last sighting, best first."""

    def add(self, seen: Sighting, fits: Sequence[Fit]) -> None:
        points = {}
        for fit in fits:
            key = fit.run.number, fit.run.day
            points[key] = self._points.get(key, _for_time(fit.late)) + _for_conduct(seen, fit)
        self._points = points
        self.fits = sorted(fits, key=lambda fit: (-self._score(fit), abs(fit.late)))

    def certain(self) -> Fit | None:
        if not self.fits:
            return None
        best, *others = self.fits
        # A run that was due before the watch began may have come and gone unseen.
        missing = best.due >= self._watched_since
        timely = best.late >= EARLIEST and (best.late <= ON_TIME or missing)
        rival = max([0, *map(self._score, others)])
        return best if timely and self._score(best) >= rival + LEAD else None

    def _score(self, fit: Fit) -> int:
        return self._points[fit.run.number, fit.run.day]


def _for_time(late: float) -> int:
    return 0 if late < EARLIEST else 3 if late <= ON_TIME else 2 if late <= LATE else 1


def _for_conduct(seen: Sighting, fit: Fit) -> int:
    """Any train may be held or put on another track, but few miss a stop or leave before time."""
    if seen.kind is None:
        return 0
    stopped, booked = seen.kind is not EventKind.PASS, fit.stop.arrival != fit.stop.departure
    if (booked and not stopped) or (seen.leaving and fit.late < EARLIEST):
        return -2
    as_booked = stopped == booked and fit.stop.track in ("", seen.track)
    return int(as_booked and seen.leaving)
