"""A standby's socket gets its trains and the desk's news from the keeper's socket."""

import asyncio
import json
import math
from contextlib import suppress
from datetime import datetime

from fastapi import WebSocket, WebSocketDisconnect
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from app.live.frames import Json, encode, timestamp
from app.live.system import LiveSystem
from app.storage.journal import TYPES
from app.web.forwarding.passing import headers_of, target_of

SILENCE = 2.5
"""Within the 3 s after which a client takes everything for unknown."""
AGAIN_AFTER = 0.5
_MAY_HAVE_CHANGED = encode({"type": "desk", "kinds": []})
_READ_AGAIN: Json = {"type": "desk", "kinds": sorted(TYPES)}


def logic_in(frame: str) -> str | None:
    """At the keeper: what a frame means to a reader that has pictures of its own."""
    if frame.startswith('{"type":"snapshot"'):
        return _MAY_HAVE_CHANGED  # It may stand in the place of the desk's news.
    return None if frame.startswith('{"type":"change"') else frame


class _Upstream(connect):
    def process_redirect(self, exc: Exception) -> Exception:
        return exc


class Relay:
    """One for each client, with that client's credentials: the keeper decides what it may see."""

    def __init__(self, socket: WebSocket, system: LiveSystem) -> None:
        self._socket = socket
        self._system = system
        self._numbered: set[str] = set()
        """The stations at which the client has been shown trains."""
        self._lost = False

    async def run(self) -> None:
        """Returns once the client has gone."""
        with suppress(WebSocketDisconnect, RuntimeError):
            while True:
                with suppress(OSError, TimeoutError, WebSocketException):
                    await self._follow()
                await self._lose()
                await asyncio.sleep(AGAIN_AFTER)

    def _keeper(self) -> str | None:
        return self._system.duty.keeper(self._system.duty.zone)

    async def _follow(self) -> None:
        if (url := self._keeper()) is None:
            return
        headers = headers_of(self._socket, self._system.clock())
        target = target_of(self._socket, only="logic").decode()
        upstream = await _Upstream(
            "ws" + url.removeprefix("http").rstrip("/") + target,
            additional_headers=[
                (name.decode(), value.decode("latin-1")) for name, value in headers
            ],
            proxy=None,
            compression=None,
            open_timeout=SILENCE,
            ping_interval=None,
        )
        try:
            self._lost = False
            await self._send(_READ_AGAIN | {"lost": False})
            await self._pass_frames(upstream, url)
        finally:
            upstream.transport.abort()  # A paused keeper would never answer a close.

    async def _pass_frames(self, upstream: ClientConnection, url: str) -> None:
        least_delay = math.inf
        while self._keeper() == url:
            async with asyncio.timeout(SILENCE):
                frame = json.loads(await upstream.recv())
            if "at" in frame:
                # The clocks need not agree: a frame is late if it took much longer than any other.
                now = self._system.clock()
                delay = now.steady - datetime.fromisoformat(frame["at"]).timestamp()
                least_delay = min(least_delay, delay)
                if delay - least_delay > SILENCE:
                    return
            if frame["type"] == "trains":
                self._numbered.add(frame["station"])
            if frame["type"] != "heartbeat":
                await self._send(frame)

    async def _lose(self) -> None:
        while self._numbered:
            station = self._numbered.pop()
            await self._send({"type": "trains", "station": station, "at": None, "trains": []})
        if not self._lost:
            self._lost = True
            await self._send(_READ_AGAIN | {"lost": True})

    async def _send(self, frame: Json) -> None:
        """A client judges all frames by one clock, so each gets this server's time."""
        if "at" in frame:
            frame["at"] = timestamp(self._system.clock().wall, self._system.zone)
        await self._socket.send_text(encode(frame))
