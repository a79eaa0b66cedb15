"""A train, and a driver who obeys signals and never runs into anything."""

from collections import deque
from collections.abc import Callable
from math import inf, sqrt

from app.link import MishapKind
from backends.simulator.agenda import SCAN
from backends.simulator.block import End
from backends.simulator.devices import Signal
from backends.simulator.journeys import Visit
from backends.simulator.network import Leg
from backends.simulator.record import Move

LINE_SPEED = 25.0
SLOW_SPEED = 6.0
ACCELERATION = 0.6
BRAKING = 0.7
STOPS_SHORT = 10.0
_SIGHT = LINE_SPEED**2 / (2 * BRAKING) + 2 * STOPS_SHORT

Report = Callable[["Train", Move, str, str], None]


class Train:
    def __init__(self, serial: int, length: float, leg: Leg, at: float, report: Report) -> None:
        self.serial = serial
        self.number = ""
        """The timetable's, for a train that follows it."""
        self.visits: dict[str, Visit] = {}
        """Its plan, by station."""
        self.length = length
        self.legs = deque([leg])
        """Under the train, tail first."""
        self.at = at
        """Metres from the start of the last leg to the head."""
        self.speed = LINE_SPEED
        self.stood = 0.0
        """Seconds since it last moved."""
        self.waited = 0.0
        """Seconds that it has stood since it came onto a station track."""
        self.held_by: Signal | None = None
        """The signal that it is braking for or stands at."""
        self.gone = False
        self.braked = False
        """Its emergency brake is on."""
        self.calls = False
        """It stops at every station."""
        self.goal: End | None = None
        """The line by which it means to leave the next station."""
        self._authority = "open"
        """The aspect of the last signal passed."""
        self._behind = 0.0
        """The length of all its legs but the last."""
        self._report = report
        leg.take(True)

    @property
    def km(self) -> float:
        """Of its head."""
        head = self.legs[-1]
        start, end = head.km
        return start + (end - start) * self.at / (head.length or 1)

    def run(self) -> None:
        room, limit = self._look_ahead()
        if room < 0.1:
            self.speed = 0.0
            self.stood += SCAN
            self.waited += SCAN
            return
        self.stood = 0.0
        limit = max(limit, self.speed - BRAKING * SCAN)
        self.speed = min(self.speed + ACCELERATION * SCAN, limit, sqrt(2 * BRAKING * room))
        self.at += min(self.speed * SCAN, room)
        while self.at > (head := self.legs[-1]).length:
            following = head.next()
            if following is None:
                self.gone = True
                return
            self._enter(head, following)
        while len(self.legs) > 1 and self._behind + self.at - self.length > self.legs[0].length:
            self._behind -= self.legs[0].length
            left = self.legs.popleft()
            left.take(False)
            self._cleared(left)

    def signal_behind(self) -> Signal | None:
        """The signal that it would stand at if it turned round."""
        leg: Leg | None = self.legs[0].back
        while leg and len(leg.onward) == 1 and (leg := leg.next()) and not leg.end:
            if leg.signal:
                return leg.signal
        return None

    def turn_round(self) -> None:
        tail = max(self._behind + self.at - self.length, 0.0)
        self.legs = deque(leg.back for leg in reversed(self.legs))
        self.at = self.legs[-1].length - tail
        self._behind = sum(leg.length for leg in self.legs) - self.legs[-1].length
        self.stood = 0.0

    def lift(self) -> None:
        for leg in self.legs:
            leg.take(False)

    def _look_ahead(self) -> tuple[float, float]:
        """Metres that it may still run, and its speed limit."""
        leg, authority = self.legs[-1], self._authority
        distance = leg.length - self.at
        limit = LINE_SPEED if authority == "open" else SLOW_SPEED
        if self.braked:
            limit = 0.0
        self.held_by = None
        while distance < _SIGHT and not leg.leaves:
            following = leg.next()
            if following and (signal := _heeded(following, authority)):
                authority = signal.aspect
                if not authority and MishapKind.SIGNAL_IGNORED not in signal.faults:
                    self.held_by = signal
                    return distance - STOPS_SHORT, limit
                if authority != "open":
                    limit = min(limit, sqrt(SLOW_SPEED**2 + 2 * BRAKING * distance))
            if not following or following.taken or (authority == "shunt" and following.end):
                return distance - STOPS_SHORT, limit
            leg = following
            distance += leg.length
        return inf, limit

    def _cleared(self, left: Leg) -> None:
        head = self.legs[-1]
        wholly = head.circuits == self.legs[0].circuits != left.circuits
        if wholly and self._authority != "shunt" and head.is_track:
            self._report(self, Move.BERTHED, head.interlocking.model.id, head.section)

    def _enter(self, head: Leg, leg: Leg) -> None:
        station = leg.interlocking.model.id
        if signal := _heeded(leg, self._authority):
            self._authority = signal.aspect
            if not signal.aspect:
                signal.faults.discard(MishapKind.SIGNAL_IGNORED)
                self._report(self, Move.PASSED_AT_DANGER, station, signal.id)
        if leg.signal and leg.signal.for_trains and self._authority != "shunt" and head.is_track:
            self._report(self, Move.STARTED, station, head.section)
        if leg.circuits != head.circuits:
            self.waited = 0.0
        if leg.signal:
            leg.interlocking.passed(leg.signal)
        if leg.end and not head.end:
            self._authority = "open"
            self._report(self, Move.DEPARTED, station, leg.end.node)
        elif head.end and not leg.end:
            self._report(self, Move.ARRIVED, station, head.end.node)
        self.at -= head.length
        self._behind += head.length
        self.legs.append(leg)
        leg.take(True)


def _heeded(leg: Leg, authority: str) -> Signal | None:
    signal = leg.signal
    if signal is None or not (signal.for_trains or authority == "shunt"):
        return None
    return signal if signal.aspect or not leg.interlocking.waives(signal.id) else None
