"""A station's route interlocking. Each request returns whether the conditions allowed it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from app.link import MishapKind
from app.railway.model import StationModel
from app.railway.plan import Position, RouteKind
from app.railway.routes import ASPECTS, Route, derive_routes
from app.railway.vocabulary import fold
from backends.simulator.agenda import Agenda
from backends.simulator.block import End
from backends.simulator.devices import Circuit, Point, Signal

SETTING_LIMIT = 15.0
CANCEL_DELAY = 6.0
CALL_ON = 60.0
DROPS_AFTER = 2.0


@dataclass(eq=False)
class Lock:
    """A route that is set, or is being set or released."""

    route: Route
    end: End | None
    """The line that it leads onto."""
    held: list[str]
    """The sections not yet released, in running order."""
    setting: bool = True
    """Its points are still on their way."""
    entered: bool = False
    cancelling: bool = False
    seen: set[str] = field(default_factory=set)
    """The sections that have shown the train."""

    @property
    def whole(self) -> bool:
        return not self.cancelling and len(self.held) == len(self.route.sections)


def in_throat(throat: str, point: str) -> bool:
    """Н has the odd-numbered points and Ч the even ones; any other throat has them all."""
    number = re.search(r"\d+", point)
    parity = {"н": 1, "ч": 0}.get(fold(throat)[:1])
    return parity is None or number is None or int(number[0]) % 2 == parity


def _block_routes(model: StationModel) -> dict[str, list[Route]]:
    """A signal on plain track that a route table leaves out is a block signal."""
    derived = derive_routes(model.graph, model.objects) if model.station.plan.routes else []
    return {
        route.signal: [route]
        for route in derived
        if route.kind is RouteKind.TRAIN and not route.points and not model.routes_from(route.entry)
    }


class Interlocking:
    def __init__(self, model: StationModel, agenda: Agenda, ends: Sequence[End]) -> None:
        self.model = model
        self.agenda = agenda
        self.ends = ends
        objects = model.objects.values()
        self.points = {item.id: Point(agenda) for item in objects if item.kind == "point"}
        self.signals = {
            item.id: Signal(item.id, item.has("open"))
            for item in objects
            if item.kind == "signal" and item.variety != "repeater"
        }
        self.circuits = {
            item.id: Circuit([agenda]) for item in objects if item.kind in ("section", "approach")
        } | {end.line: end.block.circuit for end in ends if end.line}
        self.locks: list[Lock] = []
        self.locked_throats: set[str] = set()
        self._stuck: list[Signal] = []
        self._end_of = {step.edge.index: end for end in ends for step in end.steps}
        self.automatic = _block_routes(model)
        """By signal id. The field sets these for an approaching train, whoever is in control."""

    def routes_from(self, signal: str) -> list[Route]:
        return self.automatic.get(signal) or self.model.routes_from(signal.removeprefix("signal:"))

    def lock_of(self, signal: str) -> Lock | None:
        """The route from this signal that no train has entered yet."""
        return next((k for k in self.locks if k.route.signal == signal and not k.entered), None)

    def end_of(self, route: Route) -> End | None:
        if route.kind is RouteKind.SHUNT:
            return None
        last = route.steps[-1]
        at_boundary = (end for end in self.ends if end.node == last.head.node)
        return next(at_boundary, self._end_of.get(last.edge.index))

    def locked_sections(self) -> set[str]:
        return {section for lock in self.locks if not lock.setting for section in lock.held}

    def waives(self, signal: str) -> bool:
        """Whether a route from the route table runs on past this signal."""
        port = self.model.graph.signal_ports[signal]
        return any(step.tail == port for k in self.locks for step in k.route.steps[1:])

    def throw(self, point: str, position: Position, *, auxiliary: bool = False) -> bool:
        if self.points[point].target is position:
            return True
        if not self._can_throw(point, auxiliary=auxiliary):
            return False
        self.points[point].throw(position)
        return True

    def open(self, signal: Signal, kind: RouteKind) -> bool:
        """Lock the route that the points lie for, or show the signal again over its own."""
        if signal.id not in self.model.graph.signal_ports:
            self._show(signal, ASPECTS[kind])
            return True
        routes = self.routes_from(signal.id)
        return any(self.set_route(r) for r in routes if r.kind is kind and self._lies(r))

    def can_set(self, route: Route) -> bool:
        """Leaves out the line's direction, which `set_route` checks too."""
        held = {section for lock in self.locks for section in lock.held}
        return (
            self.lock_of(route.signal) is None
            and held.isdisjoint(route.sections)
            and self._clear(route)
            and all(
                self.points[point].target is position or self._can_throw(point)
                for point, position in route.points.items()
            )
        )

    def set_route(self, route: Route) -> bool:
        """Throw the points, lock them and open the signal."""
        if lock := self.lock_of(route.signal):
            return lock.route is route and (lock.setting or self._reopen(lock))
        end = self.end_of(route)
        if not self.can_set(route) or (end and end.block.shown and not end.sending):
            return False
        if end and not end.sending:
            if not end.block.can_turn():
                return False
            end.block.turn(end)
        for point, position in route.points.items():
            self.points[point].throw(position)
        lock = Lock(route, end, list(route.sections))
        self.locks.append(lock)
        if end:
            end.departures += 1
        self.agenda.start(lock, SETTING_LIMIT, lambda: self.release(lock))
        return True

    def call_on(self, signal: Signal) -> bool:
        if signal.aspect not in ("", "call_on"):
            return False
        signal.aspect = "call_on"
        self.agenda.start(signal, CALL_ON, lambda: self.close(signal))
        return True

    def cancel(self, signal: Signal) -> bool:
        lock, shown = self.lock_of(signal.id), bool(signal.aspect)
        self.close(signal)
        if lock and not lock.cancelling:
            lock.cancelling = True
            delay = CANCEL_DELAY if self.approached(lock.route) and not lock.setting else 0
            self.agenda.start(lock, delay, lambda: self.release(lock))
        return shown or lock is not None

    def approached(self, route: Route) -> bool:
        behind = self.model.graph.behind(route.steps[0].tail)
        circuit = self.circuits.get(behind.edge.detector or "") if behind else None
        return circuit is not None and circuit.occupied

    def close(self, signal: Signal) -> None:
        signal.aspect = ""
        self.agenda.stop(signal)
        if signal in self._stuck:
            self._stuck.remove(signal)

    def release(self, lock: Lock) -> None:
        self.locks.remove(lock)
        self.agenda.stop(lock)
        if lock.end:
            lock.end.departures -= 1
        if not lock.entered:
            self.close(self.signals[lock.route.signal])

    def release_sections(self, sections: set[str]) -> None:
        for lock in list(self.locks):
            if not sections.isdisjoint(lock.held):
                lock.held = [section for section in lock.held if section not in sections]
                if not lock.held:
                    self.release(lock)

    def release_all(self) -> None:
        for lock in list(self.locks):
            self.release(lock)
        for signal in self.signals.values():
            self.close(signal)

    def passed(self, signal: Signal) -> None:
        """A train's head has gone by."""
        if lock := self.lock_of(signal.id):
            if lock.setting:
                self.release(lock)
            else:
                lock.entered = True
                self.agenda.stop(lock)
        if signal.aspect and MishapKind.SIGNAL_STICKS in signal.faults:
            self._stuck.append(signal)
        else:
            self.close(signal)

    def settle(self) -> None:
        for lock in list(self.locks):
            signal = self.signals[lock.route.signal]
            if lock.entered:
                self._follow_train(lock)
            elif lock.setting:
                if not lock.cancelling and self._lies(lock.route):
                    lock.setting = False
                    self.agenda.stop(lock)
                    self._reopen(lock)
            elif signal.aspect in ASPECTS.values() and not self._safe(lock):
                self.close(signal)
        for signal in [s for s in self._stuck if MishapKind.SIGNAL_STICKS not in s.faults]:
            self.close(signal)

    def drop(self, signal: Signal) -> None:
        """Play out `SIGNAL_DROPS`, if it is in force and the signal is open."""
        if signal.aspect and MishapKind.SIGNAL_DROPS in signal.faults:
            signal.faults.remove(MishapKind.SIGNAL_DROPS)
            self.close(signal)

    def _show(self, signal: Signal, aspect: str) -> None:
        self.close(signal)
        signal.aspect = aspect
        if MishapKind.SIGNAL_DROPS in signal.faults:
            self.agenda.start(signal, DROPS_AFTER, lambda: self.drop(signal))

    def _reopen(self, lock: Lock) -> bool:
        if safe := self._safe(lock):
            self._show(self.signals[lock.route.signal], ASPECTS[lock.route.kind])
        return safe

    def _safe(self, lock: Lock) -> bool:
        sending = lock.end is None or lock.end.sending
        return lock.whole and sending and self._lies(lock.route) and self._clear(lock.route)

    def _lies(self, route: Route) -> bool:
        return all(self.points[point].detected is at for point, at in route.points.items())

    def _clear(self, route: Route) -> bool:
        needed = route.sections + route.outside
        if route.kind is RouteKind.SHUNT and needed:
            # Shunting may go onto wagons, but not onto occupied points.
            onto_points = self.model.objects[needed[-1]].variety == "points"
            needed = needed if onto_points else needed[:-1]
        end = self.end_of(route)
        if end and end.block.circuit.occupied:
            return False
        return not any(self.circuits[item].occupied for item in needed)

    def _can_throw(self, point: str, *, auxiliary: bool = False) -> bool:
        sections = set(self.model.sections_of(point))
        circuits = [self.circuits[section] for section in sections]
        if any(circuit.occupied and (circuit.trains or not auxiliary) for circuit in circuits):
            return False
        for lock in self.locks:
            off_path = point in lock.route.points and sections.isdisjoint(lock.route.sections)
            if off_path or not sections.isdisjoint(lock.held):
                return False
        return not any(in_throat(throat, point) for throat in self.locked_throats)

    def _follow_train(self, lock: Lock) -> None:
        """A section is released once it has shown the train and then cleared, in running order."""
        lock.seen.update(section for section in lock.held if self.circuits[section].occupied)
        while lock.held and lock.held[0] in lock.seen:
            destination = lock.end is None and lock.held[0] == lock.route.sections[-1]
            if self.circuits[lock.held[0]].occupied and not destination:
                return
            del lock.held[0]
        if not lock.held:
            self.release(lock)
