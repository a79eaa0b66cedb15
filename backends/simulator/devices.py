"""Things beside the track: track circuits, point machines and signals."""

from dataclasses import dataclass, field
from random import Random

from app.link import MishapKind
from app.railway.plan import Position
from backends.simulator.agenda import Agenda

THROW = 3.0
SLOWER_BY = 1.5


@dataclass(eq=False)
class Circuit:
    """Detects trains on a section, an approach or a whole line."""

    agendas: list[Agenda]
    """Of each station that sees it."""
    trains: int = 0
    """How many pieces of track under it have a train on them."""
    faults: set[MishapKind] = field(default_factory=set)
    blip: bool = False

    @property
    def occupied(self) -> bool:
        if MishapKind.FALSE_CLEAR in self.faults:
            return False
        return bool(self.trains) or self.blip or MishapKind.FALSE_OCCUPANCY in self.faults

    def stir(self) -> None:
        for agenda in self.agendas:
            agenda.stirred = True

    def flicker(self, random: Random) -> None:
        """Keeps itself going for as long as the mishap is in force."""
        flickering = MishapKind.FLICKER in self.faults
        self.blip = flickering and not self.blip
        self.stir()
        if flickering:
            seconds = 0.5 if self.blip else random.uniform(2, 6)
            self.agendas[0].start(self, seconds, lambda: self.flicker(random))


@dataclass(eq=False)
class Point:
    agenda: Agenda
    target: Position = Position.PLUS
    faults: set[MishapKind] = field(default_factory=set)
    throw_time: float = THROW

    @property
    def lie(self) -> Position | None:
        """Where the blades are; None while they move."""
        return None if self.agenda.running(self) else self.target

    @property
    def detected(self) -> Position | None:
        return None if MishapKind.POINT_LOST in self.faults else self.lie

    def throw(self, position: Position) -> None:
        if position is not self.target:
            slow = MishapKind.POINT_SLOW in self.faults
            self.throw_time = self.throw_time + SLOWER_BY if slow else THROW
            self.target = position
            self.agenda.start(self, self.throw_time)

    def move_unbidden(self) -> None:
        if MishapKind.POINT_MOVES in self.faults:
            self.faults.remove(MishapKind.POINT_MOVES)
            self.throw(Position.MINUS if self.target is Position.PLUS else Position.PLUS)


@dataclass(eq=False)
class Signal:
    id: str
    for_trains: bool
    """False for one that only shunting movements heed."""
    aspect: str = ""
    """The role shown: `open`, `shunt` or `call_on`. Empty at danger."""
    faults: set[MishapKind] = field(default_factory=set)

    @property
    def roles(self) -> set[str]:
        roles = {self.aspect} if self.aspect else set()
        if MishapKind.LAMP in self.faults:
            roles.add("lamp_failed")
        elif self.aspect != "open":
            roles.add("red_lit")
        return roles
