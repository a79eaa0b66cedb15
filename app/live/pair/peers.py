"""Asks the other server what it is doing. With no database, that is the only way to know."""

import asyncio
from contextlib import suppress

import httpx2

from app.live.duty import Part, Peer
from app.railway.clock import Clock

ASK_EVERY = 0.25
BELIEVED_FOR = 1.5


class Peers:
    def __init__(self, clock: Clock) -> None:
        self.urls: dict[str, str] = {}
        self._clock = clock
        self._answers: dict[str, tuple[float, Part, int]] = {}

    def all(self) -> list[Peer]:
        return [Peer(node, url, self._said(node)[0]) for node, url in self.urls.items()]

    def playing(self, *parts: Part) -> Peer | None:
        return next((peer for peer in self.all() if peer.part in parts), None)

    def latest_term(self) -> int:
        """Of those that command."""
        said = map(self._said, self.urls)
        return max((term for part, term in said if part in (Part.ACTIVE, Part.SOLE)), default=0)

    async def keep_asking(self) -> None:
        async with httpx2.AsyncClient(timeout=BELIEVED_FOR, trust_env=False) as client:
            while True:
                await asyncio.gather(*(self._ask(client, *peer) for peer in self.urls.items()))
                await asyncio.sleep(ASK_EVERY)

    def _said(self, node: str) -> tuple[Part | None, int]:
        at, part, term = self._answers.get(node, (0, None, 0))
        return (part, term) if self._clock().steady - at < BELIEVED_FOR else (None, 0)

    async def _ask(self, client: httpx2.AsyncClient, node: str, url: str) -> None:
        asked_at = self._clock().steady
        with suppress(httpx2.HTTPError, ValueError, LookupError, TypeError):
            answer = (await client.get(f"{url}/healthz")).json()
            if answer["node"] == node:
                self._answers[node] = asked_at, Part(answer["part"]), int(answer["term"] or 0)
