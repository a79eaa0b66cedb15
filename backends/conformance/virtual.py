"""An event loop whose time jumps whenever it would wait. Its sockets and terminals are real."""

import asyncio
from collections.abc import Callable
from selectors import SelectorKey, SelectSelector
from typing import Any, TypeVarTuple

from app.railway.clock import Instant

_EPOCH = 1_800_000_000.0
_Ts = TypeVarTuple("_Ts")


class _Selector(SelectSelector):
    """Unlike epoll, `select` makes a pseudo-terminal hand over what has just been written."""

    now = 0.0

    def select(self, timeout: float | None = None) -> list[tuple[SelectorKey, int]]:
        ready = super().select(0 if timeout is not None else None)
        if not ready and timeout:
            self.now += timeout
        return ready


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        self._virtual = _Selector()
        super().__init__(self._virtual)

    def time(self) -> float:
        return self._virtual.now

    def clock(self) -> Instant:
        return Instant(_EPOCH + self.time(), self.time())

    def stand_still(self, seconds: float) -> None:
        """As when the process is stopped, or something slow has the loop."""
        self._virtual.now += seconds

    def run_in_executor(self, executor: Any, func: Callable[[*_Ts], Any], *args: *_Ts) -> Any:
        """At once, since time would race ahead of a thread."""
        done = self.create_future()
        try:
            done.set_result(func(*args))
        except Exception as error:
            done.set_exception(error)
        return done
