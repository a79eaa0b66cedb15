"""A station's relay room: it carries commands out and shows the state of everything."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random

from app.railway.commands import Command
from app.railway.model import StationModel
from app.railway.plan import Position, RouteKind
from app.railway.routes import Route
from backends.simulator.agenda import Agenda
from backends.simulator.block import End
from backends.simulator.crossings import find_crossings
from backends.simulator.instruments import Instruments
from backends.simulator.interlocking import Interlocking, in_throat
from backends.simulator.lamps import Lamps
from backends.simulator.panel import Panel, lit
from backends.simulator.power import Power

CANCEL_ARMED = 10.0
AUXILIARY = 30.0
RELEASE_DELAY = 6.0
MARKS_LAPSE = 300.0
OPERATOR_ACCEPTS = 3.0
DIRECTION_KEPT = 90.0
ECHO = 10.0

# Timers that light the lamps of the standard vocabulary.
_CANCEL, _RELEASE = "lamp:ОТг", "lamp:ГРИ"


class RelayRoom:
    def __init__(self, model: StationModel, agenda: Agenda, ends: Sequence[End], seed: int) -> None:
        self.model = model
        self.agenda = agenda
        self.panel = Panel(model)
        self.interlocking = Interlocking(model, agenda, ends)
        self.power = Power(model, agenda)
        self.forced: set[str] = set()
        """Impulses that a mishap holds on."""
        self.prepared: set[str] = set()
        """Impulses that confirm a preliminary."""
        self.reserve: set[str] = set()
        """Not empty while the reserve key is turned."""
        self._lamps = Lamps(model, agenda)
        # Chance of its own, so that measuring changes nothing else that a seed gives.
        chance = Random(f"{seed} {model.id}")
        self._instruments = Instruments(model.station.measurements, agenda, chance)
        self._crossings = find_crossings(self.interlocking)
        self._lines = {end.line: end for end in ends if end.line}
        self._mode = lit(station=model.station.autonomous)
        self._marked: set[str] = set()
        self._permitted: set[str] = set()
        self._auxiliaries = [c for c in model.commands.values() if c.action == "auxiliary_throw"]
        self._routes: dict[str, list[Route]] = defaultdict(list)
        for route in model.routes.values():
            self._routes[route.command].append(route)
        self._by_kind: dict[str, Callable[[str, str], bool]] = {
            "point": self._work_point,
            "signal": self._work_signal,
            "section": self._mark,
            "line": self._work_line,
            "crossing": self._work_crossing,
            "footpath": self._work_crossing,
            "locking": self._work_locking,
            "detector": self._cut_out,
            "mode": self._change_mode,
            "generator": lambda _, action: self.power.command(action),
        }

    def carry_out(self, command: Command) -> bool:
        """False when the conditions do not allow it."""
        self.agenda.stirred = True
        target = command.object or ""
        if routes := self._routes.get(command.name):
            return self._work_route(routes)
        if work := self._by_kind.get(target.partition(":")[0]):
            return work(target, command.action)
        match command.action:
            case "cancel":
                self.agenda.start(_CANCEL, CANCEL_ARMED)
            case "release":
                marked = set(self._marked)
                self.agenda.start(_RELEASE, RELEASE_DELAY, lambda: self._release(marked))
            case "auxiliary_throw":
                self.agenda.start(_lamp_of(command), AUXILIARY)
            case "measure":
                return self._instruments.measure(command.name)
            case "on" | "off":
                self._lamps.switch(target, command.action == "on")
            case _:
                self.agenda.start(_lamp_of(command), ECHO)
        return True

    def settle(self) -> None:
        self.interlocking.settle()
        self.power.settle(self.panel)
        self._lamps.settle(self.panel)
        self._show_track()
        self._show_the_rest()
        self.agenda.stirred = False

    def _work_point(self, point: str, action: str) -> bool:
        if action not in tuple(Position):
            return True
        ours = [c for c in self._auxiliaries if in_throat(c.name, point)]
        used = [self.agenda.stop(_lamp_of(command)) for command in ours]
        return self.interlocking.throw(point, Position(action), auxiliary=any(used))

    def _work_route(self, routes: list[Route]) -> bool:
        if self.agenda.stop(_CANCEL):
            return self.interlocking.cancel(self.interlocking.signals[routes[0].signal])
        return any(map(self.interlocking.set_route, routes))

    def _work_signal(self, signal_id: str, action: str) -> bool:
        signal = self.interlocking.signals.get(signal_id)
        if signal is None:
            return False
        if action == "call_on":
            return self.interlocking.call_on(signal)
        if self.agenda.stop(_CANCEL):
            return self.interlocking.cancel(signal)
        kind = RouteKind.SHUNT if action == "shunt" else RouteKind.TRAIN
        return self.interlocking.open(signal, kind)

    def _mark(self, section: str, _: str) -> bool:
        self._marked.add(section)
        self.agenda.start("marks", MARKS_LAPSE, self._marked.clear)
        return True

    def _release(self, sections: set[str]) -> None:
        self._marked -= sections
        self.interlocking.release_sections(sections)

    def _work_line(self, line: str, action: str) -> bool:
        end = self._lines[line]
        if action in ("permit", "forbid"):
            (self._permitted.add if action == "permit" else self._permitted.discard)(line)
            return True
        if action == "reverse" and not (end.sending or end.block.can_turn()):
            return False
        end.block.turn(end.far if action == "force_receiving" else end)
        end.block.kept_until = self.agenda.now + DIRECTION_KEPT
        return True

    def _work_crossing(self, crossing_id: str, action: str) -> bool:
        crossing = self._crossings[crossing_id]
        if action == "reopen" and crossing.needed:
            return False
        crossing.ordered = action in ("close", "warn")
        return True

    def _work_locking(self, locking: str, action: str) -> bool:
        throats = self.interlocking.locked_throats
        (throats.add if action == "lock" else throats.discard)(locking.partition(":")[2])
        return True

    def _cut_out(self, detector: str, _: str) -> bool:
        self.forced.difference_update(self.model.objects[detector].impulses)
        return True

    def _change_mode(self, mode: str, action: str) -> bool:
        if action == "accept_station":
            if not self._mode:
                return False
            self._mode.add("station")
        elif action == "offer_station":
            self._mode.add("offered")
            if not self.model.command_for(mode, "accept_station"):
                self.agenda.start(mode, OPERATOR_ACCEPTS, lambda: self._mode.add("station"))
        else:
            self._mode.clear()
            self.agenda.stop(mode)
        return True

    def _show_track(self) -> None:
        interlocking, show = self.interlocking, self.panel.show
        for point_id, point in interlocking.points.items():
            show(point_id, {point.detected.value} if point.detected else set())
        for signal in interlocking.signals.values():
            show(signal.id, signal.roles)
        locked = interlocking.locked_sections()
        for item, circuit in interlocking.circuits.items():
            roles = {"occupied" if circuit.occupied else "free"}
            if end := self._lines.get(item):
                roles |= {"key_staff_in", "sending" if end.sending else "receiving"}
                roles |= lit(permitted=item in self._permitted)
            elif item in locked or item in self._marked:
                roles |= lit(locked=item in locked, releasing=item in self._marked)
            show(item, roles)

    def _show_the_rest(self) -> None:
        show = self.panel.show
        for item in self.model.objects.values():
            kind = item.kind
            if kind in ("crossing", "footpath", "detector"):
                crossing = self._crossings.get(item.id)
                closed = crossing is not None and (crossing.ordered or crossing.needed)
                healthy = self.forced.isdisjoint(item.impulses)
                show(item.id, lit(closed=closed, healthy=healthy, doors_shut=True))
            elif kind == "locking":
                locked = item.name in self.interlocking.locked_throats
                show(item.id, {"locked" if locked else "released"})
            elif kind == "mode":
                show(item.id, self._mode | ({"reserve", "key_turned"} if self.reserve else set()))
        delayed = {lock.route.kind for lock in self.interlocking.locks if lock.cancelling}
        show("lamp:ОТп", lit(on=RouteKind.TRAIN in delayed))
        show("lamp:ОТм", lit(on=RouteKind.SHUNT in delayed))
        show("lamp:ГРИм", lit(on=bool(self._marked) and not self.agenda.running(_RELEASE)))
        self.panel.hold(self.forced | self.prepared | self._instruments.impulses)


def _lamp_of(command: Command) -> str:
    return command.object or f"lamp:{command.name}"
