"""Lets one frame be written to many sockets at once, with no task woken for each."""

from functools import lru_cache

from starlette.types import Scope
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.frames import Frame, Opcode
from websockets.protocol import OPEN

from app.live.subscribers import Shortcut

CROWD = 300
"""With more connections, a turn's frames leave in one write each. The busier, the fewer writes."""
_MOST_HELD = 1 << 14
_EXTENSION = "trakt-arm.send_now"


class DirectProtocol(WebSocketsSansIOProtocol):
    """uvicorn's own, with one more ASGI extension."""

    _held = b""

    async def run_asgi(self) -> None:
        self.scope["extensions"][_EXTENSION] = {"send": self.send_now}
        await super().run_asgi()

    def send_now(self, text: str) -> bool:
        """Declines while earlier bytes still wait, so that back-pressure stays with `send`."""
        if not self._is_open() or self.transport.get_write_buffer_size():
            return False
        frame = _framed(text)
        if not self._held and len(self.connections) <= CROWD:
            self.transport.write(frame)
        elif len(self._held) + len(frame) > _MOST_HELD:
            return False
        else:
            if not self._held:
                # Callbacks run in order, so this comes before any task that a later frame wakes.
                self.loop.call_soon(self._write_held)
            self._held += frame
        return True

    def _write_held(self) -> None:
        held, self._held = self._held, b""
        if self._is_open():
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
