"""Lets one frame be written to many sockets at once, with no task woken for each."""

from asyncio import AbstractEventLoop, Transport
from functools import lru_cache

from starlette.types import Scope
from uvicorn._types import ASGISendEvent
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.frames import Frame, Opcode
from websockets.protocol import OPEN, Protocol

from app.live.subscribers import Shortcut

AT_ONCE = 24
"""Writes in a turn of the loop. Later frames leave at its end: the busier, the fewer writes."""
RIDE_WITHIN = 0.05
"""Seconds for which a frame that is not urgent waits to share the write of one that is."""
_TURN = 0.0005
_MOST_HELD = 1 << 14
_EXTENSION = "trakt-arm.send_now"


class _Departures:
    """When the frames that a server's connections hold will leave."""

    def __init__(self, loop: AbstractEventLoop) -> None:
        self._loop = loop
        self._turn, self._writes = loop.time(), 0
        self._soon: set[_Line] = set()
        self._later: set[_Line] = set()

    def defers(self, line: "_Line", urgent: bool) -> bool:
        """Either lets it write now, or has it write in good time."""
        if not urgent:
            if not self._later:
                self._loop.call_later(RIDE_WITHIN, self._write, self._later)
            self._later.add(line)
            return True
        if not self._soon:
            # uvloop's clock stands still for a whole turn.
            if (now := self._loop.time()) - self._turn > _TURN:
                self._turn, self._writes = now, 0
            self._writes += 1
            if self._writes <= AT_ONCE:
                return False
            self._loop.call_soon(self._write, self._soon)
        self._soon.add(line)
        return True

    def _write(self, lines: set["_Line"]) -> None:
        while lines:
            lines.pop().write_held()


_departures_of = lru_cache(maxsize=1)(_Departures)


class _Line:
    __slots__ = ("_departures", "_held", "_protocol", "_transport")

    def __init__(self, transport: Transport, protocol: Protocol, departures: _Departures) -> None:
        self._transport, self._protocol, self._departures = transport, protocol, departures
        self._held = b""

    def send_now(self, text: str, urgent: bool) -> bool:
        """Declines while earlier bytes still wait, so that back-pressure stays with `send`."""
        if self._transport.is_closing() or self._transport.get_write_buffer_size():
            return False
        self._held += _framed(text)
        if len(self._held) > _MOST_HELD or not self._departures.defers(self, urgent):
            self.write_held()
        return True

    def write_held(self) -> None:
        held, self._held = self._held, b""
        if held and self._protocol.state is OPEN and not self._transport.is_closing():
            self._transport.write(held)


class DirectProtocol(WebSocketsSansIOProtocol):
    """uvicorn's own, with one more ASGI extension."""

    async def run_asgi(self) -> None:
        self._line = _Line(self.transport, self.conn, _departures_of(self.loop))
        self.scope["extensions"][_EXTENSION] = {"send": self._line.send_now}
        await super().run_asgi()

    async def send(self, message: ASGISendEvent) -> None:
        self._line.write_held()
        await super().send(message)


def shortcut_of(scope: Scope) -> Shortcut | None:
    """None under another server, where every frame goes by ASGI."""
    shortcut: Shortcut | None = scope.get("extensions", {}).get(_EXTENSION, {}).get("send")
    return shortcut


@lru_cache(maxsize=1)
def _framed(text: str) -> bytes:
    return Frame(Opcode.TEXT, text.encode()).serialize(mask=False)
