"""Follows trains from circuit to circuit, and reports the sequences that no train can make.

Each change is judged `SETTLE` after it, when the changes that belong with it have arrived.
"""

from math import inf
from typing import NamedTuple

from app.control.situation import name_of
from app.monitoring.circuits import Border, Circuit, Gate, Layout, Stay
from app.monitoring.flicker import Flicker
from app.monitoring.kinds import AlarmKind
from app.monitoring.origins import find_origin, line_entered
from app.monitoring.watch import SETTLE, Watch
from app.railway.clock import Instant
from app.railway.phrases import N_

OVERRUN_SHOWS_WITHIN = 20.0
"""Seconds in which a train that has passed a signal is expected to reach another circuit."""
REAPPEARS_WITHIN = 60.0

_PHANTOM = N_("{name} shows occupied, but no train was seen to enter it.")
_BEYOND_SIGNAL = N_("{name} shows occupied beyond closed signal {signal}: a fault or an overrun.")
_VANISHED = N_("The train on {name} has vanished.")
_CLEAR_UNDER_TRAIN = N_("{name} shows free under a train.")
_PASSED = N_("A train has passed signal {name} at danger.")


class _Event(NamedTuple):
    circuit: Circuit
    stay: Stay
    ways: list[Border]
    """As the points lay then."""
    at: Instant


