"""Whether the database answers, so that callers need not each wait to find that it does not."""

import threading
from collections.abc import Callable

_PROBE_EVERY = 0.3


class Breaker:
    def __init__(self, answers: Callable[[], bool]) -> None:
        self.reachable = True
        self._answers = answers
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def trip(self) -> None:
        with self._lock:
            if self.reachable and not self._closed.is_set():
                self.reachable = False
                threading.Thread(target=self._probe, name="database probe", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def _probe(self) -> None:
        while not self._answers():
            if self._closed.wait(_PROBE_EVERY):
                return
        self.reachable = True
