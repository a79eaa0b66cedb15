"""HTTP to the keepers: one attempt for each request, within a time and a number of connections."""

import asyncio
import ssl

import httpx2
from starlette.responses import Response, StreamingResponse
from starlette.types import Receive, Scope, Send

from app.web.forwarding.passing import Errand, no_keeper, outcome_unknown

CONNECT_WITHIN = 1.0
ANSWER_WITHIN = 12.0
"""By then the keeper would refuse the request as late, and a browser has not yet given up."""
CONNECTIONS = 100
_RETURNED = {b"content-type", b"content-disposition", b"location", b"www-authenticate"}
_PROXY_FAILURES = (502, 504)
_UNSENT = httpx2.ConnectError, httpx2.ConnectTimeout, httpx2.PoolTimeout


class Keepers:
    """Bare transports: a client would keep one user's cookies for the next, and heed proxies."""

    def __init__(self) -> None:
        self._transports: dict[tuple[str, bool], httpx2.AsyncHTTPTransport] = {}
        self._trusted = ssl.create_default_context()

    async def act(self, errand: Errand, within: float | None = None) -> Response:
        """The answer is read whole, so that half of one is never taken for the outcome."""
        try:
            async with asyncio.timeout(within or ANSWER_WITHIN):
                answer = await self._send(errand, pool=0)
                content = await _whole(answer)
        except _UNSENT:
            raise no_keeper(errand.method) from None
        except (httpx2.TransportError, TimeoutError):
            raise outcome_unknown() from None
        if answer.status_code in _PROXY_FAILURES:
            raise outcome_unknown()
        return Response(content, answer.status_code, _headers(answer))

    async def stream(self, errand: Errand) -> Response:
        try:
            answer = await self._send(errand, read=ANSWER_WITHIN, write=ANSWER_WITHIN)
        except httpx2.TransportError:
            raise no_keeper() from None
        return _Streamed(answer)

    async def read(self, errand: Errand, within: float) -> Response | None:
        """None if there is no whole answer in time, or it is not one of ours."""
        if errand.url is None:
            return None
        try:
            async with asyncio.timeout(within):
                answer = await self._send(errand)
                content = await _whole(answer)
        except (httpx2.TransportError, TimeoutError):
            return None
        ours = answer.headers.get("content-type", "").endswith("json")
        return Response(content, answer.status_code, _headers(answer)) if ours else None

    async def _send(self, errand: Errand, **waits: float) -> httpx2.Response:
        url, target, headers, method, body = errand
        if url is None:
            raise no_keeper(method)
        # Apart, so that neither a hung zone nor a crowd of readers can shut a command out.
        key = url, method == "GET"
        if key not in self._transports:
            # On a kept connection that has died, nobody could tell whether a command got through.
            limits = httpx2.Limits(max_connections=CONNECTIONS, max_keepalive_connections=0)
            self._transports[key] = httpx2.AsyncHTTPTransport(self._trusted, limits=limits)
        waits = {"connect": CONNECT_WITHIN, "pool": CONNECT_WITHIN} | waits
        extensions = {"target": target, "timeout": waits}
        request = httpx2.Request(method, url, headers=headers, content=body, extensions=extensions)
        return await self._transports[key].handle_async_request(request)


class _Streamed(StreamingResponse):
    """If the keeper breaks off, so does this: half a file must not pass for a whole one."""

    def __init__(self, answer: httpx2.Response) -> None:
        super().__init__(answer.aiter_raw(), answer.status_code, _headers(answer))
        self._answer = answer

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            await self._answer.aclose()


async def _whole(answer: httpx2.Response) -> bytes:
    try:
        return await answer.aread()
    finally:
        await answer.aclose()


def _headers(answer: httpx2.Response) -> dict[str, str]:
    pairs = ((name.lower(), value) for name, value in answer.headers.raw)
    return {name.decode(): value.decode("latin-1") for name, value in pairs if name in _RETURNED}
