"""The interface that a backend implements, and the events that it reports.

A backend is a `Link` subclass named in the `trakt_arm.backends` entry-point group. It turns its
own protocol into the events below. The application, not the backend, decides that a station has
gone stale, so a backend that hangs cannot leave old data on a screen.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar, Generic, NamedTuple, TypeVar

from pydantic import BaseModel, Field, StrictBool

from app.railway.clock import Clock, Instant
from app.railway.diagnostics import Diagnostics
from app.railway.impulses import Inputs
from app.railway.mishaps import Mishap as Mishap
from app.railway.mishaps import MishapKind as MishapKind
from app.railway.model import StationModel
from app.railway.onboard import Account
from app.railway.packets import Decoder, Packet
from app.railway.phrases import Phrase
from app.railway.project import Project, Station


class LinkError(Exception):
    """A link or a simulator cannot start. The message is one sentence for the operator."""


@dataclass(frozen=True, slots=True)
class Reading:
    """A station's inputs. Reported for every message heard, changed or not."""

    station: str
    inputs: Inputs
    heard: float
    """When the main array arrived, on the steady clock. Freshness counts from here."""
    simulated: bool = False


class Verdict(StrEnum):
    PROGRESS = "progress"
    DONE = "done"
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class Reaction:
    """A KP's answer to a command."""

    station: str
    ticket: str | None
    """The `Order` answered. None when the KP did not say which."""
    code: int | None
    """The TU code answered, where the KP gave it."""
    status: int
    verdict: Verdict
    text: str
    raw: bytes = b""


@dataclass(frozen=True, slots=True)
class Undelivered:
    """An order that certainly never left this machine, and now never will."""

    station: str
    ticket: str
    cause: str


class FaultKind(StrEnum):
    RESERVE_LOST = "reserve_lost"
    MODULE_FAILED = "module_failed"
    CLOCK_SKEW = "clock_skew"
    RING_BROKEN = "ring_broken"
    COMMANDS_LOCKED = "commands_locked"
    """An output, the subject, acted with no command. Only a maintainer ends it: `Link.unlock`."""


LOW_END, HIGH_END = "low end", "high end"
"""The subject of a ring's break next to the post. Any other is named after the next station."""


@dataclass(frozen=True, slots=True)
class Fault:
    """A fault that the link itself sees began or ended. Reported on change only."""

    kind: FaultKind
    station: str | None
    """None for a fault of the whole link."""
    subject: str
    """What is at fault, such as a gateway or a module; tells faults of one kind apart."""
    active: bool
    detail: str = ""
    text: Phrase | None = None
    """The alarm's words, where those of its kind would not do."""
    blinds: frozenset[str] = frozenset()
    """The impulses that it makes unknown, and that need no alarm of their own."""


@dataclass(frozen=True, slots=True)
class TrainReport:
    """A train's own word. Of its computers' accounts, the first that is fresh is believed."""

    accounts: tuple[Account, ...]


LinkEvent = Reading | Reaction | Undelivered | Fault | TrainReport


@dataclass(frozen=True, slots=True)
class Order:
    """One TU, to be put on the wire once or not at all."""

    station: str
    code: int
    ticket: str
    deadline: float
    """On the steady clock. An order still waiting then is reported `Undelivered`."""
    responsible: bool = False


class LinkState(StrEnum):
    UP = "up"
    DEGRADED = "degraded"
    DOWN = "down"
    IDLE = "idle"
    """Of a train's feed: it is silent, as it is whenever the train is away."""


@dataclass(frozen=True, slots=True)
class LinkStatus:
    state: LinkState
    active: str | None
    """The stream in use: `main`, `reserve` or None."""
    counters: Mapping[str, int]


class Pace(NamedTuple):
    """How slow a link is, in seconds. Timeouts and logic checks allow for it."""

    cycle: float = 0.0
    """Between a station's readings, where a change has to wait for the next one."""
    command: float = 0.0
    """For which one TU keeps the line from the next."""


class LinkOptions(BaseModel, frozen=True, extra="forbid"):
    """The `[links.NAME]` table of project.toml. A backend subclasses it to declare its own."""

    for_stations: ClassVar[bool] = True
    """False for a train's feed, which has no stations and reports `TrainReport`."""
    stale_after: float = 6.0
    """Seconds of silence after which a station is unknown."""
    view_only: StrictBool = False
    """Its stations are only watched: no command is accepted for them, and none is sent."""
    zone: str = Field("", pattern=r"^([A-Za-z0-9][A-Za-z0-9_-]{0,31})?$")
    """The zone whose server runs it, where a railway is shared among servers."""

    def pace(self) -> Pace:
        return Pace()

    def misfits(self, stations: Sequence[Station]) -> Iterator[tuple[tuple[str, ...], Phrase]]:
        """Why these options cannot carry the link's stations, by place, for the project's check."""
        return iter(())

    def named_stations(self) -> Mapping[tuple[str | int, ...], str]:
        """Each station id that the options mention, by its place, for the project's check."""
        return {}

    def objections(self, stations: Sequence[StationModel]) -> Iterator[Phrase]:
        """Why the equipment cannot carry these stations. Each is an error of the project."""
        return iter(())


