from zoneinfo import ZoneInfo

import pytest

from app.live.frames import timestamp


@pytest.mark.parametrize(
    ("at", "text"),
    [
        (1792889999.0, "2026-10-25T02:59:59.000+02:00"),
        (1792889999.0074, "2026-10-25T02:59:59.007+02:00"),
        (1792889999.9996, "2026-10-25T02:00:00.000+01:00"),
        (-0.25, "1970-01-01T00:59:59.750+01:00"),
    ],
)
def test_a_timestamp_rounds_to_the_millisecond_across_a_change_of_the_clocks(at, text):
    assert timestamp(at, ZoneInfo("Europe/Berlin")) == text
