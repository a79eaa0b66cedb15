"""Who is listening to which station. A reader that falls behind costs the others nothing."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from enum import Enum

from app.control.access import User

BACKLOG = 512
"""Frames that may wait for one reader. Beyond that it gets fresh snapshots in their place."""

Shortcut = Callable[[str, bool], bool]
"""Takes a frame, and whether it is urgent, without waiting; or says that it cannot."""


class End(Enum):
    """Why a subscription ends, as a socket's closing code and reason."""

    NO_RIGHT = 1008, "the session has ended or its rights have changed"
    NEW_PART = 1012, "this server's part has changed; connect again"


class Subscriber:
    def __init__(
        self, user: User, token: str, stations: Collection[str], snapshot: Callable[[str], str]
    ) -> None:
        self.user = user
        self.token = token
        self.stations = stations
        self.ended: End | None = None
        self.shortcut: Shortcut | None = None
        """Tried while the reader waits in `next_frame`, and so has sent all that came before."""
        self._snapshot = snapshot
        self._frames: deque[str] = deque()
        self._owed = dict.fromkeys(stations)
        # A bare future: every frame to every reader would pay for an Event's bookkeeping.
        self._sleeping: asyncio.Future[None] | None = None

    def offer(self, frame: str, station: str | None = None, urgent: bool = True) -> None:
        idle = self._sleeping and not self._sleeping.done()
        if idle and self.shortcut and self.shortcut(frame, urgent):
            return
        if station in self._owed:
            return  # Its snapshot, made when its turn comes, will hold this change.
        if len(self._frames) >= BACKLOG:
            self.start_over()
        else:
            self._frames.append(frame)
            self._wake()

    def start_over(self) -> None:
        """Puts fresh snapshots in the place of whatever waits."""
        self._frames.clear()
        self._owed = dict.fromkeys(self.stations)
        self._wake()

    def end(self, why: End = End.NO_RIGHT) -> None:
        self.ended = why
        self._wake()

    async def next_frame(self) -> str | None:
        """None once the subscription has ended."""
        while not self.ended:
            if self._owed:
                # Snapshots are slow to make: let the field's datagrams in between them.
                await asyncio.sleep(0)
                if self.ended:
                    break
                station = next(iter(self._owed))
                del self._owed[station]
                return self._snapshot(station)
            if self._frames:
                return self._frames.popleft()
            self._sleeping = asyncio.Future()
            await self._sleeping
        return None

    def _wake(self) -> None:
        if self._sleeping and not self._sleeping.done():
            self._sleeping.set_result(None)


class Subscribers:
    def __init__(self) -> None:
        self.all: set[Subscriber] = set()
        self._by_station: dict[str, set[Subscriber]] = defaultdict(set)

    @contextmanager
    def joined(self, subscriber: Subscriber) -> Iterator[Subscriber]:
        groups = [self.all, *(self._by_station[station] for station in subscriber.stations)]
        for group in groups:
            group.add(subscriber)
        try:
            yield subscriber
        finally:
            for group in groups:
                group.discard(subscriber)

    def end_all(self, why: End) -> None:
        for subscriber in self.all:
            subscriber.end(why)

    def watching(self, station: str) -> bool:
        return bool(self._by_station[station])

    def publish(self, station: str, frame: str, *, urgent: bool = True) -> None:
        for subscriber in self._by_station[station]:
            subscriber.offer(frame, station, urgent)

    def broadcast(self, frame: str, *, urgent: bool = True) -> None:
        for subscriber in self.all:
            subscriber.offer(frame, None, urgent)