class Movements:
    def __init__(self, watch: Watch, layout: Layout) -> None:
        self._watch = watch
        self._circuits = layout.circuits
        self._states = watch.picture.states
        self._flicker = Flicker(watch)
        for circuit_id in self._circuits:
            watch.on(circuit_id, self._changed)

    def _changed(self, circuit_id: str, now: Instant) -> None:
        circuit = self._circuits[circuit_id]
        state = self._states[circuit_id].state
        # A line with a faulty circuit, or with both lamps dark, says nothing about trains.
        occupied = (
            None if state in ("fault", "unlit") else self._watch.shows(circuit_id, "occupied")
        )
        if occupied is None:
            circuit.known_since, circuit.occupied, circuit.stay = inf, False, None
            circuit.freed_at = circuit.vanished_at = -inf
        elif circuit.known_since == inf:
            self._resume(circuit, occupied, now)
        elif occupied and not circuit.occupied:
            self._occupy(circuit, now)
        elif circuit.occupied and not occupied:
            self._free(circuit, now)

    def _resume(self, circuit: Circuit, occupied: bool, now: Instant) -> None:
        circuit.known_since, circuit.occupied = now.steady, occupied
        if occupied:
            phantom = self._watch.is_active(AlarmKind.FALSE_OCCUPANCY, circuit.id)
            circuit.stay = Stay(-inf, phantom=phantom)
        else:
            self._watch.clear(AlarmKind.FALSE_OCCUPANCY, circuit.id, now)
        self._flicker.resume(circuit.id, now)

    def _occupy(self, circuit: Circuit, now: Instant) -> None:
        circuit.occupied, last = True, circuit.stay
        if last and last.since + SETTLE <= circuit.freed_at > now.steady - SETTLE:
            # A moment's loss of the train: its stay goes on.
            self._flicker.count(circuit.id, now)
            if not last.phantom:
                return
        circuit.stay = Stay(now.steady)
        event = _Event(circuit, circuit.stay, circuit.ways(self._states), now)
        self._watch.later(event.stay, now.steady + SETTLE, lambda t: self._entered(event, t))

    def _free(self, circuit: Circuit, now: Instant) -> None:
        circuit.occupied, circuit.freed_at = False, now.steady
        self._watch.clear(AlarmKind.FALSE_OCCUPANCY, circuit.id, now)
        if circuit.stay:
            event = _Event(circuit, circuit.stay, circuit.ways(self._states), now)
            key = circuit, event.stay
            self._watch.later(key, now.steady + SETTLE, lambda then: self._left(event, then))

    def _entered(self, event: _Event, now: Instant) -> None:
        circuit, stay, ways, at = event
        if circuit.unseen_at(at.steady):
            return
        if circuit.is_line:
            explained = line_entered(circuit, stay)
        else:
            origin = find_origin(ways, at.steady, self._watch, {circuit})
            explained = origin is not None
            if origin:
                stay.origin, stay.authority, stay.tracked = origin[:3]
                if origin.overrun and origin.overrun.ahead is circuit:
                    self._suspect(event, origin.overrun)
                elif origin.overrun:
                    self._confirm(origin.overrun, now, at)
        if not explained and circuit.occupied and circuit.stay is stay:
            self._from_nowhere(event, now)

    def _from_nowhere(self, event: _Event, now: Instant) -> None:
        circuit, stay, ways, at = event
        near = (circuit, *(way.other for way in ways))
        if any(at.steady - other.vanished_at < REAPPEARS_WITHIN for other in near):
            return
        if skipped := next((way.other for way in ways if self._jumped(way.other, event)), None):
            stay.tracked = True
            self._lose(skipped, _CLEAR_UNDER_TRAIN, now, at)
            return
        stay.phantom = True
        # A train may also run past a signal into points that lie against it.
        gates = (border.gate for border in circuit.borders if border.other.occupied)
        stay.overrun = next((g for g in gates if g and g.at_danger_since(at.steady)), None)
        self._raise_phantom(event, now)

    def _jumped(self, gap: Circuit, event: _Event) -> bool:
        """100→101: a train with a clear way over `gap` has turned up beyond it."""
        locked = self._watch.shows(gap.id, "locked")
        return any(
            other is not event.circuit
            and not other.is_line
            and other.occupied_around(event.at.steady)
            and other.stay is not None
            and other.stay.tracked
            and (locked or (gate is None and other.stay.origin is not gap))
            for other, _, gate in gap.ways(self._states)
        )

    def _suspect(self, event: _Event, gate: Gate) -> None:
        """A train at a closed signal and a fault just beyond it look alike until it moves on."""
        circuit, stay, _, at = event
        stay.overrun, stay.tracked, stay.phantom = gate, False, True

        def look(now: Instant) -> None:
            if circuit.occupied and circuit.stay is stay and stay.phantom:
                self._raise_phantom(event, now)

        self._watch.later(stay, at.steady + OVERRUN_SHOWS_WITHIN, look)

    def _confirm(self, gate: Gate, now: Instant, at: Instant) -> None:
        stay = gate.ahead.stay
        if stay and not stay.tracked and gate.at_danger_since(stay.since):
            stay.overrun, stay.tracked, stay.phantom = None, True, False
            self._watch.clear(AlarmKind.FALSE_OCCUPANCY, gate.ahead.id, now)
            began = at.after(stay.since - at.steady)
            self._watch.report(AlarmKind.PASSED_AT_DANGER, gate.id, _PASSED, now, began)

    def _raise_phantom(self, event: _Event, now: Instant) -> None:
        gate = event.stay.overrun
        template, signal = (_BEYOND_SIGNAL, name_of(gate.id)) if gate else (_PHANTOM, "")
        kind = AlarmKind.FALSE_OCCUPANCY
        self._watch.rise(kind, event.circuit.id, template, now, event.at, signal=signal)

    def _left(self, event: _Event, now: Instant) -> None:
        circuit, stay, ways, at = event
        if circuit.unseen_at(at.steady):
            return
        if circuit.far:
            ways = ways + circuit.far.borders
        beside = [
            way.other
            for way in ways
            if way.other.occupied_around(at.steady) or way.other.unseen_at(at.steady)
        ]
        if at.steady - stay.since < SETTLE:
            # Only a train that runs through has a circuit occupied on each side.
            if len(beside) < 2:
                self._flicker.count(circuit.id, now)
        elif not circuit.occupied:
            gate = beside[0].stay.overrun if len(beside) == 1 and beside[0].stay else None
            if gate and gate.behind is circuit:
                self._confirm(gate, now, at)
            elif stay.tracked and (template := self._false_clear(event, beside)):
                self._lose(circuit, template, now, at)

    def _false_clear(self, event: _Event, beside: list[Circuit]) -> str | None:
        circuit, stay, ways, at = event
        if circuit.far and circuit.far.unseen_at(at.steady):
            return None
        if any(at.steady - way.other.vanished_at < REAPPEARS_WITHIN for way in ways):
            return None
        origin = stay.origin
        ahead = any(other is not origin for other in beside)
        if origin is None or origin.stay is None or not origin.occupied:
            went_back = origin is not None and origin.freed_at > at.steady
            return None if ahead or went_back else _VANISHED
        # Shunting turns back and leaves wagons behind, and a line holds more than one train.
        if stay.authority in ("", "shunt") or origin.stay.since > stay.since + SETTLE:
            return None
        parts = origin.is_line or self._watch.model.objects[origin.id].variety == "track"
        return None if ahead and parts else _CLEAR_UNDER_TRAIN

    def _lose(self, circuit: Circuit, template: str, now: Instant, at: Instant) -> None:
        circuit.vanished_at = at.steady
        self._watch.report(AlarmKind.FALSE_CLEAR, circuit.id, template, now, at)
