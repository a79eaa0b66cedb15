"""Who controls each station or district: one person at a time."""

from collections.abc import Iterable
from enum import StrEnum
from typing import ClassVar, NamedTuple

from app.control.access import Role, User
from app.control.records import Record
from app.control.refusals import Cause, Forbidden, Invalid, Refusal, refuse_if
from app.control.situation import Situation, require_role
from app.railway.clock import Instant
from app.railway.phrases import phrase

MODE_OBJECT = "mode:station"
CONTROLLERS = (Role.DISPATCHER, Role.SUPERVISOR, Role.STATION_OPERATOR)


class Capacity(StrEnum):
    """As whom a person holds a station."""

    DISPATCHER = "dispatcher"
    OPERATOR = "operator"
    HUB = "hub"


class Mode(StrEnum):
    DISPATCHER = "dispatcher"
    STATION = "station"
    RESERVE = "reserve"
    HUB = "hub"
    COMBINED = "combined"
    AUTONOMOUS = "autonomous"
    UNKNOWN = "unknown"


class Place(NamedTuple):
    station: str
    district: str = ""
    """Empty for the station with all districts that nobody else holds."""


class Hold(Record):
    kind: ClassVar[str] = "control"

    district: str = ""
    capacity: Capacity

    @property
    def place(self) -> Place:
        return Place(self.station, self.district)


