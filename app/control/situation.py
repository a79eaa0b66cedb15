"""What every decision at the desk is made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from app.control.access import Role, User
from app.control.records import Book
from app.control.refusals import Cause, Forbidden, NotFound
from app.link import Pace
from app.railway.meter import Measurement
from app.railway.model import ProjectModel, StationModel
from app.railway.phrases import phrase
from app.railway.picture import Picture

_LOCKED = Cause(
    "commands_locked",
    phrase("Commands here are stopped until a maintainer allows them."),
)

_BRISK = Pace()


@dataclass(slots=True)
class Situation:
    model: ProjectModel
    pictures: Mapping[str, Picture]
    book: Book
    users: dict[str, User] = field(default_factory=dict)
    """As they are now: work done in a person's name stops when their rights do."""
    measured: dict[tuple[str, str], Measurement] = field(default_factory=dict)
    """The last reading since the server started, by station and circuit."""
    locked: set[str] = field(default_factory=set)
    """The stations whose equipment has acted with no command."""
    paces: Mapping[str, Pace] = field(default_factory=dict)
    """By link."""
    halted: Cause | None = None
    """Why this server may send nothing at all."""

    def pace(self, station: str) -> Pace:
        return self.paces.get(self.station(station).station.link, _BRISK)

    def station(self, station: str) -> StationModel:
        if model := self.model.stations.get(station):
            return model
        raise NotFound("unknown_station", phrase("There is no station {id}.", id=station))

    def may_view(self, user: User, station: str) -> bool:
        """A station operator also sees the neighbours, and the stations that theirs is hub to."""
        if user.covers(station):
            return True
        if Role.STATION_OPERATOR not in user.roles or station not in self.model.stations:
            return False
        hub = self.model.stations[station].station.hub
        return any(map(user.covers, [*self.model.neighbours(station), *filter(None, [hub])]))

    def require_view(self, user: User, station: str) -> None:
        if not self.may_view(user, station):
            raise Forbidden("not_your_station", phrase("This station is not one of yours."))

    def visible_to(self, user: User) -> list[str]:
        return [station for station in self.model.stations if self.may_view(user, station)]

    def journal_scope(self, user: User, station: str | None) -> list[str] | None:
        """Whose records to read: None for all, with "" for those about no one station."""
        if station:
            self.require_view(user, station)
            return [station]
        return None if user.stations is None else ["", *self.visible_to(user)]

    def staleness(self, station: str) -> Cause | None:
        if self.pictures[station].fresh:
            return None
        return Cause("stale", phrase("There are no live indications from the station."))

    def view_only(self, station: str) -> Cause | None:
        link = self.model.project.links.get(self.station(station).station.link)
        if link is None or not link.view_only:
            return None
        return Cause("view_only", phrase("This server only watches: it sends no commands."))

    def out_of_reach(self, station: str) -> Cause | None:
        """Why no TU may go to the station, whoever asks."""
        locked = _LOCKED if station in self.locked else None
        return self.halted or self.view_only(station) or locked or self.staleness(station)


def require_role(user: User, station: str, *roles: Role) -> None:
    """An empty `station` asks for the role alone."""
    if not user.active or user.roles.isdisjoint(roles):
        raise Forbidden("no_right", phrase("Your role does not allow this."))
    if station and not user.covers(station):
        raise Forbidden("not_your_station", phrase("This station is not one of yours."))


def name_of(object_id: str) -> str:
    return object_id.partition(":")[2]
