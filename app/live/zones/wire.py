"""What a zone's server publishes."""

from hashlib import blake2b
from typing import Annotated, NamedTuple
from weakref import WeakKeyDictionary

from pydantic import BaseModel, Field, FiniteFloat

from app.link import LinkStatus
from app.live.duty import Part
from app.live.frames import Json
from app.railway.impulses import Bits, Inputs
from app.railway.model import StationModel

SILENCE = 3.0
"""Seconds from its making for which anything published is believed."""
BEAT = 0.5
"""Seconds between repeats of everything."""

_PREFIX = "trakt.v1."
EVERY_ZONE = _PREFIX + "*"
_WHOLE = "_"
"""For the server that runs the whole project. No zone's name begins so."""

_ARRAY = "[0-9a-f]+,[0-9a-f]{1,4},[0-9a-f]+"
_fingerprints: WeakKeyDictionary[StationModel, str] = WeakKeyDictionary()


class State(NamedTuple):
    """All of a station's inputs, so that nothing depends on an earlier message."""

    station: str
    table: str
    """The `fingerprint` of the table by which its server reads them."""
    left: FiniteFloat
    """Seconds for which they may still be believed."""
    simulated: bool
    inputs: Annotated[str, Field(pattern=f"^{_ARRAY},{_ARRAY},{_ARRAY}$")]


class Beat(BaseModel, frozen=True):
    version: int
    archive: bool
    journal: bool
    links: dict[str, LinkStatus]


class Frame(BaseModel, frozen=True, extra="allow"):
    """Of the socket, passed on as it is but for its time."""

    type: str
    station: str = ""


class Message(BaseModel, frozen=True):
    """One is made only once NATS has confirmed the one before. `sources` rests on that."""

    run: str
    """Tells one connection of a server from every other."""
    seq: int
    made: FiniteFloat
    """On the sender's steady clock."""
    node: str
    url: str
    part: Part
    beat: Beat | None = None
    states: list[State] = []
    trains: dict[str, list[Json]] | None = None
    """All of the zone's, by station."""
    frames: list[Frame] = []


def subject_of(zone: str) -> str:
    return _PREFIX + (zone or _WHOLE)


def zone_of(subject: str) -> str:
    """The subject says whose a message is, because that is what NATS's permissions guard."""
    name = subject.removeprefix(_PREFIX)
    return "" if name == _WHOLE else name


def fingerprint(model: StationModel) -> str:
    """Not the project's version: a node with a database of its own numbers them otherwise."""
    if model not in _fingerprints:
        rows = sorted(
            f"{row.array}\t{row.bit}\t{row.name}\t{row.flashing}\t{row.inverted}"
            for row in model.station.ts
        )
        _fingerprints[model] = blake2b("\n".join(rows).encode(), digest_size=8).hexdigest()
    return _fingerprints[model]


def pack(inputs: Inputs) -> str:
    return ",".join(f"{number:x}" for bits in inputs for number in bits)


def unpack(text: str) -> Inputs:
    numbers = [int(number, 16) for number in text.split(",")]
    return Inputs(Bits(*numbers[:3]), Bits(*numbers[3:6]), Bits(*numbers[6:]))
