"""The faults of one KP that the link can see for itself."""

from app.link import Fault, FaultKind
from app.railway.clock import Instant
from app.railway.project import Station
from backends.trakt.counters import Counters
from backends.trakt.options import TraktOptions
from backends.trakt.ordering import Series
from backends.wire import KpStatus, Module

# Seconds. The gap between the two keeps a clock on the edge from raising a fault every second.
_SKEW_BEGINS = 5.0
_SKEW_ENDS = 3.0


class Health:
    def __init__(self, station: Station, options: TraktOptions, counters: Counters) -> None:
        self._station = station.id
        self._statuses = Series[KpStatus](options, counters)
        self._failed = Module(0)
        self._skewed = False

    def check_modules(self, stream: int, status: KpStatus, now: Instant) -> list[Fault]:
        accepted = self._statuses.accept(stream, status, now, simulated=False)
        if not accepted or status.header != self._statuses.newest:
            return []
        changed, self._failed = self._failed ^ status.failed, status.failed
        return [
            Fault(FaultKind.MODULE_FAILED, self._station, module.label, module in status.failed)
            for module in changed
        ]

    def check_clock(self, kp_time: int, now: Instant) -> list[Fault]:
        skew = kp_time - int(now.wall)
        skewed = abs(skew) > (_SKEW_ENDS if self._skewed else _SKEW_BEGINS)
        if skewed == self._skewed:
            return []
        self._skewed = skewed
        return [Fault(FaultKind.CLOCK_SKEW, self._station, "clock", skewed, f"{skew:+d} s")]
