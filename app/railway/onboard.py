"""What a train says of itself. A value that the train marks as invalid is None."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from app.railway.diagnostics import Heard


class Position(NamedTuple):
    latitude: float
    """Degrees north."""
    longitude: float
    """Degrees east."""
    height: int
    """Metres."""


@dataclass(frozen=True, slots=True)
class Doors:
    """Those along one side of the train."""

    released: bool = False
    open: bool = False
    """At least one is."""


class CarKind(StrEnum):
    HEAD = "head"
    HIGH_VOLTAGE = "high_voltage"
    TRAILER = "trailer"


@dataclass(frozen=True, slots=True)
class Car:
    number: int
    """From 1 at the head. 0 while the train has not numbered its cars."""
    kind: CarKind | None
    temperature: int | None
    valve_pulled: bool = False
    """Its emergency brake valve (стоп-кран)."""
    toilets_occupied: tuple[bool, ...] = (False, False)


@dataclass(frozen=True, slots=True)
class TrainState:
    number: int
    """In the timetable."""
    type: int
    reporting_car: int | None
    """None while the train has not numbered its cars."""
    car_count: int
    time: int | None = None
    """The train's clock, in Unix seconds."""
    speed: int | None = None
    """In km/h."""
    outside_temperature: int | None = None
    position: Position | None = None
    emergency_stop: bool = False
    left: Doors = Doors()
    right: Doors = Doors()
    lights: bool = False


class Account(NamedTuple):
    """All that one of a train's computers has said lately."""

    source: str
    """`main` or `reserve`."""
    state: Heard[TrainState]
    cars: tuple[Heard[Car], ...]
    """Each is heard at its own time."""
