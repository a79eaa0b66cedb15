"""Points: lost or double detection, a move that nobody ordered, and a throw that grows slow."""

from statistics import median

from app.control.authority import Authority, Capacity, Mode, Place
from app.monitoring.commanded import commanded
from app.monitoring.kinds import AlarmKind
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.kinds import UNKNOWN
from app.railway.phrases import N_

USUAL_THROWS = 5
"""The throws that teach a point's usual time."""
SLOW_FACTOR = 1.5
SLOW_MARGIN = 2.0
"""Seconds. A throw is timed only to a TS cycle at each end."""
SLOW_SHARE = 0.75
"""Of the time allowed: a throw that takes this much is slow whatever is usual."""

_DETECTED = ("plus", "minus")
_LOST = N_("Point {name} has lost detection.")
_CONFLICT = N_("Point {name} shows both positions at once.")
_UNCOMMANDED = N_("Point {name} moved with no command.")
_SLOW = N_("Point {name} is slow: its throw took {seconds} s.")


class _Point:
    __slots__ = ("excused", "lost_at", "position", "throws")

    def __init__(self) -> None:
        self.position = ""
        """As last detected; empty after a gap."""
        self.lost_at: Instant | None = None
        self.excused = False
        """The move under way began with a command, or in someone else's hands."""
        self.throws: tuple[float, ...] = ()


class Points:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._authority = Authority(watch.situation)
        self._throw_time = watch.situation.model.project.rules.throw_time
        model = watch.model
        self._points = {key: _Point() for key in model.objects if key.startswith("point:")}
        self._lost: set[str] = set()
        self._route_commands = {row.command for row in model.station.plan.routes} - {""}
        self._auxiliary = [
            c.object for c in model.commands.values() if c.object and c.action == "auxiliary_throw"
        ]
        for point in self._points:
            watch.on(point, self._changed)
        for section in {s for point in self._points for s in model.sections_of(point)}:
            watch.on(section, self._section_changed)

    def _changed(self, point_id: str, now: Instant) -> None:
        watch, point = self._watch, self._points[point_id]
        state = watch.picture.state(point_id)
        if state == "lost":
            if point_id not in self._lost:
                watch.clear(AlarmKind.POINT_CONFLICT, point_id, now)
                self._lose(point_id, point, now)
            return
        self._lost.discard(point_id)
        watch.cancel((AlarmKind.POINT_LOST, point_id))
        if state == UNKNOWN:
            point.position, point.lost_at = "", None
        elif state in _DETECTED:
            self._detect(point_id, point, state, now)
        else:
            watch.clear(AlarmKind.POINT_LOST, point_id, now)
            self._conflict(point_id, now)

    def _conflict(self, point_id: str, began: Instant) -> None:
        watch = self._watch

        def look(now: Instant) -> None:
            if watch.picture.state(point_id) not in (*_DETECTED, "lost", UNKNOWN):
                watch.rise(AlarmKind.POINT_CONFLICT, point_id, _CONFLICT, now, began)

        if watch.cycle:
            # A cycle may read one detection before a throw, and the other after it.
            watch.later((AlarmKind.POINT_CONFLICT, point_id), began.steady + watch.settle, look)
        else:
            look(began)

    def _lose(self, point_id: str, point: _Point, now: Instant) -> None:
        watch = self._watch
        self._lost.add(point_id)
        point.lost_at, point.excused = now, self._excused(point_id, now)
        held = self._held(point_id) and not self._thrown_regardless(point_id, now)
        if held and not watch.cycle:
            watch.rise(AlarmKind.POINT_LOST, point_id, _LOST, now)
        else:
            watch.later(
                (AlarmKind.POINT_LOST, point_id),
                # One cycle may read a point still moving, and then its section locked.
                now.steady + (watch.settle if held else self._throw_time + watch.cycle),
                lambda then: watch.rise(AlarmKind.POINT_LOST, point_id, _LOST, then, now),
            )

    def _detect(self, point_id: str, point: _Point, position: str, now: Instant) -> None:
        watch, lost_at = self._watch, point.lost_at
        if point.position not in ("", position):
            if not (lost_at and point.excused) and not self._excused(point_id, now):
                watch.report(AlarmKind.UNCOMMANDED, point_id, _UNCOMMANDED, now, lost_at or now)
            if not watch.is_active(AlarmKind.POINT_LOST, point_id):
                self._time(point_id, point, now.steady - (lost_at or now).steady, now)
        point.position, point.lost_at = position, None
        watch.clear(AlarmKind.POINT_LOST, point_id, now)
        watch.clear(AlarmKind.POINT_CONFLICT, point_id, now)

    def _time(self, point_id: str, point: _Point, seconds: float, now: Instant) -> None:
        limit = self._throw_time * SLOW_SHARE
        if point.throws:
            usual = median(point.throws)
            limit = min(limit, max(usual * SLOW_FACTOR, usual + SLOW_MARGIN))
        if seconds > limit + self._watch.cycle:
            self._watch.rise(AlarmKind.POINT_SLOW, point_id, _SLOW, now, seconds=round(seconds))
            return
        self._watch.clear(AlarmKind.POINT_SLOW, point_id, now)
        # The usual time stays as first learnt: a moving average would creep up with the fault.
        if seconds and len(point.throws) < USUAL_THROWS:
            point.throws = (*point.throws, seconds)

    def _section_changed(self, section: str, now: Instant) -> None:
        for point_id in self._lost:
            if section in self._watch.model.sections_of(point_id):
                self._doubt(point_id, now)

    def _doubt(self, point_id: str, now: Instant) -> None:
        """A route's locking may be heard just before the detection that allowed it."""
        lost_at = self._points[point_id].lost_at

        def look(then: Instant) -> None:
            still = self._points[point_id].lost_at is lost_at and point_id in self._lost
            if still and self._held(point_id):
                self._watch.rise(AlarmKind.POINT_LOST, point_id, _LOST, then, lost_at)

        if lost_at is not now and self._held(point_id):
            self._watch.later(("held", point_id), now.steady + self._watch.settle, look)

    def _held(self, point_id: str) -> bool:
        shows, sections = self._watch.shows, self._watch.model.sections_of(point_id)
        return any(shows(section, "locked") or shows(section, "occupied") for section in sections)

    def _thrown_regardless(self, point_id: str, now: Instant) -> bool:
        """An auxiliary throw moves a point under an occupied section, but not a locked one."""
        watch = self._watch
        if any(watch.shows(section, "locked") for section in watch.model.sections_of(point_id)):
            return False
        enabled = any(watch.shows(lamp, "on") for lamp in self._auxiliary)
        return enabled or self._commanded(point_id, now)

    def _excused(self, point_id: str, now: Instant) -> bool:
        station, model = self._watch.station, self._watch.model
        hold = self._authority.holder(Place(station, model.district_of(point_id)))
        if hold is None or hold.capacity is not Capacity.DISPATCHER:
            return True
        if self._authority.mode(station) not in (Mode.DISPATCHER, Mode.COMBINED):
            return True
        # A flank point returns by itself, and a throw may date from before the dispatcher came.
        returns = any(map(model.objects[point_id].has, ("guarding", "guard_needed", "guard_delay")))
        return (
            returns
            or 0 <= now.wall - hold.at < self._watch.settle
            or self._commanded(point_id, now)
        )

    def _commanded(self, point_id: str, now: Instant) -> bool:
        routes = self._route_commands
        return commanded(self._watch, lambda c: c.object == point_id or c.name in routes, now)
