"""Turns what happens into frames, each serialised once for all its readers."""

from collections.abc import Callable, Iterable, Mapping
from datetime import tzinfo

from app.control.access import User
from app.control.records import Record
from app.live.frames import Json, change_of, encode, state_of, timestamp
from app.live.station import LiveStation
from app.live.subscribers import Subscribers
from app.monitoring.alarms import Alarm
from app.railway.clock import Instant
from app.railway.picture import Change
from app.traffic.trains import Train

MAX_KEPT = 4 << 20
"""Characters of snapshots kept for the next reader: those of some sixty of the largest stations."""
_UNHURRIED = frozenset({"trains", "graph"})


class Broadcast:
    def __init__(self, zone: tzinfo, version: int) -> None:
        self.subscribers = Subscribers()
        self.overhear: Callable[[Json], None] = lambda _frame: None
        """Gets every frame of the logic, whether or not anybody here reads it."""
        self.on_snapshot: Callable[[str], None] = lambda _station: None
        self._zone = zone
        self._version = version
        self._graph_changed = False
        self._snapshots: dict[str, tuple[object, str]] = {}
        """By station: what it showed, and that as the members of a JSON object, less the time."""

    def adopt(self, zone: tzinfo, version: int, visible_to: Callable[[User], list[str]]) -> None:
        """Every reader gets new snapshots, or is ended if it follows what it may no longer see."""
        self._zone, self._version = zone, version
        self._snapshots.clear()
        for subscriber in self.subscribers.all:
            if set(subscriber.stations) <= set(visible_to(subscriber.user)):
                subscriber.start_over()
            else:
                subscriber.end()

    def state(self, station: LiveStation, now: Instant) -> Json:
        at = timestamp(now.wall, self._zone)
        return state_of(station.picture, at) | {"simulated": station.simulated}

    def snapshot(self, station: LiveStation, now: Instant) -> str:
        """Readers come in crowds after an outage, so one state is serialised only once."""
        self.on_snapshot(station.id)
        showing = station.picture.impulses, station.simulated
        showed, members = self._snapshots.get(station.id, (None, ""))
        if showed != showing:
            state = {"version": self._version, **self.state(station, now)}
            del state["at"]
            members = encode(state)[1:-1]
            if sum(len(kept) for _, kept in self._snapshots.values()) < MAX_KEPT:
                self._snapshots[station.id] = showing, members
        return f'{{"type":"snapshot","at":"{timestamp(now.wall, self._zone)}",{members}}}'

    def change(self, station: LiveStation, change: Change, now: Instant) -> None:
        if not self.subscribers.watching(station.id):
            return
        if change.whole:
            frame = self.snapshot(station, now)
        else:
            frame = encode(change_of(station.id, change, timestamp(now.wall, self._zone)))
        self.subscribers.publish(station.id, frame)

    def publish(self, frames: Iterable[Json]) -> None:
        """Each goes to the readers of its station."""
        for frame in frames:
            self.overhear(frame)
            if self.subscribers.watching(frame["station"]):
                self.subscribers.publish(frame["station"], encode(frame), urgent=_is_urgent(frame))

    def tell_all(self, frame: Json) -> None:
        self.overhear(frame)
        self.subscribers.broadcast(encode(frame), urgent=_is_urgent(frame))

    def heartbeat(self, health: Mapping[str, object], now: Instant) -> None:
        self._snapshots.clear()  # They are large, and seldom wanted for long.
        at = timestamp(now.wall, self._zone)
        self.subscribers.broadcast(encode({"type": "heartbeat", "at": at, **health}), urgent=False)
        if self._graph_changed:
            self._graph_changed = False
            self.tell_all({"type": "graph"})

    def note_step(self, train: Train, before: Train | None, _now: Instant) -> None:
        """The train graph follows no station, and is told at most once a heartbeat."""
        self._graph_changed |= before is None or _on_graph(train) != _on_graph(before)

    def notice(self, records: list[Record]) -> None:
        """Says only that something changed: what a reader may see of it, the API decides."""
        if records:
            kinds = sorted({record.kind for record in records})
            self.tell_all({"type": "desk", "kinds": kinds})


def _is_urgent(frame: Json) -> bool:
    """Nobody waits on an alarm's notice as on a command's, and it goes to every reader."""
    return frame["type"] not in _UNHURRIED and frame.get("kinds") != [Alarm.kind]


def _on_graph(train: Train) -> tuple[object, ...]:
    return train.number, train.last_event, train.sure, bool(train.spots)
