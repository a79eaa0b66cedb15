"""What every request and answer passes: the Origin check, a size limit and security headers."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.control.refusals import Forbidden
from app.railway.phrases import phrase
from app.web.auth import SAFE_METHODS
from app.web.origins import MOVE_PATH, peer_origins
from app.web.problems import problem_for
from app.web.services import services_of

MAX_BODY = 1 << 20
_LARGER_BODIES = {"/api/v1/draft/import": 50 << 20, "/api/v1/draft": 8 << 20}
"""By the start of the path. An import reads its body only once its user is known."""
_POLICY = (
    "default-src 'self'; script-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action {targets}; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": _POLICY.format(targets="'self'"),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    # A page from the browser's cache would show old states.
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket" and _foreign(Headers(scope=scope)):
            await send({"type": "websocket.close", "code": 1008})
        elif scope["type"] == "http":
            await self._http(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    async def _http(self, scope: Scope, receive: Receive, send: Send) -> None:
        size = 0
        larger = (most for path, most in _LARGER_BODIES.items() if scope["path"].startswith(path))
        limit = next(larger, MAX_BODY)
        connection = HTTPConnection(scope)
        peers = peer_origins(services_of(connection).system.duty)
        added = _pair_headers(connection, peers) if peers else HEADERS

        async def receive_bounded() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > limit:
                raise HTTPException(413)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in added.items():
                    headers.setdefault(name, value)
            await send(message)

        app = self._app
        if scope["method"] not in SAFE_METHODS and not _welcome(connection, peers):
            refusal = Forbidden("foreign_origin", phrase("The request came from another site."))
            app = problem_for(connection, refusal)
        await app(scope, receive_bounded, send_with_headers)


def _pair_headers(connection: HTTPConnection, peers: list[str]) -> dict[str, str]:
    """A page may ask a peer how it is, and go over to it."""
    targets = " ".join(["'self'", *peers])
    headers = HEADERS | {
        "Content-Security-Policy": f"{_POLICY.format(targets=targets)}; connect-src {targets}",
        # With `same-origin`, a form posted to the peer would give its Origin as "null".
        "Referrer-Policy": "origin-when-cross-origin",
    }
    origin = connection.headers.get("origin", "")
    if connection.scope["path"] == "/healthz" and origin in peers:
        headers["Access-Control-Allow-Origin"] = origin
    return headers


def _welcome(connection: HTTPConnection, peers: list[str]) -> bool:
    # From anywhere else, a move would sign the browser in as whoever sent it.
    if connection.scope["path"] == MOVE_PATH:
        return connection.headers.get("origin") in peers
    return not _foreign(connection.headers)


def _foreign(headers: Headers) -> bool:
    """Scripts send no Origin; a browser's must be this server."""
    try:
        return "origin" in headers and urlsplit(headers["origin"]).netloc != headers.get("host")
    except ValueError:
        return True
