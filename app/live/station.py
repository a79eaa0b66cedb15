"""One station as last heard, and for how long that may be believed."""

import math

from app.link import Reading
from app.railway.clock import Instant
from app.railway.impulses import Impulses, Inputs
from app.railway.model import StationModel
from app.railway.picture import Change, Picture


class LiveStation:
    def __init__(self, model: StationModel, stale_after: float) -> None:
        self.id = model.id
        self.picture = Picture(model)
        self.simulated = False
        self.heard = math.inf
        """The steady time of the last reading that has been dealt with, once there is one."""
        self._stale_after = stale_after
        self._stale_at = -math.inf
        self._inputs = Inputs()
        self._impulses = Impulses()

    def read(self, reading: Reading, now: Instant) -> Change | None:
        self._stale_at = reading.heard + self._stale_after
        if now.steady >= self._stale_at:
            return self.picture.apply(None)
        if reading.inputs != self._inputs:
            table = self.picture.model.table
            self._impulses = table.advance(self._impulses, self._inputs, reading.inputs)
            self._inputs = reading.inputs
        change = self.picture.apply(self._impulses)
        if reading.simulated != self.simulated:
            self.simulated = reading.simulated
            return (change or Change([], [], {}))._replace(whole=True)
        return change

    def silent_since(self, now: Instant) -> float:
        """The pause between a link's ordinary repeats is no silence, however seldom they come."""
        return self.heard if now.steady - self.heard > self._stale_after / 3 else now.steady

    def is_overdue(self, now: Instant) -> bool:
        return now.steady >= self._stale_at

    def expire(self, now: Instant) -> Change | None:
        return self.picture.apply(None) if self.is_overdue(now) else None
