"""One station's time: its running timers, and whether anything has happened."""

from collections.abc import Callable, Hashable

SCAN = 0.25
"""Seconds between the field's steps. A power of two, so that sums of it are exact."""


class Agenda:
    def __init__(self) -> None:
        self.now = 0.0
        self.stirred = True
        """Something changed since the station last settled. A quiet station costs nothing."""
        self._timers: dict[Hashable, tuple[float, Callable[[], object] | None]] = {}

    def start(
        self, key: Hashable, seconds: float, then: Callable[[], object] | None = None
    ) -> None:
        """Replaces any timer with this key."""
        self._timers[key] = self.now + seconds, then
        self.stirred = True

    def stop(self, key: Hashable) -> bool:
        """Whether it was running."""
        self.stirred = True
        return self._timers.pop(key, None) is not None

    def running(self, key: Hashable) -> bool:
        return key in self._timers

    def advance(self, now: float) -> None:
        self.now = now
        if not self._timers:
            return
        for key, timer in list(self._timers.items()):
            due, then = timer
            if due <= now and self._timers.get(key) is timer:
                self.stop(key)
                if then:
                    then()
