"""A connection to NATS that is made anew whenever it fails, and keeps nothing meanwhile."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Sequence
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from nats.aio.client import Client

log = logging.getLogger(__name__)

PATIENCE = 4
"""Seconds that NATS gets for any answer. Freshness does not wait for this."""
_RETRY_AFTER = 0.5


class Bus:
    def __init__(self, urls: Sequence[str], name: str) -> None:
        """Raises `ImportError` without the `cluster` extra."""
        from nats.aio.client import Client
        from nats.errors import Error

        self.connected = False
        self._client_type = Client
        self._failures = Error, OSError, TimeoutError, UnicodeError
        self._urls = list(urls)
        self._name = name
        self._told: set[str] = set()

    async def keep(self, work: Callable[["Client"], Awaitable[None]]) -> None:
        """Gives each connection to `work`, which uses it until it raises."""
        while True:
            client = self._client_type()
            try:
                await self._connect(client)
                await work(client)
            except self._failures as error:
                await self._complain(error)
            finally:
                self.connected = False
                # Closing waits for the socket to drain, which a paused NATS never lets it.
                with suppress(*self._failures):
                    await asyncio.wait_for(client.close(), PATIENCE)
            await asyncio.sleep(_RETRY_AFTER)

    async def _connect(self, client: "Client") -> None:
        await client.connect(
            self._urls,
            name=self._name,
            error_cb=self._complain,
            # The library's own reconnection would send what it had put by, however old.
            allow_reconnect=False,
            max_reconnect_attempts=1,
            reconnect_time_wait=0,
            connect_timeout=PATIENCE,
        )
        self.connected = True
        if self._told:
            log.warning("NATS is reached again.")
        self._told.clear()

    async def _complain(self, error: Exception) -> None:
        cause = str(error).removeprefix("nats: ") or type(error).__name__
        kind = type(error).__name__
        if kind not in self._told:
            self._told.add(kind)
            ours = not isinstance(error, self._failures)
            log.error("NATS: %s.", cause, exc_info=error if ours else None)


@asynccontextmanager
async def in_background(*jobs: Coroutine[object, object, None]) -> AsyncIterator[None]:
    """A job's fault ends the whole."""
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(job) for job in jobs]
        try:
            yield
        finally:
            # The library swallows a cancellation here and there.
            while running := [task for task in tasks if task.cancel()]:
                await asyncio.wait(running, timeout=2 * _RETRY_AFTER)
