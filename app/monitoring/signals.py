"""Signals that close with no cause, and signals that stay open behind a train."""

from math import inf

from app.control.flights import CommandRecord
from app.monitoring.circuits import Gate, Layout
from app.monitoring.commanded import commanded
from app.monitoring.kinds import AlarmKind
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.kinds import UNKNOWN
from app.railway.phrases import N_

CLOSES_WITHIN = 6.0
"""Seconds. A signal's relay is slow to release, so that it rides out a change of feeder."""

_GROUP_CANCEL = ("lamp:ОТг", "lamp:ОТгм")
_CANCEL_TIMERS = ("lamp:ОТп", "lamp:ОТпм", "lamp:ОТс", "lamp:ОТсм", "lamp:ОТм", "lamp:ОТмм")
_DROPPED = N_("Signal {name} closed with no train and no cancellation.")
_STUCK = N_("Signal {name} is still open although the track beyond it has been occupied.")


class Signals:
    """To be made after `Movements`, which keeps the circuits up to date."""

    def __init__(self, watch: Watch, layout: Layout) -> None:
        self._watch = watch
        self._gates = layout.gates
        self._guards: dict[str, tuple[Gate, ...]] = {}
        self._opened: dict[Gate, Instant] = {}
        self._closing: set[Gate] = set()
        """Open signals that should by now be on their way to danger."""
        self._cancelled_at = -inf
        self._lit: set[str] = set()
        self._locked: set[str] = set()
        for gate in self._gates.values():
            watch.on(gate.id, self._changed)
            self._guards[gate.ahead.id] = (*self._guards.get(gate.ahead.id, ()), gate)
        for circuit in self._guards:
            watch.on(circuit, self._circuit_changed)
        for lamp in _GROUP_CANCEL + _CANCEL_TIMERS:
            watch.on(lamp, self._lamp_changed)

    def _changed(self, signal: str, now: Instant) -> None:
        watch, gate = self._watch, self._gates[signal]
        before, state = gate.state, watch.picture.states[signal].state
        if state == before:
            return
        gate.state, opened = state, self._opened.pop(gate, now)
        self._closing.discard(gate)
        watch.cancel((AlarmKind.SIGNAL_STUCK, gate))
        if state == UNKNOWN:
            gate.aspect = ""
        elif state == "closed":
            watch.clear(AlarmKind.SIGNAL_STUCK, signal, now)
            if before != UNKNOWN:
                gate.closed_at = now.steady
            if before in ("open", "shunt"):
                # Just after the verdict on an occupancy that was heard with the closing.
                look = now.steady + self._watch.settle + 0.01
                watch.later(gate, look, lambda then: self._closed(gate, before, opened, now, then))
        else:
            gate.aspect, self._opened[gate] = state, now
            self._expect_closing(gate, now)

    def _circuit_changed(self, circuit: str, now: Instant) -> None:
        # A new route's signal may open, and close behind its train, before the next slow reading.
        routed = self._watch.cycle and self._is_newly_locked(circuit)
        for gate in self._guards[circuit]:
            if routed:
                gate.unseen_until = now.steady
            if gate in self._opened:
                self._expect_closing(gate, now)

    def _is_newly_locked(self, circuit: str) -> bool:
        locked, was = bool(self._watch.shows(circuit, "locked")), circuit in self._locked
        (self._locked.add if locked else self._locked.discard)(circuit)
        return locked and not was

    def _lamp_changed(self, lamp: str, now: Instant) -> None:
        lit = self._watch.shows(lamp, "on")
        # A timer runs for minutes, so only its start says that a signal was cancelled.
        if lit or (lamp in self._lit and lamp in _GROUP_CANCEL):
            self._cancelled_at = now.steady
        (self._lit.add if lit else self._lit.discard)(lamp)

    def _closed(self, gate: Gate, aspect: str, opened: Instant, at: Instant, now: Instant) -> None:
        watch, ahead, behind = self._watch, gate.ahead, gate.behind
        if at.steady <= watch.swept_until:
            return
        if ahead.may_hide_train(at.steady) or watch.shows(ahead.id, "releasing"):
            return
        # A shunting signal closes only once the whole movement is past.
        came = aspect == "shunt" or behind is None or behind.may_hide_train(at.steady)
        came = came or (behind is not None and behind.occupied_around(at.steady - CLOSES_WITHIN))
        if came and (ahead.occupied_around(at.steady - CLOSES_WITHIN) or _overleapt(gate, at)):
            return
        if self._cancelled_at >= at.steady - self._watch.settle or not self._lit.isdisjoint(
            _GROUP_CANCEL
        ):
            return

        def cancels(record: CommandRecord) -> bool:
            current = record.open or record.stages[-1].at >= opened.wall
            return record.cancels and record.object in (gate.id, None) and current

        if not commanded(watch, cancels, now):
            watch.report(AlarmKind.SIGNAL_DROPPED, gate.id, _DROPPED, now, at)

    def _expect_closing(self, gate: Gate, now: Instant) -> None:
        ahead, behind = gate.ahead, gate.behind
        if gate.state == "shunt":
            stay = ahead.stay
            due = stay is not None and stay.tracked and stay.origin is behind and not ahead.occupied
            due = due and ahead.freed_at > self._opened[gate].steady + self._watch.settle
        else:
            due = gate.state == "open" and bool(self._watch.shows(ahead.id, "occupied"))
        if not due or gate in self._closing:
            return

        def look(then: Instant) -> None:
            self._closing.discard(gate)
            # A short train may have left the first circuit already; a blip is no train.
            stay = ahead.stay
            passed = (
                stay is not None
                and stay.tracked
                and ahead.freed_at > now.steady + self._watch.settle
            )
            if ahead.occupied or passed or gate.state == "shunt":
                self._watch.rise(AlarmKind.SIGNAL_STUCK, gate.id, _STUCK, then, now)

        self._closing.add(gate)
        due_at = now.steady + CLOSES_WITHIN + self._watch.cycle
        self._watch.later((AlarmKind.SIGNAL_STUCK, gate), due_at, look)


def _overleapt(gate: Gate, at: Instant) -> bool:
    """The train has shown up one circuit further on, which is reported as a false clear."""
    beyond = (border.other for border in gate.ahead.borders if border.other is not gate.behind)
    return any(other.stay is not None and other.stay.since > at.steady for other in beyond)