OptionsT = TypeVar("OptionsT", bound=LinkOptions)


class Link(ABC, Generic[OptionsT]):
    """One link to the field. Every method is called, and `report` must be, on the event loop."""

    options_type: ClassVar[type[LinkOptions]]
    decoder_type: ClassVar[type[Decoder] | None] = None
    tap: Callable[[Packet], None] | None = None
    """Set while someone watches. Give it every packet, in or out, once it has been dealt with."""
    may_transmit: Callable[[], bool] = staticmethod(lambda: True)
    """Ask just before any byte leaves. It is false on a server that does not hold the lease."""

    def __init__(
        self,
        options: OptionsT,
        stations: Sequence[Station],
        report: Callable[[LinkEvent], None],
        clock: Clock,
    ) -> None:
        self.options = options
        self.stations = stations
        self.report = report
        self.clock = clock

    @abstractmethod
    async def start(self) -> None:
        """Open the link, or raise `LinkError`."""

    @abstractmethod
    async def stop(self) -> None:
        """Close the link. Orders still waiting are reported `Undelivered`."""

    @abstractmethod
    def send(self, order: Order) -> None:
        """Never blocks, never raises for a fault of the line, and never repeats an order."""

    @abstractmethod
    def status(self) -> LinkStatus: ...

    def unlock(self, station: str) -> bool:
        """A maintainer ends `COMMANDS_LOCKED`. False refuses: the cause may still be there.

        The application keeps the lock over a restart, and sends no order while it holds.
        """
        return True

    def diagnostics(self) -> Diagnostics:
        """Each open screen asks once a second. Work it out here, and not on every message."""
        return Diagnostics()


class Moment(NamedTuple):
    now: Instant
    events: list[tuple[str, LinkEvent]]
    """Each with its link's name."""


class Hosts(NamedTuple):
    """Where a simulator's sockets are to differ from the project. The ports stay the same."""

    bind: str | None = None
    """In place of the equipment's own host."""
    to: str | None = None
    """In place of the server's."""
    also: tuple[str, ...] = ()
    """Other servers, which are sent all the same."""


class Simulator(ABC):
    """The far end of a project's links, named in the `trakt_arm.simulators` entry-point group."""

    def __init__(self, project: Project, *, seed: int, allow_remote: bool = False) -> None:
        self.project = project
        self.seed = seed
        self.allow_remote = allow_remote

    def set_hosts(self, hosts: Hosts) -> None:
        """Before `start()`."""
        raise LinkError("This simulator can use only the project's own addresses.")

    def set_recorder(self, write: Callable[[Mapping[str, object]], None]) -> None:
        """Before `start()`. `write` is given each TU and each new state, fit for JSON."""
        raise LinkError("This simulator keeps no record.")

    @abstractmethod
    async def start(self) -> None:
        """Open the sockets and run in the background, or raise `LinkError`."""

    @abstractmethod
    async def stop(self) -> None: ...

    @abstractmethod
    def set_attended(self, station: str, attended: bool) -> None:
        """While a person controls a station, the simulator sets no routes there itself."""

    @abstractmethod
    def mishaps(self) -> Mapping[Mishap, bool]:
        """Every mishap that this field can have, and whether it is in force."""

    @abstractmethod
    def set_mishap(self, mishap: Mishap, active: bool) -> None: ...

    @abstractmethod
    def add_train(self, station: str, boundary: str) -> bool:
        """Put a train on the line, heading in by that boundary node. False if there is no room."""

    @property
    @abstractmethod
    def traffic(self) -> bool:
        """Whether trains enter the section by themselves."""

    @abstractmethod
    def set_traffic(self, running: bool) -> None:
        """Stopping the traffic also takes every train off and releases every route."""

    @abstractmethod
    def follow(self, project: Project) -> None:
        """Run the timetable of a later version, whose stations and lines are the same."""

    @abstractmethod
    def past(self, start: float, clock: Clock) -> Iterator[Moment]:
        """What the links would have reported from `start` until now, second by second or finer.

        It comes before `start()`, which then carries on with the same trains. A station that has
        no news may stay silent. The moments' steady clock begins at `start` too.
        """
