"""Lets one frame be written to many sockets at once, with no task woken for each."""

from functools import lru_cache

from starlette.types import Scope
from uvicorn._types import ASGISendEvent
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.frames import Frame, Opcode
from websockets.protocol import OPEN

from app.live.subscribers import Shortcut

CROWD = 300
"""With more connections, a turn's frames leave in one write each. The busier, the fewer writes."""
RIDE_WITHIN = 0.05
"""Seconds for which a frame that is not urgent waits to share the write of one that is."""
_MOST_HELD = 1 << 14
_EXTENSION = "trakt-arm.send_now"


class DirectProtocol(WebSocketsSansIOProtocol):
    """uvicorn's own, with one more ASGI extension."""

    _held = b""
    _leaving = False
    """Whether what is held leaves at the end of this turn of the loop."""

    async def run_asgi(self) -> None:
        self.scope["extensions"][_EXTENSION] = {"send": self.send_now}
        await super().run_asgi()

    async def send(self, message: ASGISendEvent) -> None:
        self._write_held()
        await super().send(message)

    def send_now(self, text: str, urgent: bool) -> bool:
        """Declines while earlier bytes still wait, so that back-pressure stays with `send`."""
        if not self._is_open() or self.transport.get_write_buffer_size():
            return False
        held = self._held + _framed(text)
        if len(held) > _MOST_HELD or (urgent and len(self.connections) <= CROWD):
            self._held = b""
            self.transport.write(held)
            return True
        if urgent and not self._leaving:
            self._leaving = True
            self.loop.call_soon(self._write_held)
        elif not self._held:
            self.loop.call_later(RIDE_WITHIN, self._write_held)
        self._held = held
        return True

    def _write_held(self) -> None:
        held, self._held, self._leaving = self._held, b"", False
        if held and self._is_open():
            self.transport.write(held)

    def _is_open(self) -> bool:
        return self.conn.state is OPEN and not self.transport.is_closing()


def shortcut_of(scope: Scope) -> Shortcut | None:
    """None under another server, where every frame goes by ASGI."""
    shortcut: Shortcut | None = scope.get("extensions", {}).get(_EXTENSION, {}).get("send")
    return shortcut


@lru_cache(maxsize=1)
def _framed(text: str) -> bytes:
    return Frame(Opcode.TEXT, text.encode()).serialize(mask=False)
