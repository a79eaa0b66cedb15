"""Day and night shifts by the wall clock: one that takes in a change of the clocks is not 12 h."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple


class Period(NamedTuple):
    """Its end belongs to the next one."""

    start: float
    end: float

    def holds(self, at: float) -> bool:
        return self.start <= at < self.end


def merged(periods: Iterable[Period]) -> list[Period]:
    """In order, with those that touch made one."""
    joined: list[Period] = []
    for period in sorted(period for period in periods if period.start < period.end):
        if joined and period.start <= joined[-1].end:
            joined[-1] = Period(joined[-1].start, max(joined[-1].end, period.end))
        else:
            joined.append(period)
    return joined


class Shift(NamedTuple):
    day: date
    """The date on which it begins."""
    night: bool

    def moved(self, shifts: int) -> "Shift":
        days, night = divmod(self.night + shifts, 2)
        return Shift(self.day + timedelta(days), bool(night))

    def period(self, start_hour: int, zone: tzinfo) -> Period:
        start, end = (
            datetime.combine(shift.day, time(start_hour + 12 * shift.night), zone).timestamp()
            for shift in (self, self.moved(1))
        )
        return Period(start, end)


def shift_at(at: float, start_hour: int, zone: tzinfo) -> Shift:
    shift = Shift(datetime.fromtimestamp(at, zone).date(), night=True)
    while at < shift.period(start_hour, zone).start:
        shift = shift.moved(-1)
    return shift
