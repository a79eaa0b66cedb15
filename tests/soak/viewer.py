"""A browser: it has nothing but the socket's frames, and folds them into pictures."""

import json
from typing import NamedTuple

from app.live.subscribers import Subscriber
from tests.control.shift import VIEWER


class Screen(NamedTuple):
    on: frozenset | None = None
    """None while the station is not fresh."""
    unknown: frozenset = frozenset()
    objects: dict | None = None


class Viewer:
    def __init__(self, server):
        broadcast, stations = server.broadcast, server.core.stations
        self.screens = dict.fromkeys(stations, Screen())
        subscriber = Subscriber(
            VIEWER, "", list(stations), lambda s: broadcast.snapshot(stations[s], server.clock())
        )
        self._joined = broadcast.subscribers.joined(subscriber)
        self._subscriber = self._joined.__enter__()
        self._reading = self._awaited = None

    def read(self):
        """Folds the frames that wait, and yields the station of each."""
        while self._awaited is None or self._awaited.done():
            self._reading = self._reading or self._subscriber.next_frame()
            try:
                self._awaited = self._reading.send(None)
            except StopIteration as read:
                self._reading = self._awaited = None
                frame = json.loads(read.value)
                self._fold(frame)
                yield frame["station"]

    def leave(self):
        if self._reading:
            self._reading.close()
        self._joined.__exit__(None, None, None)

    def _fold(self, frame):
        station = frame["station"]
        if frame["type"] == "snapshot":
            on = frozenset(frame["impulses"]) if frame["fresh"] else None
            self.screens[station] = Screen(on, frozenset(frame["unknown"]), frame["objects"])
        else:
            on, unknown, objects = self.screens[station]
            on = on.difference(frame["off"]).union(frame["on"])
            self.screens[station] = Screen(on, unknown, objects | frame["objects"])