class Authority:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._book = situation.book

    def holder(self, place: Place) -> Hold | None:
        holds = {hold.district: hold for hold in self._book.open(Hold, place.station)}
        return holds.get(place.district) or holds.get("")

    def reported_mode(self, station: str) -> str:
        """What the station's own impulses say; `unknown` if it has none for this."""
        return self._situation.pictures[station].state(MODE_OBJECT)

    def mode(self, station: str) -> Mode:
        holds = self._book.open(Hold, station)
        main, reported = self.holder(Place(station)), self.reported_mode(station)
        if not self._situation.pictures[station].fresh:
            return Mode.UNKNOWN
        if reported == "reserve":
            return Mode.RESERVE
        if self._situation.station(station).station.autonomous:
            return Mode.AUTONOMOUS
        if any(hold.district for hold in holds):
            return Mode.COMBINED
        if reported == "station" or (main and main.capacity is Capacity.OPERATOR):
            return Mode.STATION
        return Mode.HUB if main and main.capacity is Capacity.HUB else Mode.DISPATCHER

    def capacity_of(self, user: User, station: str) -> Capacity:
        """As whom this user would hold the station. Raises if they never could."""
        config = self._situation.station(station).station
        require_role(user, "", *CONTROLLERS)
        operator = Role.STATION_OPERATOR in user.roles
        if operator and config.hub and user.covers(config.hub) and not user.covers(station):
            return Capacity.HUB
        require_role(user, station, *CONTROLLERS)
        dispatcher = not user.roles.isdisjoint((Role.DISPATCHER, Role.SUPERVISOR))
        if operator and (config.autonomous or not dispatcher):
            return Capacity.OPERATOR
        return Capacity.DISPATCHER

    def fit_to_hold(self, user: User, place: Place) -> Capacity:
        capacity = self.capacity_of(user, place.station)
        self._check_district(place)
        refuse_if(self._situation.view_only(place.station))
        autonomous = self._situation.station(place.station).station.autonomous
        if autonomous and capacity is not Capacity.OPERATOR:
            raise Refusal(*_AUTONOMOUS)
        return capacity

    def take(self, user: User, place: Place, now: Instant) -> Hold:
        capacity = self.fit_to_hold(user, place)
        hold = self.holder(place)
        if hold and hold.user == user.name:
            return hold
        # СУ is the dispatcher's offer, made through the station itself.
        invited = self.reported_mode(place.station) in ("offered", "station")
        if hold and not (invited and capacity is Capacity.OPERATOR != hold.capacity):
            raise Refusal("held", phrase("{user} controls it.", user=hold.user))
        if capacity is Capacity.HUB or (
            capacity is Capacity.OPERATOR and not invited and self._centralised(place.station)
        ):
            raise Refusal("needs_consent", phrase("The dispatcher must hand it over first."))
        return self.assign(user, place, "taken", now)

    def take_over(self, user: User, place: Place, reason: str, now: Instant) -> Hold:
        self._situation.station(place.station)
        require_role(user, place.station, Role.SUPERVISOR)
        self._check_district(place)
        refuse_if(self._situation.view_only(place.station))
        if not reason.strip():
            raise Invalid("reason_required", phrase("Give a reason."))
        for hold in self._book.open(Hold, place.station):
            if place.district in ("", hold.district):
                self._book.close(hold, "taken_over", now, user=user.name, text=reason)
        return self.assign(user, place, "took_over", now, reason)

    def release(self, user: User, place: Place, now: Instant) -> None:
        self.capacity_of(user, place.station)
        self._check_district(place)
        hold = self.holder(place)
        if hold and hold.user != user.name:
            raise Refusal("held", phrase("{user} controls it.", user=hold.user))
        if hold and hold.place == place:
            self._book.close(hold, "released", now, user=user.name)

    def assign(self, user: User, place: Place, status: str, now: Instant, text: str = "") -> Hold:
        for hold in self._book.open(Hold, place.station):
            merges = not place.district and hold.user == user.name
            if hold.place == place or merges:
                self._book.close(hold, "passed_on", now, user=user.name)
        main = self.holder(place)
        if main and main.user == user.name:
            return main
        capacity = self.capacity_of(user, place.station)
        hold = Hold(
            station=place.station, district=place.district, user=user.name, capacity=capacity
        )
        return self._book.add(hold, status, now, text=text)

    def veto(self, user: str, station: str, objects: Iterable[str | None]) -> Cause | None:
        """Why `user` is not the controller of all these objects."""
        model = self._situation.station(station)
        for object_id in objects:
            hold = self.holder(Place(station, model.district_of(object_id)))
            if hold is None:
                return Cause("not_controller", phrase("Take control of the station first."))
            if hold.user != user:
                text = phrase("{user} controls it.", user=hold.user)
                return Cause("not_controller", text, object_id)
        return None

    def mode_veto(self, station: str, object_id: str | None, action: str = "") -> Cause | None:
        """Why the present mode keeps even the holder from commanding."""
        model, reported = self._situation.station(station), self.reported_mode(station)
        hold = self.holder(Place(station, model.district_of(object_id)))
        operator = hold is not None and hold.capacity is Capacity.OPERATOR
        if reported == "reserve":
            return Cause("reserve_control", phrase("The station is worked from its own panel."))
        if model.station.autonomous and not operator:
            return _AUTONOMOUS
        if action == "accept_station" and not operator:
            return Cause("operator_only", phrase("Only the station's operator can accept it."))
        if reported == "station" and not operator and action != "end_station":
            return Cause("station_control", phrase("The station is under its operator's control."))
        return None

    def drop_unfit(self, now: Instant) -> None:
        """Ends the holds of users who have lost their rights, and of places that are gone."""
        for hold in self._book.open(Hold):
            user = self._situation.users.get(hold.user)
            try:
                if user is None:
                    raise Forbidden("no_right", phrase("The user has been removed."))
                self._check_district(hold.place)
                refuse_if(self._situation.view_only(hold.station))
                if self.capacity_of(user, hold.station) is not hold.capacity:
                    raise Forbidden("no_right", phrase("The user's role has changed."))
            except Refusal as refusal:
                self._book.close(hold, "revoked", now, refusal.cause)

    def _centralised(self, station: str) -> bool:
        """Whether the operator needs СУ. A station that reports no mode cannot be given it."""
        model = self._situation.station(station)
        return MODE_OBJECT in model.objects and not model.station.autonomous

    def _check_district(self, place: Place) -> None:
        districts = self._situation.station(place.station).station.districts
        if place.district and all(district.id != place.district for district in districts):
            text = phrase("The station has no district {id}.", id=place.district)
            raise Invalid("unknown_district", text)


_AUTONOMOUS = Cause("autonomous", phrase("Only its own operator controls this station."))
