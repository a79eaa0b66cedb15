"""The one station that the suite's link faces."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from app.railway.clock import Instant
from app.railway.project import LinkSettings, Project, Station
from app.railway.tables import TsRow, TuRow
from backends.common.ways import Way
from backends.simulator import Field

LINK = "link"
STATION = Station(
    "a",
    "A",
    LINK,
    0x0310,
    ts=tuple(TsRow(bit, f"Вход{bit}") for bit in range(16)),
    tu=tuple(TuRow(code, f"Выход{code}") for code in range(1, 5)),
)


class Equipment(ABC):
    """A far end with no I/O. The suite puts it on the wire, and does the mischief itself."""

    ways: Sequence[Way]
    """As the link's options name them. A channel's number is its place here."""
    paced = False
    """Whether serial lines keep to their baud rate."""

    @abstractmethod
    def advance(self, now: Instant) -> Iterable[tuple[int, bytes]]:
        """What it has to send by now, each packet with its channel. Called every 50 ms."""

    @abstractmethod
    def receive(self, channel: int, data: bytes, now: Instant) -> None: ...

    @abstractmethod
    def set_input(self, impulse: str, on: bool) -> None: ...

    @abstractmethod
    def carried_out(self) -> list[int]:
        """The code of each command that it has acted on, in order."""


class SimulatedEquipment(Equipment):
    """The backend's far end in the simulator."""

    def __init__(self, link: LinkSettings, station: Station) -> None:
        self.field = Field(Project("Conformance", "UTC", {station.link: link}, (station,)), seed=1)
        self.field.set_traffic(False)
        if station.link not in self.field.far_ends:
            raise LookupError(f"The simulator has no far end for {link.backend}: give `equipment`.")
        self.far_end = self.field.far_ends[station.link]
        self.room = self.far_end.site.kps[0].room
        self.ways, self.paced = self.far_end.ways, self.far_end.paced

    def advance(self, now: Instant) -> Iterable[tuple[int, bytes]]:
        return [(channel, data) for _, channel, data in self.field.advance(now)]

    def receive(self, channel: int, data: bytes, now: Instant) -> None:
        self.field.receive(self.far_end.site.link, channel, data, now)

    def set_input(self, impulse: str, on: bool) -> None:
        (self.room.forced.add if on else self.room.forced.discard)(impulse)
        self.room.agenda.stirred = True

    def carried_out(self) -> list[int]:
        return [entry.code for entry in self.field.record.carried_out]
