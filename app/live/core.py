"""The production logic joined up, with no I/O: it runs the same live and in virtual time.

A change is shown at once. The logic judges it before its station changes again, before any
decision, and at the next tick at the latest: many changes in a row cost far less than each alone.
"""

from collections.abc import Callable, Iterable, Mapping

from app.control.access import User
from app.control.desk import RESTARTED, Batch, Desk
from app.control.records import Book, Record
from app.control.refusals import Cause
from app.control.situation import Situation
from app.link import Fault, FaultKind, LinkEvent, LinkState, Order, Pace, Reading, TrainReport
from app.live.adoption import Succession
from app.live.station import LiveStation
from app.monitoring.monitor import Monitor
from app.railway.clock import Instant
from app.railway.kinds import UNKNOWN_STATE
from app.railway.model import ProjectModel
from app.railway.picture import Change
from app.traffic.automatic import AutoRouting
from app.traffic.planner import Planner
from app.traffic.tracker import Tracker

BURST = 250
"""A change of so many objects is too slow to be judged with the rest, and waits for its turn."""
BURSTS_IN_A_TICK = 10


class Core:
    def __init__(
        self,
        model: ProjectModel,
        stale_after: Mapping[str, float],
        book: Book,
        last_order: int,
        shown: Callable[[LiveStation, Change, Instant], None],
        now: Instant,
        paces: Mapping[str, Pace] | None = None,
        before: "Core | None" = None,
    ) -> None:
        """`stale_after` is by link. `shown` hears of every change before any logic does.

        It goes on with the pictures of the core `before`, but with none of its records.
        """
        self.leading = True
        """Otherwise it only keeps the pictures, and its logic stays untouched until `lead`."""
        self.on_error: Callable[[str, Exception], None] | None = None
        """Told, with the link, of a fault in judging a change, which then costs no other."""
        self._faults: dict[tuple[object, ...], tuple[str, Fault]] = before._faults if before else {}
        self.stations: dict[str, LiveStation] = (
            before.stations
            if before
            else {
                station.id: LiveStation(station, stale_after[station.station.link])
                for station in model.stations.values()
            }
        )
        pictures = {station.id: station.picture for station in self.stations.values()}
        self.situation = Situation(model, pictures, book, paces=paces or {})
        self.desk = Desk(self.situation, last_order)
        self.monitor = Monitor(self.situation, now)
        self.tracker = Tracker(self.situation, self.monitor.layouts, now)
        self.planner = Planner(self.situation, self.desk.authority, self.tracker)
        self.auto_routing = AutoRouting(self.desk, self.tracker, self.planner)
        self._shown = shown
        self._unjudged: dict[LiveStation, tuple[Change | None, Reading, Instant]] = {}
        """In the order heard. Each is judged as of the time at which it was shown."""
        self._bursts: dict[LiveStation, tuple[Change, Reading]] = {}

    def recover(
        self, records: list[Record], users: Iterable[User], now: Instant, cause: Cause = RESTARTED
    ) -> None:
        self.desk.set_users(users, now)
        self.desk.recover(records, now, cause)
        self.monitor.recover(records, now)
        self.planner.recover(records)
        self.auto_routing.recover(records, now, cause)

    def lead(self, now: Instant) -> None:
        """After `recover`. The logic gets what has been heard so far, as if it had just come."""
        self.leading = True
        for link, fault in list(self._faults.values()):
            self._hear_fault(link, fault, now)
        for station in (s for s in self.stations.values() if s.picture.fresh):
            known = {
                k: state for k, state in station.picture.states.items() if state != UNKNOWN_STATE
            }
            self._judge(station, Change([], [], known, whole=True), now)
            self.desk.observe(station.id, now)

    def adopt(self, coming: Succession, stale_after: Mapping[str, float], now: Instant) -> None:
        """Goes on with a new version. A station that it leaves alone notices nothing."""
        self._judge_bursts(list(self._bursts), now)
        self.desk.interrupt(coming.stations, now)
        self._faults = {key: f for key, f in self._faults.items() if f[0] not in coming.links}
        for station in (s for s in self.stations.values() if s.id in coming.stations):
            self._apply(station, station.picture.apply(None), now)
        self.stations = {
            key: LiveStation(model, stale_after[model.station.link])
            if key in coming.stations
            else self.stations[key]
            for key, model in coming.model.stations.items()
        }
        self.situation.model = coming.model
        self.situation.pictures = {key: station.picture for key, station in self.stations.items()}
        self.desk.authority.drop_unfit(now)
        self.monitor.renew(coming.stations, coming.links, now)
        self.tracker.renew(self.monitor.layouts, now)
        self.planner.renew(now)
        self.auto_routing.renew(self.stations.keys(), now)

    def expect_sweep(self, now: Instant) -> None:
        """The simulator is about to take every train off and close every signal."""
        self.judge_waiting()
        self.monitor.expect_sweep(now)
        self.tracker.expect_sweep(now)

    def hear(self, link: str, event: LinkEvent, now: Instant) -> None:
        if isinstance(event, Reading):
            if station := self.stations.get(event.station):
                self._read(station, event, now)
            return
        self.judge_waiting()
        if isinstance(event, Fault):
            self._hear_fault(link, event, now)
        elif isinstance(event, TrainReport):
            if self.leading:
                self.monitor.onboard.hear(link, event, now)
        # An order may come back undelivered for a station that has been removed.
        elif station := self.stations.get(event.station):
            self._settle(station, now)
            self.desk.hear(event, now)

    def judge_waiting(self) -> None:
        for station in list(self._unjudged):
            try:
                self._take_in(station, *self._unjudged.pop(station))
            except Exception as error:
                if self.on_error is None:
                    raise
                self.on_error(station.picture.model.station.link, error)

    def catch_up(self, now: Instant) -> None:
        """Brings freshness and every timeout up to `now`. Comes before any decision."""
        self._judge_bursts(list(self._bursts), now)
        self._expire(now)
        if self.leading:
            self.desk.advance(now)

    def tick(self, now: Instant, links: Mapping[str, LinkState]) -> None:
        if len(self._bursts) > BURSTS_IN_A_TICK:
            # The rest of the logic waits, since it must not see a picture ahead of its own news.
            self._judge_bursts(list(self._bursts)[:BURSTS_IN_A_TICK], now)
            self._expire(now)
            return
        self.catch_up(now)
        if not self.leading:
            return
        self.monitor.advance(now, links)
        self.tracker.advance(now)
        self.planner.advance(now)
        self.auto_routing.advance(now)

    def release(self, batch: Batch, stored: bool, now: Instant) -> list[Order]:
        self.catch_up(now)
        return self.desk.release(batch, stored, now)

    def _read(self, station: LiveStation, reading: Reading, now: Instant) -> None:
        # After a stall, a silence must count as one even though no tick has seen it.
        if station in self._unjudged or station in self._bursts or station.is_overdue(now):
            self._settle(station, now)
        if change := station.read(reading, now):
            self._shown(station, change, now)
        if not self.leading:
            self._take_in(station, change, reading, now)
        elif change and len(change.objects) >= BURST and station.picture.fresh:
            self._bursts[station] = change, reading
        else:
            self._unjudged[station] = change, reading, now
            if change and self.desk.is_busy_at(station.id):
                self.judge_waiting()
                self.desk.observe(station.id, now)

    def _settle(self, station: LiveStation, now: Instant) -> None:
        """Brings one station's logic and freshness up to `now`."""
        self._judge_bursts([station], now)
        self._apply(station, station.expire(now), now)

    def _take_in(
        self, station: LiveStation, change: Change | None, reading: Reading, now: Instant
    ) -> None:
        if self.leading:
            if (since := self.monitor.heard(station.id, reading.heard, now)) is not None:
                self.tracker.allow_for_gap(station.id, since, now)
            if change:
                self._judge(station, change, now)
        station.heard = now.steady

    def _judge_bursts(self, stations: list[LiveStation], now: Instant) -> None:
        """Whatever else waits comes first, so that the logic's time never goes back."""
        self.judge_waiting()
        for station in stations:
            if burst := self._bursts.pop(station, None):
                self._take_in(station, *burst, now)
                if self.leading:
                    self.desk.observe(station.id, now)

    def _expire(self, now: Instant) -> None:
        for station in self.stations.values():
            if station.is_overdue(now) and station.picture.fresh:
                self._settle(station, now)

    def _apply(self, station: LiveStation, change: Change | None, now: Instant) -> None:
        if change is not None:
            self._shown(station, change, now)
            if self.leading:
                self._judge(station, change, now)
                self.desk.observe(station.id, now)

    def _judge(self, station: LiveStation, change: Change, now: Instant) -> None:
        self.monitor.observe(station.id, change, now)
        self.tracker.observe(station.id, change, station.silent_since(now), now)

    def _hear_fault(self, link: str, fault: Fault, now: Instant) -> None:
        """A link tells of a fault only once, so it is kept for whenever this server leads."""
        key = link, fault.kind, fault.station, fault.subject
        self._faults.pop(key, None)
        # A lock is an event, which the journal keeps until a maintainer ends it.
        if fault.active and not (self.leading and fault.kind is FaultKind.COMMANDS_LOCKED):
            self._faults[key] = link, fault
        if self.leading:
            self.monitor.fault(link, fault, now)
