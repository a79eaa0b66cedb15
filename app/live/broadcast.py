"""Turns what happens into frames, each serialised once for all its readers."""

from collections.abc import Mapping
from datetime import tzinfo

from app.control.records import Record
from app.live.frames import Json, change_of, encode, state_of, timestamp
from app.live.station import LiveStation
from app.live.subscribers import Subscribers
from app.railway.clock import Instant
from app.railway.picture import Change


class Broadcast:
    def __init__(self, zone: tzinfo, version: int) -> None:
        self.subscribers = Subscribers()
        self._zone = zone
        self._version = version

    def state(self, station: LiveStation, now: Instant) -> Json:
        at = timestamp(now.wall, self._zone)
        return state_of(station.picture, at) | {"simulated": station.simulated}

    def snapshot(self, station: LiveStation, now: Instant) -> str:
        return encode({"type": "snapshot", "version": self._version, **self.state(station, now)})

    def change(self, station: LiveStation, change: Change, now: Instant) -> None:
        if not self.subscribers.watching(station.id):
            return
        if change.whole:
            frame = self.snapshot(station, now)
        else:
            frame = encode(change_of(station.id, change, timestamp(now.wall, self._zone)))
        self.subscribers.publish(station.id, frame)

    def heartbeat(self, health: Mapping[str, object], now: Instant) -> None:
        at = timestamp(now.wall, self._zone)
        self.subscribers.broadcast(encode({"type": "heartbeat", "at": at, **health}))

    def notice(self, records: list[Record]) -> None:
        """Says only that something changed: what a reader may see of it, the API decides."""
        if records:
            kinds = sorted({record.kind for record in records})
            self.subscribers.broadcast(encode({"type": "desk", "kinds": kinds}))
