"""Follows trains from circuit to circuit, and reports the sequences that no train can make.

Each change is judged `Watch.settle` after it, when the changes that belong with it have arrived.
"""

from math import inf

from app.control.situation import name_of
from app.monitoring.circuits import Circuit, Event, Gate, Layout, Stay
from app.monitoring.flicker import Flicker
from app.monitoring.kinds import AlarmKind
from app.monitoring.losses import Losses
from app.monitoring.origins import find_origin, heeded, line_entered
from app.monitoring.watch import SETTLE, Watch
from app.railway.clock import Instant
from app.railway.phrases import N_
from app.railway.tuples import quick

OVERRUN_SHOWS_WITHIN = 20.0
"""Seconds in which a train that has passed a signal is expected to reach another circuit."""
RUNS_UP_WITHIN = 60.0

_PHANTOM = N_("{name} shows occupied, but no train was seen to enter it.")
_BEYOND_SIGNAL = N_("{name} shows occupied beyond closed signal {signal}: a fault or an overrun.")
_PASSED = N_("A train has passed signal {name} at danger.")


class Movements:
    def __init__(self, watch: Watch, layout: Layout) -> None:
        self._watch = watch
        self._circuits = layout.circuits
        self._states = watch.picture.states
        self._flicker = Flicker(watch)
        self._losses = Losses(watch)
        for circuit_id, circuit in self._circuits.items():
            circuit.settle = watch.settle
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
            circuit.freed_at = -inf
        elif circuit.known_since == inf:
            self._resume(circuit, occupied, now)
        elif occupied and not circuit.occupied:
            self._occupy(circuit, now)
        elif circuit.occupied and not occupied:
            self._free(circuit, now)

    def _resume(self, circuit: Circuit, occupied: bool, now: Instant) -> None:
        circuit.known_since, circuit.occupied = now.steady, occupied
        if occupied:
            circuit.doubt = None
            phantom = self._watch.is_active(AlarmKind.FALSE_OCCUPANCY, circuit.id)
            circuit.stay = Stay(-inf, phantom=phantom)
        else:
            self._watch.clear(AlarmKind.FALSE_OCCUPANCY, circuit.id, now)
        self._flicker.resume(circuit.id, now)

    def _occupy(self, circuit: Circuit, now: Instant) -> None:
        last, regained = circuit.stay, circuit.doubted_at(now.steady)
        circuit.occupied, circuit.doubt = True, None
        # Not stretched for a slow link: a whole cycle is long enough to lie between two trains.
        if last and last.since + SETTLE <= circuit.freed_at > now.steady - SETTLE:
            # A moment's loss of the train: its stay goes on.
            self._flicker.count(circuit.id, now)
            if not last.phantom:
                return
        circuit.stay = Stay(now.steady, tracked=regained)
        event = quick(Event, (circuit, circuit.stay, circuit.ways(self._states), now))
        if self._watch.cycle:
            circuit.stay.ways = event.ways
        self._watch.later(
            event.stay, now.steady + self._watch.settle, lambda t: self._entered(event, t)
        )

    def _free(self, circuit: Circuit, now: Instant) -> None:
        circuit.occupied, circuit.freed_at = False, now.steady
        self._watch.clear(AlarmKind.FALSE_OCCUPANCY, circuit.id, now)
        if circuit.stay:
            ways = circuit.ways(self._states)
            if circuit.stay.ways:
                ways += [way for way in circuit.stay.ways if way not in ways]
            event = quick(Event, (circuit, circuit.stay, ways, now))
            key = circuit, event.stay
            self._watch.later(
                key, now.steady + self._watch.settle, lambda then: self._left(event, then)
            )

    def _entered(self, event: Event, now: Instant) -> None:
        circuit, stay, ways, at = event
        if circuit.unseen_at(at.steady):
            return
        explained = stay.tracked
        if circuit.is_line:
            explained |= line_entered(circuit, stay)
        else:
            origin = find_origin(ways, at.steady, self._watch, {circuit})
            explained |= origin is not None
            if origin:
                stay.origin, stay.authority, stay.tracked = origin[:3]
                if origin.overrun and origin.overrun.ahead is circuit:
                    self._suspect(event, origin.overrun, now)
                elif origin.overrun:
                    self._confirm(origin.overrun, now, at)
        if not explained and circuit.occupied and circuit.stay is stay:
            self._from_nowhere(event, now)

    def _from_nowhere(self, event: Event, now: Instant) -> None:
        stay, at = event.stay, event.at
        gate = self._signal_passed(event)
        if gate and _arriving(gate, at):
            self._confirm(gate, now, at)
        elif skipped := self._losses.skipped(event):
            stay.tracked = True
            self._losses.blame(skipped, now, at)
        else:
            stay.phantom, stay.overrun = True, gate
            self._raise_phantom(event, now)

    def _signal_passed(self, event: Event) -> Gate | None:
        """The likeliest closed signal with a train at it. The points may well lie against it."""
        moment, gates = event.at.steady, []
        for border in event.circuit.borders:
            other, gate = border.other, border.gate
            train = other.stay if other.occupied else None
            waits = (
                train is not None
                and not train.phantom
                and train.since < moment - self._watch.settle
            )
            closed = gate is not None and gate.at_danger_since(moment)
            if gate and train and waits and closed and heeded(gate, train.authority, self._watch):
                gates.append(((_arriving(gate, event.at), train.since), gate))
        return max(gates, key=lambda entry: entry[0])[1] if gates else None

    def _suspect(self, event: Event, gate: Gate, now: Instant) -> None:
        """A train standing at a closed signal and a fault beyond it look alike until it moves."""
        circuit, stay, _, at = event
        stay.overrun, stay.tracked, stay.phantom = gate, False, True
        likeliest = self._signal_passed(event) or gate
        if circuit.occupied and circuit.stay is stay and _arriving(likeliest, at):
            stay.origin = likeliest.behind
            self._confirm(likeliest, now, at)
            return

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

    def _raise_phantom(self, event: Event, now: Instant) -> None:
        gate = event.stay.overrun
        template, signal = (_BEYOND_SIGNAL, name_of(gate.id)) if gate else (_PHANTOM, "")
        kind = AlarmKind.FALSE_OCCUPANCY
        self._watch.rise(kind, event.circuit.id, template, now, event.at, signal=signal)

    def _left(self, event: Event, now: Instant) -> None:
        circuit, stay, ways, at = event
        if circuit.unseen_at(at.steady) or at.steady <= self._watch.swept_until:
            return
        if circuit.far:
            ways = [*ways, *circuit.far.borders]
        beside = [
            way.other
            for way in ways
            if way.other.occupied_around(at.steady) or way.other.unseen_at(at.steady)
        ]
        if at.steady - stay.since < self._watch.settle:
            # Only a train that runs through has a circuit occupied on each side.
            if len(beside) < 2:
                self._flicker.count(circuit.id, now)
        elif not circuit.occupied:
            gate = beside[0].stay.overrun if len(beside) == 1 and beside[0].stay else None
            if gate and gate.behind is circuit:
                self._confirm(gate, now, at)
            elif stay.tracked:
                self._losses.left(event._replace(ways=ways), beside, now)
            elif stay.phantom and not stay.overrun and not circuit.is_line:
                followers = (c for c in beside if c.stay and c.stay.since > stay.since)
                if follower := next(followers, None):
                    self._losses.emerged(event, follower, now)


def _arriving(gate: Gate, at: Instant) -> bool:
    """The train before this signal has only just come up to it, so a fault would be chance."""
    train = gate.behind.stay if gate.behind else None
    if train is None or not train.tracked or train.origin is gate.ahead:
        return False
    return at.steady - train.since < RUNS_UP_WITHIN
