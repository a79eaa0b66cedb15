"""Time as a value, so that logic runs alike live, in replay and in virtual time."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Instant(NamedTuple):
    wall: float
    """Unix seconds, for stamps. It may step either way."""
    steady: float
    """Seconds that never step, for every timeout."""

    def after(self, seconds: float) -> "Instant":
        return Instant(self.wall + seconds, self.steady + seconds)


Clock = Callable[[], Instant]


def system_clock() -> Instant:
    return Instant(time.time(), time.monotonic())
