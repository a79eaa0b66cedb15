"""False clear: a circuit that does not show the train on it.

The circuits that may be at fault stay in doubt, so that the same train turning up beyond them, and
the trains that follow, add to one alarm instead of raising others.
"""

from collections.abc import Sequence

from app.control.situation import name_of
from app.monitoring.circuits import Circuit, Doubt, Event
from app.monitoring.kinds import AlarmKind
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.phrases import N_

SAME_TRAIN_WITHIN = 60.0
TAIL_CLEARS_WITHIN = 45.0

_VANISHED = N_("The train on {name} has vanished.")
_VANISHED_BEFORE = N_("The train on {name} has vanished: this circuit or {others} shows free.")
_CLEAR_UNDER_TRAIN = N_("{name} shows free under a train.")
_LEFT_BEHIND = N_("{name} still shows occupied after the train has gone.")


class Losses:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch

    def left(self, event: Event, beside: list[Circuit], now: Instant) -> None:
        """A train has left a circuit. `beside` are the neighbours that it may now be on."""
        circuit, stay, ways, at = event
        origin = stay.origin
        if circuit.far and circuit.far.unseen_at(at.steady):
            return
        if origin and origin.stay and origin.stay.phantom:
            origin, beside = None, [other for other in beside if other is not origin]
        ahead = any(other is not origin for other in beside)
        onward = [w.other for w in ways if w.other is not origin and _open_to(w.other, event)]
        if not ahead and (doubt := _doubt_among([circuit, *onward], at.steady)):
            if now.steady - doubt.at >= SAME_TRAIN_WITHIN:
                doubt.at = now.steady
                doubt.report(now, at)
        elif origin is None or origin.stay is None or not origin.occupied:
            # One reading of a slow link does not say which was freed first.
            went_back = origin is not None and origin.freed_at > at.steady - self._watch.cycle / 2
            if not ahead and not went_back:
                self._report(circuit, _VANISHED_BEFORE if onward else _VANISHED, onward, now, at)
        # Shunting turns back and leaves wagons behind, and a line holds more than one train.
        elif (
            stay.authority not in ("", "shunt")
            and origin.stay.since <= stay.since + self._watch.settle
        ):
            if not ahead:
                self.blame(circuit, now, at)
            elif not self._holds_trains(origin):
                self.blame(circuit, now, at)
                self._look_back(event, origin, [c for c in beside if c is not origin and c.id])

    def emerged(self, event: Event, follower: Circuit, now: Instant) -> None:
        """An occupancy from nowhere has moved on: a train, out of a circuit that missed it."""
        _, stay, ways, at = event
        if follower.stay:
            follower.stay.tracked, follower.stay.phantom = True, False
            self._watch.clear(AlarmKind.FALSE_OCCUPANCY, follower.id, now)
        behind = [way.other for way in ways if way.other is not follower]
        if behind and not any(
            other.occupied_around(stay.since) or other.unseen_at(stay.since) for other in behind
        ):
            self.blame(behind[0], now, at)

    def skipped(self, event: Event) -> Circuit | None:
        """100→101: the free circuit that a train must have crossed to turn up here."""
        circuit, _, ways, at = event
        moves_on = any(w.other.stay and w.other.stay.since > at.steady for w in ways)
        for way in ways:
            gap, entry = way.other, way.gate
            # A line is long: a train on it may be far off, unless it is seen to run on in.
            arrives = moves_on and entry is not None and not entry.at_danger_since(at.steady)
            locked = self._watch.shows(gap.id, "locked")
            if not gap.occupied and any(
                other is not circuit
                and other.occupied_around(at.steady)
                and other.stay is not None
                and (
                    arrives and not other.stay.phantom
                    if other.is_line
                    else other.stay.tracked
                    and (locked or (gate is None and other.stay.origin is not gap))
                )
                for other, gate in ((w.other, w.gate) for w in gap.ways(self._watch.picture.states))
            ):
                return gap
        return None

    def blame(self, circuit: Circuit, now: Instant, at: Instant) -> None:
        self._report(circuit, _CLEAR_UNDER_TRAIN, (), now, at)

    def _look_back(self, event: Event, origin: Circuit, ahead: list[Circuit]) -> None:
        """111→101 is also how a circuit looks that stays occupied behind a train."""
        stay = origin.stay

        def look(now: Instant) -> None:
            gone = all(not other.occupied or self._holds_trains(other) for other in ahead)
            if stay and origin.stay is stay and origin.occupied and gone:
                stay.tracked, stay.phantom, event.circuit.doubt = False, True, None
                self._watch.rise(AlarmKind.FALSE_OCCUPANCY, origin.id, _LEFT_BEHIND, now, event.at)

        self._watch.later((_LEFT_BEHIND, origin), event.at.steady + TAIL_CLEARS_WITHIN, look)

    def _holds_trains(self, circuit: Circuit) -> bool:
        return circuit.is_line or self._watch.model.objects[circuit.id].variety == "track"

    def _report(
        self, circuit: Circuit, template: str, others: Sequence[Circuit], now: Instant, at: Instant
    ) -> None:
        names = ", ".join(sorted({name_of(other.id) for other in others}))

        def report(then: Instant, began: Instant) -> None:
            kind = AlarmKind.FALSE_CLEAR
            self._watch.report(kind, circuit.id, template, then, began, others=names)

        doubt = Doubt(now.steady, report)
        for suspect in (circuit, *others):
            for end in (suspect, suspect.far):
                if end and not end.occupied:
                    end.doubt = doubt
        report(now, at)


def _open_to(other: Circuit, event: Event) -> bool:
    """Whether no signal at danger kept the train from running on into `other`."""
    near = (event.circuit, event.circuit.far)
    gates = (border.gate for border in other.borders if border.other in near)
    return not any(g and g.for_trains and g.at_danger_since(event.stay.since) for g in gates)


def _doubt_among(circuits: list[Circuit], moment: float) -> Doubt | None:
    return next((c.doubt for c in circuits if c.doubted_at(moment)), None)
