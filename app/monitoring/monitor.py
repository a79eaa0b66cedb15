"""The alarms and checks put together. It has no I/O: its records reach the journal by the book."""

from collections import deque
from collections.abc import Iterable, Mapping, Set
from math import inf, nextafter

from app.control.records import Record
from app.control.situation import Situation
from app.link import Fault, FaultKind, LinkState
from app.monitoring.alarms import Alarm, Alarms
from app.monitoring.announcements import Announcement, Announcements
from app.monitoring.circuits import Layout, lay_out
from app.monitoring.indications import Indications
from app.monitoring.kinds import LINK_KINDS, AlarmKind
from app.monitoring.links import LinkWatch
from app.monitoring.lockouts import Lockouts
from app.monitoring.movements import Movements
from app.monitoring.onboard import Onboard
from app.monitoring.points import Points
from app.monitoring.signals import Signals
from app.monitoring.tolerances import Tolerances
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.picture import Change

MAX_LOOKS = 500
"""After so many second looks in one tick the other stations wait, so that no picture has to."""
MAX_ANNOUNCEMENTS = 200
_LOST_CYCLE = 1.5


class Monitor:
    def __init__(self, situation: Situation, now: Instant) -> None:
        self.alarms = Alarms(situation)
        self.lockouts = Lockouts(situation, self.alarms)
        self.onboard = Onboard(self.alarms)
        self.announcements: deque[Announcement] = deque(maxlen=MAX_ANNOUNCEMENTS)
        """Waiting to be taken."""
        self._situation = situation
        self._links: dict[str, LinkWatch] = {}
        self._watches: dict[str, Watch] = {}
        self.layouts: dict[str, Layout] = {}
        self._indications: dict[str, Indications] = {}
        self._tolerances: dict[str, Tolerances] = {}
        self._far_lines = situation.model.far_lines
        self.renew(set(situation.pictures), set(situation.model.project.links), now)

    def renew(self, stations: Set[str], links: Set[str], now: Instant) -> None:
        """Starts the checks of these afresh, on the situation's present model."""
        situation, model = self._situation, self._situation.model
        retied = self._far_lines.items() ^ model.far_lines.items()
        stations = stations | {station for (station, _), _ in retied}
        self._far_lines = model.far_lines
        self._links = {
            name: LinkWatch(name, situation, self.alarms, now)
            if name in links
            else self._links[name]
            for name in model.project.links
        }
        self.onboard.renew(links, self._links, now)
        for parts in (self._watches, self.layouts, self._indications, self._tolerances):
            for station in stations:
                parts.pop(station, None)
        self.layouts = lay_out(model, self.layouts)
        for station in (station for station in model.stations if station in stations):
            self._watch(station, now)
        # A link that goes on will not report its faults again, so they must not be doubted.
        untouched = {"", *(s.id for s in model.project.stations if s.link not in links)}
        for alarm in self.alarms.open():
            if alarm.alarm not in LINK_KINDS:
                renewed = alarm.station in stations
            else:
                renewed = alarm.link in links or alarm.station not in untouched
            if renewed:
                self._follow_up(alarm, now)

    def recover(self, records: Iterable[Record], now: Instant) -> None:
        """Takes up the journal's open alarms, before any station is heard."""
        for alarm in records:
            if isinstance(alarm, Alarm):
                self.alarms.restore(alarm, now)
                self._follow_up(alarm, now)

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

    def heard(self, station: str, at: float, now: Instant) -> float | None:
        """Before each reading is observed. If cycles were lost, says since when.

        The order of changes on both sides of them is not known.
        """
        watch = self._watches[station]
        before, watch.read_at = watch.read_at, at
        if not watch.cycle or at - before <= _LOST_CYCLE * watch.cycle:
            return None
        layout = self.layouts[station]
        for circuit in layout.circuits.values():
            circuit.known_since = max(circuit.known_since, nextafter(now.steady, inf))
        for gate in layout.gates.values():
            gate.unseen_until = now.steady
        return before

    def expect_sweep(self, now: Instant) -> None:
        """The simulator is about to take every train off and close every signal."""
        for watch in self._watches.values():
            watch.swept_until = now.steady + 2 * watch.settle

    def fault(self, link: str, fault: Fault, now: Instant) -> None:
        if fault.kind is not FaultKind.COMMANDS_LOCKED:
            self._links[link].fault(fault, now)
        elif fault.active and fault.station:
            self.lockouts.lock(fault.station, fault.subject, now)

    def advance(self, now: Instant, links: Mapping[str, LinkState]) -> None:
        for name, link in self._links.items():
            link.advance(links.get(name, LinkState.DOWN), now)
        looks = 0
        for watch in self._watches.values():
            if watch.next_look <= now.steady:
                looks += watch.advance(now)
                if looks >= MAX_LOOKS:
                    break
        self.alarms.advance(now)

    def _watch(self, station: str, now: Instant) -> None:
        watch = self._watches[station] = Watch(station, self._situation, self.alarms)
        self._indications[station] = Indications(watch)
        if watch.model.station.measurements.circuits:
            self._tolerances[station] = Tolerances(watch, now)
        Points(watch)
        Movements(watch, self.layouts[station])
        Signals(watch, self.layouts[station])
        Announcements(watch, self.layouts[station], self.announcements.append)
        if watch.picture.fresh:
            self.observe(station, Change([], [], dict(watch.picture.states), whole=True), now)

    def _follow_up(self, alarm: Alarm, now: Instant) -> None:
        if alarm.active and not self._adopt(alarm, now):
            self.alarms.clear(alarm.source, now)

    def _adopt(self, alarm: Alarm, now: Instant) -> bool:
        """False when the project no longer has what the alarm is about."""
        if alarm.alarm in LINK_KINDS:
            return any(link.adopt(alarm, now) for link in self._links.values())
        if alarm.alarm is AlarmKind.TRAIN_EMERGENCY:
            return self.onboard.adopt(alarm, self._links)
        if alarm.alarm is AlarmKind.COMMANDS_LOCKED:
            return self.lockouts.adopt(alarm)
        if alarm.alarm is AlarmKind.OUT_OF_TOLERANCE:
            tolerances = self._tolerances.get(alarm.station)
            return tolerances is not None and tolerances.watches(alarm.source)
        watch = self._watches.get(alarm.station)
        if watch and alarm.subject:
            return self._indications[alarm.station].watches(alarm.source)
        return watch is not None and alarm.object in watch.handlers
