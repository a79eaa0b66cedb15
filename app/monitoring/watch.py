"""What the checks of one station share: its picture, its alarms, and second looks."""

from collections.abc import Callable, Hashable
from heapq import heappop, heappush
from itertools import count
from math import inf

from app.control.situation import Situation, name_of
from app.monitoring.alarms import Alarms, Source
from app.monitoring.kinds import AlarmKind
from app.railway.clock import Instant
from app.railway.kinds import UNKNOWN, UNKNOWN_STATE
from app.railway.phrases import phrase
from app.railway.tuples import quick

SETTLE = 2.5
"""Seconds within which two changes count as simultaneous: they may come a TS cycle apart."""

Handler = Callable[[str, Instant], None]
"""Told the id of an object whose state has changed, to or from `unknown` too."""
_Look = tuple[float, int, Hashable, Callable[[Instant], None]]


class Watch:
    def __init__(self, station: str, situation: Situation, alarms: Alarms) -> None:
        self.station = station
        self.situation = situation
        self.alarms = alarms
        self.picture = situation.pictures[station]
        self.model = self.picture.model
        self.cycle = situation.pace(station).cycle
        """Seconds by which a slow link may hold any change back."""
        self.settle = SETTLE + self.cycle
        self.read_at = inf
        self.handlers: dict[str, tuple[Handler, ...]] = {}
        self._teams: dict[tuple[Handler, ...], tuple[Handler, ...]] = {}
        """A station's hundreds of objects have only a few different sets of handlers."""
        self.swept_until = -inf
        """Until this steady time trains may vanish and signals close: the field is being reset."""
        self.next_look = inf
        """No look is due before this steady time."""
        self._looks: dict[Hashable, _Look] = {}
        self._queue: list[_Look] = []
        """A heap. A look that is cancelled or put off stays in it until its time."""
        self._serial = count()

    def on(self, object_id: str, handler: Handler) -> None:
        if object_id in self.model.objects:
            team = (*self.handlers.get(object_id, ()), handler)
            self.handlers[object_id] = self._teams.setdefault(team, team)

    def shows(self, object_id: str, role: str) -> bool | None:
        """From the state already judged, which is quicker than the roles. None if unknown."""
        state, flags = self.picture.states.get(object_id, UNKNOWN_STATE)
        return None if state == UNKNOWN else state == role or role in flags

    def later(self, key: Hashable, at: float, look: Callable[[Instant], None]) -> None:
        """Looks again at that steady time, unless the station goes stale first."""
        entry = self._looks[key] = at, next(self._serial), key, look
        heappush(self._queue, entry)
        if at < self.next_look:
            self.next_look = at

    def once(self, key: Hashable, at: float, look: Callable[[Instant], None]) -> None:
        """As `later`, but a look that is already waiting keeps its time."""
        if key not in self._looks:
            self.later(key, at, look)

    def cancel(self, key: Hashable) -> None:
        self._looks.pop(key, None)

    def cancel_all(self) -> None:
        self._looks.clear()
        self._queue.clear()

    def advance(self, now: Instant) -> int:
        """Takes the looks that are due, and says how many were."""
        # On a slow link a look waits for the reading that it was put off for: noise may take it.
        until = min(now.steady, self.read_at + self.settle) if self.cycle else now.steady
        due, queue = [], self._queue
        while queue and queue[0][0] <= until:
            due.append(heappop(queue))
        self.next_look = queue[0][0] if queue else inf
        for entry in due:
            _, _, key, look = entry
            if self._looks.get(key) is entry:
                del self._looks[key]
                look(now)
        return len(due)

    def rise(
        self,
        kind: AlarmKind,
        object_id: str,
        template: str,
        now: Instant,
        began: Instant | None = None,
        **values: object,
    ) -> None:
        text = phrase(template, name=name_of(object_id), **values)
        self.alarms.rise(Source(kind, self.station, object_id), text, now, began=began)

    def clear(self, kind: AlarmKind, object_id: str, now: Instant) -> None:
        self.alarms.clear(quick(Source, (kind, self.station, object_id, "", "")), now)

    def is_active(self, kind: AlarmKind, object_id: str) -> bool:
        return self.alarms.is_active(Source(kind, self.station, object_id))

    def report(
        self,
        kind: AlarmKind,
        object_id: str,
        template: str,
        now: Instant,
        began: Instant,
        **values: object,
    ) -> None:
        """An event, over as soon as it is seen: it stays listed until it is acknowledged."""
        self.rise(kind, object_id, template, now, began, **values)
        self.clear(kind, object_id, now)
