"""Who a person is to the system: their roles, and the stations that those apply to."""

from dataclasses import dataclass, field
from enum import StrEnum


class Role(StrEnum):
    DISPATCHER = "dispatcher"  # ДНЦ
    SUPERVISOR = "supervisor"  # ДНЦО
    STATION_OPERATOR = "station_operator"  # ДСП
    MAINTAINER = "maintainer"  # ШН, ШЧД
    ENERGY = "energy"  # ЭЧЦ
    ADMIN = "admin"
    VIEWER = "viewer"


@dataclass(frozen=True, slots=True)
class User:
    name: str
    roles: frozenset[Role]
    stations: frozenset[str] | None = None
    """None stands for all stations, those added later included."""
    active: bool = True
    id: int | None = field(default=None, compare=False)
    """Given by storage and never reused, unlike the name."""
    temporary_password: bool = field(default=False, compare=False)
    """Somebody else has seen it, so a browser gets no further until it is changed."""

    def covers(self, station: str) -> bool:
        return self.stations is None or station in self.stations
