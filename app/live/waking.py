"""Notices that this process has stood still."""

from math import inf

from app.control.flights import SEND_WITHIN
from app.railway.clock import Instant

_WAKING = 1.0


class Waking:
    def __init__(self) -> None:
        self._awake_at, self._woke_at = inf, -inf

    def tick(self, now: Instant) -> None:
        if now.steady - self._awake_at > SEND_WITHIN:
            self._woke_at = now.steady
        self._awake_at = now.steady

    def is_recent(self, now: Instant) -> bool:
        return now.steady - self._awake_at > SEND_WITHIN or now.steady - self._woke_at < _WAKING
