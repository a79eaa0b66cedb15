"""The trains on the section: how they come, run and go."""

from collections.abc import Callable, Mapping
from random import Random

from app.railway.plan import NodeKind
from app.railway.track import Port
from backends.simulator.block import End
from backends.simulator.interlocking import Interlocking
from backends.simulator.network import Leg, Network
from backends.simulator.record import Move, Movement, Passage, Record
from backends.simulator.regulator import Regulator
from backends.simulator.schedule import ENTERS_AT, Entrance, Schedule
from backends.simulator.trains import STOPS_SHORT, Train
from backends.simulator.ways import Ways

HEADWAY = (170.0, 290.0)
"""The least and most seconds between trains of one heading, shared among its open boundaries."""
RETRY = 10.0
LENGTHS = (150.0, 250.0, 400.0)
STABLED_AFTER = 15.0
TURNS_AFTER = 20.0
LIFTED_AFTER = 120.0
"""Seconds that a train stands anywhere but at a signal before it is taken off."""


class Traffic:
    def __init__(
        self,
        interlockings: Mapping[str, Interlocking],
        attended: Callable[[str], bool],
        random: Random,
        record: Record,
        schedule: Callable[[Mapping[str, Ways]], Schedule],
    ) -> None:
        self.trains: list[Train] = []
        self.running = True
        self._interlockings = interlockings
        self._closed = {
            s: i for s, i in interlockings.items() if i.model.graph.edges and not i.ends
        }
        self._attended = attended
        self._random = random
        self._record = record
        self._network = Network(interlockings)
        self._regulator = Regulator(interlockings, self._network, attended, random)
        self.schedule = schedule(self._regulator.ways)
        ways = self._regulator.ways.values()
        self._entries = [end for way in ways for end in way.berths]
        berth = min((way.shortest_berth() for way in ways), default=LENGTHS[-1])
        self._longest = max(berth - 2 * STOPS_SHORT, 2 * STOPS_SHORT)
        self._due = {end: random.uniform(0, HEADWAY[0]) for end in self._entries if not end.far}
        self._now = 0.0
        self._count = 0
        for end in random.sample(self._entries, len(self._entries)):
            if not self.schedule.in_force and len(self.trains) < sum(bool(w.berths) for w in ways):
                self._put(end, random.uniform(0.4, 1.0))

    def add(self, station: str, boundary: str) -> bool:
        ends = (end for end in self._entries if (end.station, end.node) == (station, boundary))
        return any(self._put(end, 1.0, following=self._attended(station)) for end in ends)

    def set_running(self, running: bool) -> None:
        self.running = running
        if not running:
            self.schedule.start_afresh()
            for train in list(self.trains):
                self._lift(train, Move.REMOVED)
            for interlocking in self._interlockings.values():
                interlocking.release_all()

    def step(self, now: float, wall: float) -> None:
        self._now = now
        for train in list(self.trains):
            train.run()
            if train.gone:
                self._lift(train, Move.LEFT)
        if now % 1 == 0:
            for train in [train for train in self.trains if train.stood]:
                self._attend_to(train, wall)
            if self.running:
                self._stock_closed_lines()
            self._regulator.work(self.trains, now, wall)
            if self.running and self.schedule.in_force:
                self._bring_on_timetabled(wall)
            elif self.running:
                self._bring_on_at_random(now)

    def _bring_on_at_random(self, now: float) -> None:
        for end, due in self._due.items():
            if now >= max(due, end.block.kept_until):
                entered = self._put(end, ENTERS_AT)
                self._due[end] = now + (self._headway(end) if entered else RETRY)

    def _bring_on_timetabled(self, wall: float) -> None:
        for entrance in self.schedule.due(wall):
            end, along = entrance.visits[0].entry, entrance.along
            if along is None:
                entered = self._stand(entrance)
            else:
                entered = self._now >= end.block.kept_until and self._put(end, along, entrance)
            if entrance.under_way and not entered:
                self._stand(entrance)
            if entered or entrance.under_way:
                self.schedule.done(entrance)

    def _headway(self, end: End) -> float:
        headings = {e: self._regulator.ways[e.station].heading(e) for e in self._due}
        return self._random.uniform(*HEADWAY) * list(headings.values()).count(headings[end])

    def _put(
        self, end: End, along: float, plan: Entrance | None = None, *, following: bool = False
    ) -> bool:
        block = end.block
        if block.circuit.trains or block.circuit.occupied or any(e.departures for e in block.ends):
            return False
        self._regulator.survey(self.trains)
        if not self._regulator.has_room(end, following=following):
            return False
        block.turn(end.far)
        line = self._network.inbound[end]
        at = max(line.length * along - 2 * STOPS_SHORT, 0.0)
        train = self._create(line, at, self._length(), end.node, plan)
        train.calls = plan is None and self._count % 4 == 0
        return True

    def _stand(self, plan: Entrance) -> bool:
        """Puts a train on a station track, as if it had been received there."""
        visit = plan.visits[0]
        ways = self._regulator.ways[visit.entry.station]
        self._regulator.survey(self.trains)
        route = ways.free_berth(visit.entry, visit.goal, visit.track)
        if route is None or not self._regulator.has_room(visit.entry):
            return False
        leg = self._network.leg(visit.entry.station, route.steps[-1])
        at = max(leg.length - STOPS_SHORT, leg.length / 2)
        self._create(leg, at, self._length(), "", plan).speed = 0.0
        return True

    def _length(self) -> float:
        return min(self._random.choice(LENGTHS), self._longest)

    def _create(
        self, leg: Leg, at: float, length: float, place: str, plan: Entrance | None = None
    ) -> Train:
        self._count += 1
        train = Train(self._count, length, leg, at, self._report)
        if plan:
            train.number = plan.run.number
            train.visits = {visit.entry.station: visit for visit in plan.visits}
        self.trains.append(train)
        self._report(train, Move.ENTERED, leg.interlocking.model.id, place)
        return train

    def _stock_closed_lines(self) -> None:
        """No train can come to a station with no boundary, so one is put at a buffer stop."""
        for station, interlocking in self._closed.items():
            if any(train.legs[-1].interlocking is interlocking for train in self.trains):
                continue
            graph = interlocking.model.graph
            buffers = (node.id for node in graph.nodes.values() if node.kind is NodeKind.BUFFER)
            step = graph.leave(Port(next(buffers, ""), "end"))
            if step and not interlocking.locks:
                leg = self._network.leg(station, step).back
                at = max(leg.length - STOPS_SHORT, leg.length / 2)
                self._create(leg, at, min(LENGTHS[0], leg.length / 2), "")

    def _attend_to(self, train: Train, wall: float) -> None:
        """A standing train turns round for a signal opened behind it, or at a dead end."""
        behind, head = train.signal_behind(), train.legs[-1]
        dead_end = not head.onward and train.stood > TURNS_AFTER
        visit = train.visits.get(head.interlocking.model.id)
        ended = visit and not visit.goal and not head.end and wall >= visit.departure
        if ended and train.stood > STABLED_AFTER:
            self._lift(train, Move.REMOVED)
        elif behind and (behind.aspect or dead_end):
            train.turn_round()
        elif not train.held_by and train.stood > LIFTED_AFTER:
            self._lift(train, Move.REMOVED)

    def _lift(self, train: Train, move: Move) -> None:
        train.lift()
        self.trains.remove(train)
        head = train.legs[-1]
        self._report(train, move, head.interlocking.model.id, head.end.node if head.end else "")

    def _report(self, train: Train, move: Move, station: str, place: str) -> None:
        movement = Movement(self._now, train.serial, move, station, place, train.number)
        if move in (Move.BERTHED, Move.STARTED):
            self._record.passages.append(Passage(*movement, train.waited))
        else:
            self._record.movements.append(movement)
