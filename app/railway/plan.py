"""A station's plan.toml as values: track, drawing, stored routes and objects bound by hand.

Coordinates are grid units, with y growing downward.
"""

from enum import StrEnum
from sys import intern
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints
from pydantic.dataclasses import dataclass

Name = Annotated[str, StringConstraints(min_length=1, max_length=100), AfterValidator(intern)]
OptionalName = Annotated[str, AfterValidator(intern)]
Coordinate = Annotated[float, Field(allow_inf_nan=False, ge=-1e6, le=1e6)]
Spot = tuple[Coordinate, Coordinate]
Metres = Annotated[float, Field(gt=0, le=1e6)]


class Part(BaseModel, frozen=True, extra="forbid", populate_by_name=True):
    """A table of a project file. An unknown key is an error, so that a slip is not ignored."""


_AS_PART = ConfigDict(extra="forbid", populate_by_name=True)
"""For the tables that a plan has by the hundred: with slots they are a sixth of a `Part`'s size."""


class Position(StrEnum):
    PLUS = "plus"
    MINUS = "minus"


class NodeKind(StrEnum):
    JOINT = "joint"
    POINT = "point"
    DIAMOND = "diamond"
    DOUBLE_SLIP = "double_slip"
    BUFFER = "buffer"
    BOUNDARY = "boundary"


class RouteKind(StrEnum):
    TRAIN = "train"
    SHUNT = "shunt"


@dataclass(frozen=True, slots=True, config=_AS_PART)
class Node:
    """A place where tracks meet or end."""

    id: Name
    at: Spot
    kind: NodeKind = NodeKind.JOINT
    points: tuple[Name, ...] = ()
    """The point objects that work it; by default the node's id. Coupled nodes share one."""
    label: str = ""
    """Drawn at a boundary: where the line leads."""
    source_id: str = ""


@dataclass(frozen=True, slots=True, config=_AS_PART)
class Track:
    """A piece of track between two ports, each written `NODE` or `NODE:PORT`.

    At most one of `section`, `approach` and `line` names the object that detects trains on it.
    """

    start: Annotated[Name, Field(alias="from")]
    end: Annotated[Name, Field(alias="to")]
    via: tuple[Spot, ...] = ()
    section: OptionalName = ""
    approach: OptionalName = ""
    line: OptionalName = ""
    length: Metres | None = None
    hidden: bool = False
    """It joins two parts of the drawing that lie apart, and only its ends are marked."""

    @property
    def detector(self) -> str | None:
        """The id of the object that shows this track's state."""
        for kind in ("section", "approach", "line"):
            if name := getattr(self, kind):
                return intern(f"{kind}:{name}")
        return None


@dataclass(frozen=True, slots=True, config=_AS_PART)
class Signal:
    """Stands at a joint and governs trains that leave it by the port `facing`."""

    name: Name
    node: Name
    facing: Literal["left", "right"]
    source_id: str = ""


class Fixture(Part, frozen=True):
    """An object drawn at a spot on the plan, such as a level crossing."""

    object: Name
    at: Spot


class Platform(Part, frozen=True):
    start: Spot = Field(alias="from")
    end: Spot = Field(alias="to")


class Label(Part, frozen=True):
    text: Name
    at: Spot


class StoredRoute(Part, frozen=True):
    """A row of the route table. `points` picks the path where there are several."""

    entry: Name
    exit: Name
    kind: RouteKind = RouteKind.TRAIN
    points: dict[str, Position] = {}
    command: str = ""
    """The TU that sets the whole route, where the station has one."""


class BoundObject(Part, frozen=True):
    """An object that impulse names do not give."""

    id: Name
    roles: dict[str, str] = {}
    """Role, such as `plus` or `occupied`, to a boolean expression over impulses."""
    commands: dict[str, str] = {}
    """Action, such as `plus` or `open`, to a TU name."""


class Plan(Part, frozen=True):
    nodes: tuple[Node, ...] = ()
    tracks: tuple[Track, ...] = ()
    signals: tuple[Signal, ...] = ()
    fixtures: tuple[Fixture, ...] = ()
    platforms: tuple[Platform, ...] = ()
    labels: tuple[Label, ...] = ()
    routes: tuple[StoredRoute, ...] = ()
    objects: tuple[BoundObject, ...] = ()
