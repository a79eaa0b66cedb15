"""What forecasts are made from, and the advice that dispatchers have accepted."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from math import inf
from typing import ClassVar

from app.control.access import User
from app.control.authority import Authority
from app.control.protection import Restriction
from app.control.records import Record
from app.control.refusals import Cause, Refusal, refuse_if
from app.control.situation import Situation, name_of
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.traffic.advice import Prospect, look_ahead
from app.traffic.clearance import Place
from app.traffic.expected import with_expected
from app.traffic.forecast import HORIZON, SPEED, Precedence, Premises, Slowing
from app.traffic.network import Network
from app.traffic.outlook import Outlook
from app.traffic.tracker import Tracker
from app.traffic.trains import EventKind, TrainEvent

GOOD_FOR = 3.0
"""Seconds for which a forecast is served, and its advice may be accepted."""
PATIENCE = 600.0
"""Seconds past the forecast time after which a held train waits no longer."""
_LOOKS_EVERY = 2.0


class Decision(Record):
    """Accepted advice. Its station is where the held train waits."""

    kind: ClassVar[str] = "decision"

    advice: str
    manoeuvre: str
    first: str
    held: str
    line: str
    lapses_at: float


class Planner:
    def __init__(self, situation: Situation, authority: Authority, tracker: Tracker) -> None:
        self.latest: Prospect | None = None
        """Kept for whoever works forecasts out, which takes too long for the event loop."""
        self._situation = situation
        self._authority = authority
        self._tracker = tracker
        self._book = situation.book
        self._observed: dict[tuple[str, str], float] = {}
        self._left: dict[str, TrainEvent] = {}
        self._seen: dict[str, float] = {}
        """When a train of each number last did anything."""
        self._next_pruning = -inf
        self._next_look, self._began = -inf, inf
        tracker.listen(self._learn)

    @cached_property
    def network(self) -> Network:
        return Network(self._situation.model)

    def outlook(self, now: Instant) -> Outlook:
        return Outlook(self._situation, self.network, self._tracker, now.wall)

    def premises(self, now: Instant) -> Premises:
        """Nothing is forecast for a train whose place is not known."""
        outlook, trains = self.outlook(now), self._tracker.trains
        sure = [j for j in outlook.journeys if not j.train or trains[j.train].sure]
        return Premises(
            now.wall,
            sure,
            frozenset(self.network.single),
            outlook.closed_tracks(),
            outlook.closed_lines(),
            self._slowings(),
            dict(self._observed),
            tuple(Precedence(d.first, d.held, d.line) for d in self._book.open(Decision)),
        )

    def forecaster(self, now: Instant) -> Callable[[], Prospect]:
        """The slow part of a forecast from this moment, which any thread may run."""
        premises, network, project = self.premises(now), self.network, self._situation.model.project
        trains = self._tracker.trains.values()
        seen = self._seen | {n: now.wall for t in trains for n in (t.number, t.offer) if n}
        began = min(self._began, now.wall)
        return lambda: look_ahead(with_expected(premises, network, project, seen, began))

    def current(self, now: Instant) -> Prospect | None:
        """The latest forecast, unless it is too old."""
        fresh = self.latest and 0 <= now.wall - self.latest.premises.now <= GOOD_FOR
        return self.latest if fresh else None

    def accept(
        self, user: User, station: str, advice_id: str, request_id: str, now: Instant
    ) -> Decision:
        self._authority.capacity_of(user, station)
        refuse_if(self._authority.veto(user.name, station, [None]))
        prospect = self.current(now)
        offered = prospect.advice if prospect else ()
        advice = next((a for a in offered if (a.id, a.station) == (advice_id, station)), None)
        if not prospect or not advice or _gist(prospect.premises) != _gist(self.premises(now)):
            text = phrase("The situation has changed since this was advised. Look again.")
            raise Refusal("advice_stale", text)
        refuse_if(self._situation.staleness(station))
        decision = Decision(
            station=station,
            user=user.name,
            request_id=request_id,
            advice=advice.id,
            manoeuvre=advice.kind,
            lapses_at=advice.until + PATIENCE,
            **advice.order._asdict(),
        )
        self.latest = None
        return self._book.add(decision, "agreed", now)

    def withdraw(self, user: User, decision: Decision, now: Instant) -> None:
        self._authority.capacity_of(user, decision.station)
        refuse_if(self._authority.veto(user.name, decision.station, [None]))
        if not decision.open:
            raise Refusal("already_over", phrase("It is already over."))
        self.latest = None
        self._book.close(decision, "cancelled", now, user=user.name)

    def recover(self, records: Iterable[Record]) -> None:
        for record in records:
            if isinstance(record, Decision):
                self._book.restore(record)

    def renew(self, now: Instant) -> None:
        """Goes on with the situation's present model."""
        self.__dict__.pop("network", None)
        self.latest = None
        cause = Cause("project_changed", phrase("The station's project has changed."))
        for decision in self._book.open(Decision):
            self._book.close(decision, "cancelled", now, cause)

    def advance(self, now: Instant) -> None:
        if now.steady < self._next_look:
            return
        self._next_look, self._began = now.steady + _LOOKS_EVERY, min(self._began, now.wall)
        if decisions := self._book.open(Decision):
            running = {journey.number: journey for journey in self.outlook(now).journeys}
            for decision in decisions:
                first, held = running.get(decision.first), running.get(decision.held)
                if first and first.leaving_by(decision.line) is None:
                    self._book.close(decision, "done", now)
                elif held and held.leaving_by(decision.line) is None:
                    text = phrase("Train {number} has gone first.", number=decision.held)
                    self._book.close(decision, "failed", now, Cause("gone_first", text))
                elif now.wall > decision.lapses_at:
                    self._book.close(decision, "expired", now)

    def _slowings(self) -> dict[Place, list[Slowing]]:
        found = defaultdict(list)
        for restriction in self._book.open(Restriction):
            if place := self._place_of(restriction.station, restriction.object):
                where, metres = place
                seconds = max(metres * 3.6 / restriction.limit - metres / SPEED, 0)
                found[where].append(Slowing(restriction.start, restriction.end or inf, seconds))
        return found

    def _place_of(self, station: str, circuit: str) -> tuple[Place, float] | None:
        """The line or track whose trains run over a circuit, and how long that circuit is."""
        if station not in self.network.gates:
            return None
        edges = self._situation.station(station).graph.edges
        metres = sum(edge.length for edge in edges if edge.detector == circuit)
        if self.network.signals_of(station, name_of(circuit)):
            return (station, name_of(circuit)), metres
        for gate in self.network.gates[station]:
            throat = (s for routes in gate.receptions.values() for s in routes[0].sections)
            if circuit in (*gate.circuits, *throat):
                return ("", gate.line), gate.metres if circuit.startswith("line:") else metres
        return None

    def _learn(self, event: TrainEvent, now: Instant) -> None:
        trains = self._tracker.trains
        if now.steady >= self._next_pruning:
            self._next_pruning = now.steady + _LOOKS_EVERY
            self._seen = {n: at for n, at in self._seen.items() if at > now.wall - HORIZON}
            self._left = {train: left for train, left in self._left.items() if train in trains}
        self._seen[trains[event.train].number] = event.at
        left = self._left.pop(event.train, None)
        if left and left.station != event.station and event.at > left.at:
            taken, key = event.at - left.at, (left.station, event.station)
            usual = self._observed.get(key, taken)
            # One train that was kept at the entry signal must not spoil the figure.
            self._observed[key] = min(taken, usual * 1.1) if taken > usual else (usual + taken) / 2
        if event.kind is not EventKind.ARRIVAL:
            self._left[event.train] = event


def _gist(premises: Premises) -> object:
    tracked = (journey for journey in premises.journeys if journey.train)
    places = [(j.number, j.train, j.legs[0].station, j.at, j.granted) for j in tracked]
    return places, premises.closed_tracks, premises.closed_lines, premises.decided
