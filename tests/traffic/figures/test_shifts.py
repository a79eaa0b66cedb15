from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from app.traffic.figures.shifts import Period, Shift, merged, shift_at

BERLIN = ZoneInfo("Europe/Berlin")


@pytest.mark.parametrize(
    ("day", "hours"), [(date(2026, 3, 28), 11), (date(2026, 6, 1), 12), (date(2026, 10, 24), 13)]
)
def test_a_night_shift_goes_by_the_wall_clock(day, hours):
    start, end = Shift(day, night=True).period(8, BERLIN)
    assert (end - start, datetime.fromtimestamp(end, BERLIN).hour) == (hours * 3600, 8)


@pytest.mark.parametrize("hour", [0, 2, 8, 11])
@pytest.mark.parametrize("month, day", [(3, 28), (10, 24)])
def test_every_moment_is_in_one_shift_even_if_its_hour_is_skipped_or_repeated(hour, month, day):
    midnight = datetime(2026, month, day, tzinfo=BERLIN).timestamp()
    for at in range(int(midnight), int(midnight) + 3 * 86_400, 1800):
        shift = shift_at(at, hour, BERLIN)
        holding = [shift.moved(n).period(hour, BERLIN).holds(at) for n in (-1, 0, 1)]
        assert holding == [False, True, False]


def test_periods_that_touch_are_merged():
    periods = [(5, 6), (0, 3), (1, 2), (3, 4), (9, 8)]
    assert merged(Period(*ends) for ends in periods) == [(0, 4), (5, 6)]
