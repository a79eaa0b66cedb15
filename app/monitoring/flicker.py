"""An early warning: a track circuit that keeps changing for a moment with no train to cause it."""

from app.monitoring.kinds import AlarmKind
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.phrases import N_

BLIPS = 3
WITHIN = 600.0
STEADY_FOR = 120.0

_FLICKERS = N_("The track circuit of {name} flickers.")


class Flicker:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._blips: dict[str, tuple[float, ...]] = {}

    def count(self, circuit: str, now: Instant) -> None:
        blips = self._blips[circuit] = (*self._blips.get(circuit, ()), now.steady)[-BLIPS:]
        if len(blips) == BLIPS and now.steady - blips[0] <= WITHIN:
            self._watch.rise(AlarmKind.FLICKER, circuit, _FLICKERS, now)
        self.resume(circuit, now)

    def resume(self, circuit: str, now: Instant) -> None:
        """Starts the wait for steadiness afresh."""
        watch, kind = self._watch, AlarmKind.FLICKER
        if watch.is_active(kind, circuit):
            until = now.steady + STEADY_FOR
            watch.later((kind, circuit), until, lambda then: watch.clear(kind, circuit, then))
