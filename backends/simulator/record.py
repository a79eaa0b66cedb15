"""What really happened in the field, for checking a server against."""

from collections import deque
from enum import IntEnum, StrEnum
from typing import NamedTuple

from app.railway.impulses import Inputs
from app.railway.model import StationModel

KEPT = 10_000


class Status(IntEnum):
    RECEIVED = 1
    QUEUED = 2
    EXECUTING = 3
    DONE = 4
    NOT_IN_TABLE = -1
    OVERFLOW = -2
    REFUSED = -3
    NO_PRELIMINARY = -4
    WINDOW_EXPIRED = -5
    MODULE_FAULT = -6
    TOO_OLD = -7
    WRONG_MODE = -8


class TuRecord(NamedTuple):
    at: float
    """Seconds since the field began."""
    station: str
    code: int
    name: str
    """Empty for a code that is not in the table."""
    id: int
    status: Status


class Move(StrEnum):
    ENTERED = "entered"
    """Put on the line that leads to the station."""
    ARRIVED = "arrived"
    """Its head came off the line into the station."""
    DEPARTED = "departed"
    """Its head went onto the line."""
    LEFT = "left"
    """Gone beyond an open boundary."""
    REMOVED = "removed"
    """Taken off where it stood."""
    PASSED_AT_DANGER = "passed_at_danger"
    BERTHED = "berthed"
    """Its tail came clear onto a station track."""
    STARTED = "started"
    """Its head passed the signal at the end of a station track."""


class Movement(NamedTuple):
    at: float
    train: int
    """Counts the trains as they appear."""
    move: Move
    station: str
    place: str
    """A boundary node's id, a signal's id for a signal passed at danger, or empty."""
    number: str = ""
    """The timetable's, for a train that follows it."""


class Passage(NamedTuple):
    """The moments that a train graph shows: `BERTHED` and `STARTED`."""

    at: float
    train: int
    move: Move
    station: str
    track: str
    number: str
    stood: float
    """Seconds on that track so far."""


class Witness:
    """Is told of things as they happen. This one takes no notice."""

    def tu(self, event: str, entry: TuRecord, made: int) -> None:
        """`event` is a list of the `Record`, or `copy`. `made` is the time in the TU's header."""

    def arrays(self, station: StationModel, inputs: Inputs) -> None:
        """A KP sends these."""


class Record:
    """Each list keeps its latest `KEPT` entries."""

    def __init__(self) -> None:
        self.witness = Witness()
        self.received: deque[TuRecord] = deque(maxlen=KEPT)
        """Once for each TU, however many gateways brought it."""
        self.repeated: deque[TuRecord] = deque(maxlen=KEPT)
        """A TU that came again through the same gateway. It is not carried out again."""
        self.carried_out: deque[TuRecord] = deque(maxlen=KEPT)
        self.refused: deque[TuRecord] = deque(maxlen=KEPT)
        self.movements: deque[Movement] = deque(maxlen=KEPT)
        self.passages: deque[Passage] = deque(maxlen=KEPT)
