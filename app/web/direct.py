"""Lets one frame be written to many sockets at once, with no task woken for each."""

from functools import lru_cache

from starlette.types import Scope
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.frames import Frame, Opcode
from websockets.protocol import OPEN

from app.live.subscribers import Shortcut

_EXTENSION = "trakt-arm.send_now"


class DirectProtocol(WebSocketsSansIOProtocol):
    """uvicorn's own, with one more ASGI extension."""

    async def run_asgi(self) -> None:
        self.scope["extensions"][_EXTENSION] = {"send": self.send_now}
        await super().run_asgi()

    def send_now(self, text: str) -> bool:
        """Declines while earlier bytes still wait, so that back-pressure stays with `send`."""
        transport = self.transport
        if self.conn.state is not OPEN or transport.is_closing():
            return False
        if transport.get_write_buffer_size():
            return False
        transport.write(_framed(text))
        return True


def shortcut_of(scope: Scope) -> Shortcut | None:
    """None under another server, where every frame goes by ASGI."""
    shortcut: Shortcut | None = scope.get("extensions", {}).get(_EXTENSION, {}).get("send")
    return shortcut


@lru_cache(maxsize=1)
def _framed(text: str) -> bytes:
    return Frame(Opcode.TEXT, text.encode()).serialize(mask=False)
