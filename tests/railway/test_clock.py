import sys
import time

import pytest

from app.railway.clock import system_clock


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has this clock")
def test_the_time_that_the_machine_slept_counts_towards_every_timeout(monkeypatch):
    before, read = system_clock(), time.clock_gettime
    slept = {time.CLOCK_BOOTTIME: 3600}
    monkeypatch.setattr(time, "clock_gettime", lambda clock: read(clock) + slept.get(clock, 0))
    assert system_clock().steady - before.steady >= 3600
