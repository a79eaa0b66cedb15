"""The alarms and checks put together. It has no I/O: its records reach the journal by the book."""

from collections.abc import Iterable, Mapping

from app.control.records import Record
from app.control.situation import Situation
from app.link import Fault, LinkState
from app.monitoring.alarms import Alarm, Alarms
from app.monitoring.circuits import lay_out
from app.monitoring.indications import Indications
from app.monitoring.kinds import LINK_KINDS, AlarmKind
from app.monitoring.links import LinkWatch
from app.monitoring.movements import Movements
from app.monitoring.points import Points
from app.monitoring.signals import Signals
from app.monitoring.tolerances import Tolerances
from app.monitoring.watch import SETTLE, Watch
from app.railway.clock import Instant
from app.railway.picture import Change

MAX_LOOKS = 500
"""After so many second looks in one tick the other stations wait, so that no picture has to."""


class Monitor:
    def __init__(self, situation: Situation, now: Instant) -> None:
        self.alarms = Alarms(situation)
        self._links = {
            name: LinkWatch(name, situation, self.alarms, now)
            for name in situation.model.project.links
        }
        self._watches = {s: Watch(s, situation, self.alarms) for s in situation.pictures}
        self._indications = {s: Indications(watch) for s, watch in self._watches.items()}
        self._tolerances = {
            station: Tolerances(watch, now)
            for station, watch in self._watches.items()
            if watch.model.station.measurements.circuits
        }
        for station, layout in lay_out(situation.model).items():
            watch = self._watches[station]
            Points(watch)
            Movements(watch, layout)
            Signals(watch, layout)

    def recover(self, records: Iterable[Record], now: Instant) -> None:
        """Takes up the journal's open alarms, before any station is heard."""
        for alarm in records:
            if isinstance(alarm, Alarm):
                self.alarms.restore(alarm, now)
                if alarm.active and not self._adopt(alarm, now):
                    self.alarms.clear(alarm.source, now)

    def observe(self, station: str, change: Change, now: Instant) -> None:
        """To be called when a station's picture has changed, before the desk sees it."""
        watch = self._watches[station]
        handlers = watch.handlers
        for object_id in change.objects:
            for handler in handlers.get(object_id, ()):
                handler(object_id, now)
        if tolerances := self._tolerances.get(station):
            tolerances.observe(now)
        if change.whole and not watch.picture.fresh:
            watch.cancel_all()

    def expect_sweep(self, now: Instant) -> None:
        """The simulator is about to take every train off and close every signal."""
        for watch in self._watches.values():
            watch.swept_until = now.steady + 2 * SETTLE

    def fault(self, link: str, fault: Fault, now: Instant) -> None:
        self._links[link].fault(fault, now)

    def advance(self, now: Instant, links: Mapping[str, LinkState]) -> None:
        for name, link in self._links.items():
            link.advance(links.get(name, LinkState.DOWN), now)
        looks = 0
        for watch in self._watches.values():
            looks += watch.advance(now)
            if looks >= MAX_LOOKS:
                break
        self.alarms.advance(now)

    def _adopt(self, alarm: Alarm, now: Instant) -> bool:
        """False when the project no longer has what the alarm is about."""
        if alarm.alarm in LINK_KINDS:
            return any(link.adopt(alarm, now) for link in self._links.values())
        if alarm.alarm is AlarmKind.OUT_OF_TOLERANCE:
            tolerances = self._tolerances.get(alarm.station)
            return tolerances is not None and tolerances.watches(alarm.source)
        watch = self._watches.get(alarm.station)
        if watch and alarm.subject:
            return self._indications[alarm.station].watches(alarm.source)
        return watch is not None and alarm.object in watch.handlers
