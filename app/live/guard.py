"""Stands between the application and one backend, so that its faults cost only its own link."""

import asyncio
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import replace
from functools import partial
from math import inf
from traceback import walk_tb
from typing import Any
from weakref import WeakSet

from app.link import (
    Link,
    LinkError,
    LinkEvent,
    LinkOptions,
    LinkState,
    LinkStatus,
    Order,
    Undelivered,
)
from app.railway.clock import Clock
from app.railway.diagnostics import Diagnostics
from app.railway.packets import Packet
from app.railway.phrases import N_
from app.railway.project import Station

log = logging.getLogger(__name__)

ERRORS = "backend_errors"
DOWN_FOR = 10.0
"""Seconds after its last error for which a link is shown as down."""
PATIENCE = 15.0
"""Seconds that a backend gets to start or to stop."""
_MEANING = N_("Errors in the link's own program. The server's log has the details.")

_Handler = Callable[[asyncio.AbstractEventLoop, dict[str, Any]], object]
# Whatever a backend schedules inherits this, and so can be traced back to it.
_running: ContextVar["Guard | None"] = ContextVar("backend", default=None)
_guards: WeakSet["Guard"] = WeakSet()


class Crashed(LinkError):
    """A backend could not start for a fault in itself, and not in its surroundings."""


class Guard:
    """Has the methods of the `Link` inside it. Only `start` raises, and only `LinkError`."""

    def __init__(
        self,
        name: str,
        backend: type[Link[Any]],
        options: LinkOptions,
        stations: Sequence[Station],
        report: Callable[[LinkEvent], None],
        clock: Clock,
        may_transmit: Callable[[], bool] = lambda: True,
    ) -> None:
        self.options = options
        self.decoder_type = backend.decoder_type
        self._name = name
        self._stations = {None, *(station.id for station in stations)}
        self._hear = report
        self._ours = copy_context()
        """What the application schedules as it hears the backend is no doing of the backend's."""
        self._clock = clock
        self._errors = 0
        self._failed_at = self._logged_at = -inf
        self._crashed = False
        self._link: Link[Any] | None = None
        with self._guarded():
            self._link = backend(options, stations, self._report, clock)
            self._link.may_transmit = may_transmit
        _guards.add(self)

    async def start(self) -> None:
        _watch(asyncio.get_running_loop())
        refusal, self._crashed = None, True
        with self._guarded():
            try:
                if self._link:
                    async with asyncio.timeout(PATIENCE):
                        await self._link.start()
                    self._crashed = False
            except LinkError as error:
                refusal = error
        if refusal:
            raise refusal
        if self._crashed:
            await self.stop()
            raise Crashed(f"The backend of link {self._name} failed as it started: see the log.")

    async def stop(self) -> None:
        with self._guarded():
            if self._link:
                async with asyncio.timeout(PATIENCE):
                    await self._link.stop()

    def send(self, order: Order) -> None:
        """An order on which the backend raises may have left, so nothing is said of it."""
        if self._link is None or self._crashed:
            self._hear(Undelivered(order.station, order.ticket, "the link is not open"))
            return
        with self._guarded():
            self._link.send(order)

    def status(self) -> LinkStatus:
        status = LinkStatus(LinkState.DOWN, None, {})
        with self._guarded():
            if self._link:
                own = self._link.status()
                status = LinkStatus(LinkState(own.state), own.active, dict(own.counters))
        if self._errors:
            status = replace(status, counters={**status.counters, ERRORS: self._errors})
            if self._crashed or self._clock().steady - self._failed_at < DOWN_FOR:
                status = replace(status, state=LinkState.DOWN, active=None)
        return status

    def unlock(self, station: str) -> bool:
        with self._guarded():
            if self._link:
                return self._link.unlock(station)
        return False

    def diagnostics(self) -> Diagnostics:
        with self._guarded():
            if self._link:
                own = self._link.diagnostics()
                return replace(own, meanings={**own.meanings, ERRORS: _MEANING})
        return Diagnostics(meanings={ERRORS: _MEANING})

    @property
    def tap(self) -> Callable[[Packet], None] | None:
        return self._link.tap if self._link else None

    @tap.setter
    def tap(self, tap: Callable[[Packet], None] | None) -> None:
        if self._link:
            self._link.tap = tap

    def owns(self, thing: object) -> bool:
        return thing is not None and thing is self._link

    def fail(self, error: BaseException) -> None:
        self._errors += 1
        self._failed_at = self._clock().steady
        # One that fails on every packet must not fill the disk.
        if self._failed_at - self._logged_at >= DOWN_FOR:
            self._logged_at = self._failed_at
            log.error("The backend of link %s failed.", self._name, exc_info=error)

    def _report(self, event: LinkEvent) -> None:
        try:
            if (station := getattr(event, "station", None)) not in self._stations:
                raise ValueError(f"Station {station} is not on this link")
            self._ours.copy().run(self._hear, event)
        except Exception as error:
            self.fail(error)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        token = _running.set(self)
        try:
            yield
        except Exception as error:
            self.fail(error)
        finally:
            _running.reset(token)


def _watch(loop: asyncio.AbstractEventLoop) -> None:
    handler = loop.get_exception_handler()
    if getattr(handler, "func", None) is not _blame:
        loop.set_exception_handler(partial(_blame, handler))


def _blame(
    otherwise: _Handler | None, loop: asyncio.AbstractEventLoop, context: dict[str, Any]
) -> None:
    error = context.get("exception")
    if error and (guard := _culprit(context, error)):
        guard.fail(error)
    elif otherwise:
        otherwise(loop, context)
    else:
        loop.default_exception_handler(context)


def _culprit(context: dict[str, Any], error: BaseException) -> Guard | None:
    for frame, _ in walk_tb(error.__traceback__):
        for guard in _guards:
            if guard.owns(frame.f_locals.get("self")):
                return guard
    if "future" in context:
        return None  # A dead task is found by the collector, in anybody's context.
    # Python 3.11's own loop has left the callback's context by now; uvloop has not.
    scheduled = getattr(context.get("handle"), "_context", None)
    return scheduled.get(_running) if scheduled else _running.get()
