"""A station's archive by name: each impulse's changes, and the gaps between them."""

from collections.abc import Iterator
from typing import NamedTuple

from app.live.archive.replay import Replay
from app.storage.archive import Frame, Place


class Toggle(NamedTuple):
    at: float
    name: str
    value: bool | None
    """None when a station that is otherwise heard stops reporting this input."""


class Gap(NamedTuple):
    """Nothing is known of the station, since the link or the server was down."""

    start: float
    end: float


class History:
    """One reading. After a gap every impulse that is on is told anew: none is carried over."""

    def __init__(
        self, replay: Replay, station: str, start: float, end: float, resume: Place | None = None
    ) -> None:
        self._replay, self._station, self._end = replay, station, end
        self._frames = replay.archive.placed_frames(station, start, end, resume)
        self._place, self._last = next(self._frames)
        self._gap_from = None if self._last.impulses else self._last.at
        self.initial = sorted(self._named(self._last)[0]) if self._last.impulses else None
        """The impulses that are on at the start. None if it lies in a gap."""
        self.simulated = self._last.simulated
        """Whether a simulator made any of what has been read."""
        self.rest: Place | None = None
        """Where `read` left off, if it did."""

    def read(self, limit: int | None = None) -> Iterator[Toggle | Gap]:
        """In the order that they happened. Stops at the first whole instant beyond `limit`."""
        count = 0
        for place, frame in self._frames:
            full = limit is not None and count >= limit
            if full and place != self._place and self._gap_from is None:
                self.rest = self._place
                return
            events = self._events(frame)
            count += len(events)
            self._place = place
            yield from events
        if self._gap_from is not None:
            yield Gap(self._gap_from, max(self._gap_from, self._end))

    def _events(self, frame: Frame) -> list[Toggle | Gap]:
        if frame.impulses is None:
            self._gap_from = frame.at
            return []
        before, self._last = self._last, frame
        self.simulated |= frame.simulated
        if self._gap_from is None:
            return [*self._toggles(before, frame, anew=False)]
        gap, self._gap_from = Gap(self._gap_from, max(self._gap_from, frame.at)), None
        return [gap, *self._toggles(before, frame, anew=True)]

    def _toggles(self, before: Frame, after: Frame, *, anew: bool) -> Iterator[Toggle]:
        old, new = before.impulses, after.impulses
        if old and new and not anew and (before.version, old.known) == (after.version, new.known):
            table = self._replay.model(after.version).stations[self._station].table
            yield from (Toggle(after.at, name, False) for name in table.named(old.on & ~new.on))
            yield from (Toggle(after.at, name, True) for name in table.named(new.on & ~old.on))
            return
        (was_on, was_unknown), (on, unknown) = self._named(before), self._named(after)
        for names, value in (
            ((was_on | was_unknown) - on - unknown, False),
            (unknown if anew else unknown - was_unknown, None),
            (on if anew else on - was_on, True),
        ):
            yield from (Toggle(after.at, name, value) for name in sorted(names))

    def _named(self, frame: Frame) -> tuple[set[str], set[str]]:
        """The impulses that are on, and those that are not reported."""
        if frame.impulses is None:
            return set(), set()
        table = self._replay.model(frame.version).stations[self._station].table
        unknown = ~frame.impulses.known & ((1 << len(table.names)) - 1)
        return set(table.named(frame.impulses.on)), set(table.named(unknown))
