"""Sets the routes that are due at the stations handed to it, and follows each to its outcome."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from app.control.access import User
from app.control.desk import Desk
from app.control.flights import CommandRecord, Status
from app.control.refusals import Cause
from app.control.route_jobs import RouteJob
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.traffic.journeys import Journey
from app.traffic.moves import Move, Moves
from app.traffic.outlook import Outlook
from app.traffic.trains import Train

BEFORE_DEPARTURE = 15.0
BEFORE_PASS = 60.0
"""Seconds ahead of its time at which a train's route is asked for."""
RETRY_AFTER = 10.0
TRIES = 2
ASKS_FOR = 300.0
"""Seconds for which a train with no plan is kept at a junction, for a person to say its way."""
_AT_A_FORK = Cause(
    "no_plan", phrase("It has no plan. Unless numbered or routed, it takes the main line in 5 min.")
)
_NO_PLAN = Cause("no_plan", phrase("It has no plan. Give it a number, or set its route."))
_ENDS_HERE = Cause("ends_here", phrase("Its plan takes it no further."))
_STRANGER = Cause("unknown_train", phrase("A line to it is taken by no known train."))
_NOT_DUE = Cause("not_due", phrase("It waits for its time."))


class Wait(NamedTuple):
    train: str
    cause: Cause


@dataclass(slots=True)
class _Errand:
    """One train at one signal."""

    seen: float
    """Stands for its arrival until that is reported."""
    due_since: float = inf
    record: RouteJob | CommandRecord | None = None
    not_before: float = -inf
    failures: int = 0
    reversals: int = 0
    was_set: bool = False
    missed_since: float = inf


class Setter:
    def __init__(
        self,
        desk: Desk,
        trains: Mapping[str, Train],
        give_up: Callable[[str, Cause, Instant], None],
    ) -> None:
        self.waits: dict[str, list[Wait]] = {}
        self._desk = desk
        self._trains = trains
        self._give_up = give_up
        self._errands: dict[tuple[str, str, int], _Errand] = {}
        """By station, train and place."""

    def forget(self, station: str) -> None:
        self.waits.pop(station, None)
        self._errands = {key: e for key, e in self._errands.items() if key[0] != station}

    def work(self, outlook: Outlook, workers: dict[str, User], now: Instant) -> None:
        """`workers` has the stations that may be worked now, and in whose name."""
        here = {(j.legs[0].station, j.train): j for j in outlook.journeys if j.train}
        for key, errand in list(self._errands.items()):
            station, train, place = key
            if cause := self._review(errand, now):
                workers.pop(station, None)
                self._give_up(station, cause, now)
            elif train not in self._trains or (station in workers and key[:2] not in here):
                self._errands.pop(key, None)
            elif key[:2] in here and here[station, train].granted != place:
                errand.missed_since = inf
        self.waits, due = {station: [] for station in workers}, []
        for stranger in (j for j in outlook.journeys if not j.train and not j.granted):
            if (station := stranger.legs[0].station) in workers:
                self.waits[station].append(Wait("?", _STRANGER))
        for (station, train), journey in here.items():
            if station in workers and journey.granted < 2:
                key = station, train, journey.granted
                errand = self._errands.setdefault(key, _Errand(now.wall))
                if cause := self._too_soon(journey, errand, now):
                    self.waits[station].append(Wait(journey.number, cause))
                else:
                    errand.due_since = min(errand.due_since, now.steady)
                    due.append((journey, errand))
        if due:
            self._serve(due, Moves(self._desk, outlook, workers.keys()), workers, now)

    def _serve(
        self,
        due: list[tuple[Journey, _Errand]],
        moves: Moves,
        workers: dict[str, User],
        now: Instant,
    ) -> None:
        """First come, first served; but nobody takes a line that is being reversed for another."""
        due.sort(key=lambda item: (not item[1].reversals, item[1].due_since, -item[0].weight))
        for journey, errand in due:
            station = journey.legs[0].station
            if station not in workers:
                continue
            if errand.was_set:
                errand.missed_since = min(errand.missed_since, now.steady)
                if now.steady - errand.missed_since >= RETRY_AFTER:
                    text = phrase("The signal closed before train {number}.", number=journey.number)
                    del workers[station]
                    self._give_up(station, Cause("signal_closed", text), now)
            elif isinstance(errand.record, CommandRecord):
                moves.count_in(journey)
            elif errand.record is None and now.steady >= errand.not_before:
                move = moves.next_for(journey)
                if isinstance(move, Cause):
                    self.waits[station].append(Wait(journey.number, move))
                else:
                    errand.record = self._ask(workers[station], journey, move, now)

    def _ask(
        self, user: User, journey: Journey, move: Move, now: Instant
    ) -> RouteJob | CommandRecord:
        station, desk = journey.legs[0].station, self._desk
        if move.reversal is None:
            return desk.routes.request(user, station, move.way, None, False, now, journey.number)
        record = desk.commands.draft(user.name, station, move.reversal)
        record.for_train = journey.number
        return desk.commands.send(record, now)

    def _review(self, errand: _Errand, now: Instant) -> Cause | None:
        """Why the station must be given up. What may have been carried out is never tried again."""
        record = errand.record
        if record is None or record.open:
            return None
        errand.record = None
        if record.status == Status.DONE:
            errand.was_set = isinstance(record, RouteJob)
            errand.reversals += not errand.was_set
            if errand.reversals <= TRIES:
                return None
            return Cause("contested", phrase("The line keeps being turned back."))
        errand.failures += 1
        errand.not_before = now.steady + RETRY_AFTER
        name = record.name if isinstance(record, CommandRecord) else ", ".join(record.routes)
        if record.status not in (Status.REFUSED, Status.FAILED):
            return Cause("not_carried_out", phrase("{name} was not seen through.", name=name))
        if errand.failures < TRIES:
            return None
        cause = record.stages[-1].cause
        text = phrase("{name} has been refused twice.", name=name)
        return Cause("refused_again", text, cause.object if cause else None)

    def _too_soon(self, journey: Journey, errand: _Errand, now: Instant) -> Cause | None:
        leg, train = journey.legs[0], self._trains[journey.train]
        if journey.granted == 0:
            on_the_line = train.spots[0].station == leg.station
            return None if on_the_line else _NOT_DUE
        if leg.exit is None:
            return _ENDS_HERE
        if not (journey.planned or train.came_by):
            return _NO_PLAN
        reception = self._errands.get((leg.station, journey.train, 0))
        if reception and reception.record:
            return _NOT_DUE
        if any(way[0].exit is not leg.exit for way in journey.branches):
            errand.seen = errand.seen if journey.at else now.wall
            return None if now.wall - errand.seen >= ASKS_FOR else _AT_A_FORK
        if journey.at == 0:
            errand.seen = now.wall
            near = leg.entry is not None and train.spots[0].object in leg.entry.circuits[-1:]
            due = near and not leg.dwell and leg.ready(now.wall) - now.wall <= BEFORE_PASS
        else:
            ahead = BEFORE_DEPARTURE if leg.dwell else BEFORE_PASS
            due = leg.ready(journey.since or errand.seen) - now.wall <= ahead
        return None if due else _NOT_DUE
