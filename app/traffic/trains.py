"""A train as the indications show it, and what it has done."""

from dataclasses import dataclass, fields
from datetime import date
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple


class Spot(NamedTuple):
    station: str
    object: str
    """A section, an approach or a line."""


class EventKind(StrEnum):
    ARRIVAL = "arrival"
    """It is wholly on a station track, and stops there."""
    DEPARTURE = "departure"
    """Its head has passed the exit signal, after a stop."""
    PASS = "pass"
    """Its head has passed the exit signal, with no stop."""


class TrainEvent(NamedTuple):
    train: str
    """The train's id, since its number may be changed later."""
    station: str
    kind: EventKind
    at: float
    track: str = ""
    """A section's name."""
    came_by: str = ""
    """The boundary node by which it entered the station, if that is known."""
    leaves_by: str = ""


@dataclass(frozen=True, slots=True)
class Visit:
    """A train's time on a station track, until its departure or pass has been reported."""

    track: Spot
    berthed: float | None = None
    """When its tail cleared the circuit before."""
    arrived: bool = False
    started: float | None = None
    """When its head seems to have passed the exit signal."""
    leaves_by: str = ""


@dataclass(slots=True)
class Train:
    id: str
    number: str
    temporary: bool
    """Nobody has identified it, so the number is one of our own."""
    spots: tuple[Spot, ...]
    """What it occupies, head first. A line is named at the station that it runs towards."""
    signal: str | None = None
    """The id of the next train signal ahead, at the station of its head, if that is known."""
    sure: bool = True
    """False while it is not heard or no circuit shows it: `spots` is then where it last was."""
    day: date | None = None
    """The service day of the timetabled run that it is."""
    last_event: TrainEvent | None = None
    delay: float | None = None
    """Seconds behind its run at `last_event`; negative when it is early."""
    offer: str | None = None
    """The number of the run that an unidentified train fits best."""
    by_hand: bool = False
    """A person has set or removed its number."""
    behind: Spot | None = None
    """What its tail left last, which tells its direction."""
    came_by: str = ""
    """The boundary node by which it enters or entered the station of its head."""
    visit: Visit | None = None

    def copy(self) -> "Train":
        """Several times as quick as `dataclasses.replace`."""
        return Train(*_values(self))


_values = attrgetter(*(field.name for field in fields(Train)))
