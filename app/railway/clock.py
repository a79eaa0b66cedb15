"""Time as a value, so that logic runs alike live, in replay and in virtual time."""

import sys
import time
from collections.abc import Callable
from typing import NamedTuple

from app.railway.tuples import quick


class Instant(NamedTuple):
    wall: float
    """Unix seconds, for stamps. It may step either way."""
    steady: float
    """Seconds that never step, and go on while the machine sleeps: for every timeout."""

    def after(self, seconds: float) -> "Instant":
        return Instant(self.wall + seconds, self.steady + seconds)


Clock = Callable[[], Instant]


def system_clock() -> Instant:
    # Only on Windows does `time.monotonic` count a sleep, after which all that was heard is old.
    if sys.platform == "win32":
        steady = time.monotonic()
    elif sys.platform == "linux":
        steady = time.clock_gettime(time.CLOCK_BOOTTIME)
    else:
        steady = time.clock_gettime(time.CLOCK_MONOTONIC)
    return quick(Instant, (time.time(), steady))
