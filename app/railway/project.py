"""A project as its files state it: links, stations and the lines between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from app.railway.measurements import NO_MEASUREMENTS, Measurements
from app.railway.packed import Packable
from app.railway.plan import Plan
from app.railway.tables import TsRow, TuRow
from app.railway.timetable import Timetable
from app.railway.train_colours import USUAL_RANGES, NumberRange
from app.railway.vocabulary import STANDARD, Vocabulary

FORMAT = 1
MAX_RESPONSIBLE_WINDOW = 20.0


@dataclass(frozen=True, slots=True)
class LinkSettings:
    backend: str
    options: Mapping[str, Any]
    """As written; the backend's `options_type` gives them meaning."""

    @property
    def view_only(self) -> bool:
        return self.options.get("view_only") is True

    @property
    def zone(self) -> str:
        return str(self.options.get("zone", ""))


@dataclass(frozen=True, slots=True)
class District:
    """A part of a station that can have a controller of its own."""

    id: str
    name: str
    objects: tuple[str, ...]
    """Object ids. Whatever no district lists belongs to the station's main part."""


@dataclass(frozen=True)
class Station:
    id: str
    name: str
    link: str
    address: int
    ts: Packable[tuple[TsRow, ...]] = Packable(())  # noqa: RUF009 (a descriptor)
    tu: Packable[tuple[TuRow, ...]] = Packable((), worth=4096)  # noqa: RUF009
    plan: Packable[Plan] = Packable(Plan())  # noqa: RUF009
    """A large table or plan takes milliseconds to unpack: do not read one for each message."""
    km: float | None = None
    row: int | None = None
    """Its row in the overview of the section; without one, stations flow in project order."""
    districts: tuple[District, ...] = ()
    hub: str = ""
    """The station whose operator may be handed control of this one."""
    autonomous: bool = False
    """Only its own operator controls it; the dispatcher watches."""
    esr: str = ""
    """Its ЕСР code, by which АСОУП knows it."""
    measurements: Measurements = NO_MEASUREMENTS

    def __eq__(self, other: object) -> bool:
        """Compares what is packed without unpacking it."""
        return isinstance(other, Station) and vars(self) == vars(other)


class LineEnd(NamedTuple):
    station: str
    node: str
    """A boundary node of that station's plan."""


@dataclass(frozen=True, slots=True)
class Line:
    """One track between two stations (перегон). A double line is two of these."""

    start: LineEnd
    end: LineEnd
    length: float = 2000.0
    """Metres between the two boundaries."""


@dataclass(frozen=True, slots=True)
class Rules:
    """The railway's own choices, in project.toml's `[rules]`."""

    approval: bool = True
    """Whether a responsible command needs a supervisor's approval."""
    responsible_window: float = MAX_RESPONSIBLE_WINDOW
    """Seconds from a preliminary within which its executive command may be sent."""
    throw_time: float = 10.0
    """Seconds that a point may stay without detection."""
    shift_start: int = 8
    """The hour at which the day shift begins. The night shift begins twelve hours on."""


@dataclass(frozen=True)
class Project:
    name: str
    timezone: str
    links: Mapping[str, LinkSettings]
    stations: tuple[Station, ...]
    lines: tuple[Line, ...] = ()
    vocabulary: Vocabulary = STANDARD
    rules: Rules = field(default_factory=Rules)
    timetable: Timetable = field(default_factory=Timetable)
    train_colours: tuple[NumberRange, ...] = USUAL_RANGES

    def stations_on(self, link: str) -> tuple[Station, ...]:
        return tuple(station for station in self.stations if station.link == link)

    @property
    def zones(self) -> tuple[str, ...]:
        """In the order of the links. A link that names none is in the zone ""."""
        return tuple(dict.fromkeys(link.zone for link in self.links.values()))

    def zone_of(self, station_id: str) -> str:
        """Raises `KeyError` for a station that the project does not have."""
        return self._zones[station_id]

    @cached_property
    def _zones(self) -> dict[str, str]:
        return {s.id: self.links[s.link].zone for s in self.stations if s.link in self.links}
