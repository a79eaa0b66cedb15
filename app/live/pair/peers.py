"""Asks the other server what it is doing. With no database, that is the only way to know."""

import asyncio
import logging
import ssl
from contextlib import suppress

import httpx2

from app.live.duty import Part, Peer
from app.railway.clock import Clock

log = logging.getLogger(__name__)

ASK_EVERY = 0.25
BELIEVED_FOR = 1.5


class Peers:
    def __init__(self, clock: Clock) -> None:
        self.urls: dict[str, str] = {}
        self.asked = False
        """Until the first round is over, silence does not mean that nobody is there."""
        self._clock = clock
        self._answers: dict[str, tuple[float, Part, int]] = {}
        self._complaints: set[str] = set()

    def all(self) -> list[Peer]:
        return [Peer(node, url, self._said(node)[0]) for node, url in self.urls.items()]

    def playing(self, *parts: Part) -> Peer | None:
        return next((peer for peer in self.all() if peer.part in parts), None)

    def latest_term(self) -> int:
        """Of those that command."""
        said = map(self._said, self.urls)
        return max((term for part, term in said if part in (Part.ACTIVE, Part.SOLE)), default=0)

    async def keep_asking(self) -> None:
        # No proxy is taken from the environment, but a private authority is.
        trusted = await asyncio.to_thread(ssl.create_default_context)
        client = httpx2.AsyncClient(timeout=BELIEVED_FOR, verify=trusted, trust_env=False)
        async with client:
            while True:
                await asyncio.gather(*(self._ask(client, *peer) for peer in self.urls.items()))
                self.asked = True
                await asyncio.sleep(ASK_EVERY)

    def _said(self, node: str) -> tuple[Part | None, int]:
        at, part, term = self._answers.get(node, (0, None, 0))
        return (part, term) if self._clock().steady - at < BELIEVED_FOR else (None, 0)

    async def _ask(self, client: httpx2.AsyncClient, node: str, url: str) -> None:
        asked_at = self._clock().steady
        with suppress(httpx2.HTTPError, ValueError, LookupError, TypeError):
            try:
                answer = (await client.get(f"{url}/healthz")).json()
            except httpx2.ConnectError as error:
                # Unsaid, a bad certificate would pass for a server that is off.
                if "SSL" in (cause := str(error)) and cause not in self._complaints:
                    self._complaints.add(cause)
                    log.error("Server %s cannot be asked at %s: %s.", node, url, cause)
                return
            if answer["node"] == node:
                self._answers[node] = asked_at, Part(answer["part"]), int(answer["term"] or 0)
