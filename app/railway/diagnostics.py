"""What a link knows of the equipment behind it, in terms that fit any protocol.

A backend fills in what it has and leaves the rest out. Names are English words, translated where
the catalogue has them. Times are on the steady clock.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Generic, TypeVar

ValueT = TypeVar("ValueT")


@dataclass(frozen=True, slots=True)
class Heard(Generic[ValueT]):
    """A value from the field. The application, not the backend, lets it go stale."""

    value: ValueT
    at: float
    lasts: float

    def if_fresh(self, now: float) -> ValueT | None:
        return self.value if now - self.at < self.lasts else None


class Condition(StrEnum):
    GOOD = "good"
    DEGRADED = "degraded"
    FAILED = "failed"
    OFF = "off"
    """Not fitted, or taken out of use."""
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Unit:
    """A replaceable part of a station's controller: a module, or a block of a matrix."""

    name: str
    condition: Condition
    buses: Mapping[str, bool] = field(default_factory=dict)
    """Whether it answers on each bus."""
    boards: tuple[Condition, ...] = ()
    """The interface boards (USO) that it drives."""


@dataclass(frozen=True, slots=True)
class ComputerSet:
    """One of the sets that take turns at a station's blocks."""

    name: str
    active: bool
    working: int
    """How many of its devices and blocks work."""
    devices: tuple[Unit, ...]
    blocks: tuple[Unit, ...]


@dataclass(frozen=True, slots=True)
class Changeover:
    at: float
    """Unix seconds, by the station's clock."""
    cause: str


@dataclass(frozen=True, slots=True)
class Matrix:
    """Blocks that are wired at the crossings of lines, and what each set knows of them."""

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    places: Mapping[str, tuple[int, int]]
    """Each block's row and column, from 0."""
    sets: Heard[tuple[ComputerSet, ...]] | None = None
    changeover: Changeover | None = None
    """The latest."""


@dataclass(frozen=True, slots=True)
class Reception:
    """How a station's indications have been arriving."""

    active: str
    """The stream that they are taken from."""
    streams: Mapping[str, Heard[bool]]
    """The last arrival on each stream that has had one."""
    rate: float
    """Messages a second, copies not counted."""
    delay: float | None = None
    """Seconds by which the second stream is behind the first."""
    skew: float | None = None
    """Seconds by which the station's clock is ahead of ours."""


@dataclass(frozen=True, slots=True)
class StationDiagnostics:
    reception: Reception | None = None
    units: Heard[tuple[Unit, ...]] | None = None
    dumps: Mapping[str, Heard[bytes]] = field(default_factory=dict)
    """Reports with no known layout, by name."""
    matrix: Matrix | None = None


@dataclass(frozen=True, slots=True)
class Stream:
    name: str
    peer: str
    """Its far end: a gateway's address, or a serial port."""
    last: Heard[bool] | None
    """Fresh while the stream is correct."""


@dataclass(frozen=True, slots=True)
class Side:
    """One of a station's two ways into its ring."""

    joints: Mapping[str, Condition] = field(default_factory=dict)
    hears: str | None = None
    """The node heard there, as the equipment numbers it; empty for nobody, None if not known."""


@dataclass(frozen=True, slots=True)
class Stop:
    """A place on a ring, and the span that leads on from it to the next."""

    station: str | None
    """None for the central post."""
    onward: Condition
    low: Side = Side()
    high: Side = Side()


@dataclass(frozen=True, slots=True)
class Trace:
    name: str
    frequency: int
    """0 for one that shows states, and not a tone's level."""
    samples: Sequence[int]


@dataclass(frozen=True, slots=True)
class Sweep:
    """One frame for the oscilloscope. With no traces, its bytes are all there is to show."""

    data: bytes
    traces: tuple[Trace, ...] = ()
    sample_rate: int = 1
    full_scale: int = 1


@dataclass(frozen=True, slots=True)
class Probe:
    """An analog channel that can be put on the oscilloscope."""

    name: str
    station: str | None
    sweep: Heard[Sweep]
    number: str = ""
    """Tells apart the channels that share a name."""


@dataclass(frozen=True, slots=True)
class Diagnostics:
    streams: tuple[Stream, ...] = ()
    stations: Mapping[str, StationDiagnostics] = field(default_factory=dict)
    rings: tuple[tuple[Stop, ...], ...] = ()
    """Each begins at the post, and its last span leads back there."""
    probes: Mapping[str, Probe] = field(default_factory=dict)
    """By an id that lasts as long as the link's options do."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """Each counter of the link's status in plain words. Losses are named `dropped_…`."""
