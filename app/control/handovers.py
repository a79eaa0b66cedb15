"""Control passes between two people when one proposes it and the other accepts."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from app.control.access import User
from app.control.authority import Authority, Capacity, Hold, Place
from app.control.commands import Commands
from app.control.flights import Status
from app.control.records import Record
from app.control.refusals import Cause, Forbidden, Invalid, Refusal, refuse_if
from app.control.responsible import Responsible
from app.control.routes import Routes
from app.control.situation import Situation
from app.railway.clock import Instant
from app.railway.phrases import phrase

OFFER_LASTS = 600.0


class Handover(Record):
    kind: ClassVar[str] = "handover"

    giver: str
    taker: str
    awaits: str
    """Whose word is wanted: the taker's for an offer, the giver's for a request."""
    places: list[Place]
    note: str = ""


class _Terms(NamedTuple):
    lapses: float
    to_operator: list[str]
    """The stations for which it needs СУ."""


class Handovers:
    def __init__(
        self,
        situation: Situation,
        authority: Authority,
        commands: Commands,
        responsible: Responsible,
        routes: Routes,
    ) -> None:
        self._situation = situation
        self._authority = authority
        self._commands = commands
        self._responsible = responsible
        self._routes = routes
        self._book = situation.book
        self._terms: dict[str, _Terms] = {}

    def offer(
        self, user: User, to: str, places: Sequence[Place] | None, note: str, now: Instant
    ) -> Handover:
        """With no `places`, everything that the user holds: the hand-over of a shift."""
        if places is None:
            places = [hold.place for hold in self._book.open(Hold) if hold.user == user.name]
        if not places:
            raise Refusal("not_controller", phrase("You control nothing to hand over."))
        for place in places:
            self._authority.capacity_of(user, place.station)
        handover = Handover(giver=user.name, taker=to, awaits=to, places=list(places), note=note)
        self._check_new(handover)
        self._offer_station_control(handover, now)
        return self._add(user, handover, "offered", now)

    def ask(self, user: User, place: Place, note: str, now: Instant) -> Handover:
        self._authority.fit_to_hold(user, place)
        hold = self._authority.holder(place)
        if hold is None:
            raise Refusal("not_held", phrase("Nobody controls it, so there is nobody to ask."))
        handover = Handover(
            giver=hold.user, taker=user.name, awaits=hold.user, places=[place], note=note
        )
        self._check_new(handover)
        return self._add(user, handover, "asked", now)

    def accept(self, user: User, handover: Handover, now: Instant) -> None:
        _require_open(handover, user, handover.awaits)
        refuse_if(self._veto(handover))
        if user.name == handover.giver and self._offer_station_control(handover, now):
            # СУ has gone out in the dispatcher's name; the operator now accepts it.
            handover.awaits = handover.taker
            self._book.note(handover, "offered", now, user=user.name)
            return
        taker = self._situation.users[handover.taker]
        self._book.close(handover, "accepted", now, user=user.name)
        for place in handover.places:
            self._authority.assign(taker, place, "accepted", now)
            self._routes.pass_on(place.station, handover.giver, taker.name, now)
            self.match_mode(taker, place, now)

    def decline(self, user: User, handover: Handover, now: Instant) -> None:
        _require_open(handover, user, handover.giver, handover.taker)
        mine = user.name != handover.awaits
        status = "withdrawn" if mine else "declined"
        if user.name == handover.taker:
            self._fall_through(handover, status, now, user=user.name)
            return
        self._book.close(handover, status, now, user=user.name)
        for place in handover.places:
            self.match_mode(user, place, now)

    def match_mode(self, user: User, place: Place, now: Instant) -> None:
        """Sends the TU that brings the station's own mode into line with its new holder."""
        hold = self._authority.holder(place)
        reported = self._authority.reported_mode(place.station)
        if hold is None or hold.district or hold.user != user.name:
            return
        # The last holder's responsible command ends first, or it would shut this TU out.
        self._responsible.advance(place.station, now)
        if hold.capacity is Capacity.OPERATOR and reported in ("offered", "dispatcher"):
            self._send(user.name, place.station, "accept_station", now)
        elif hold.capacity is not Capacity.OPERATOR and reported in ("offered", "station"):
            self._send(user.name, place.station, "end_station", now)

    def advance(self, now: Instant) -> None:
        for handover in self._book.open(Handover, ""):
            if cause := self._veto(handover):
                self._fall_through(handover, "cancelled", now, cause)
            elif now.steady >= self._terms[handover.id].lapses:
                self._fall_through(handover, "expired", now)

    def _fall_through(
        self,
        handover: Handover,
        status: str,
        now: Instant,
        cause: Cause | None = None,
        user: str = "",
    ) -> None:
        """An offer ends at the station too, or any operator could take it up at any later time."""
        offered = self._terms[handover.id].to_operator if handover.status == "offered" else []
        self._book.close(handover, status, now, cause, user)
        for station in offered:
            hold = self._authority.holder(Place(station))
            still_held = hold is not None and hold.user == handover.giver
            if still_held and self._authority.reported_mode(station) == "offered":
                self._send(handover.giver, station, "end_station", now)

    def _add(self, user: User, handover: Handover, status: str, now: Instant) -> Handover:
        handover.user = user.name
        self._terms = {h.id: self._terms[h.id] for h in self._book.open(Handover, "")}
        self._book.add(handover, status, now)
        self._terms[handover.id] = _Terms(now.steady + OFFER_LASTS, self._to_operator(handover))
        return handover

    def _check_new(self, handover: Handover) -> None:
        if handover.taker == handover.giver or handover.taker not in self._situation.users:
            text = phrase("{user} is not another user of this system.", user=handover.taker)
            raise Invalid("unknown_user", text)
        refuse_if(self._veto(handover))
        for other in self._book.open(Handover, ""):
            if not set(other.places).isdisjoint(handover.places):
                raise Refusal("already_requested", phrase("A hand-over of it is already open."))

    def _veto(self, handover: Handover) -> Cause | None:
        taker = self._situation.users.get(handover.taker, User(handover.taker, frozenset()))
        for place in handover.places:
            hold = self._authority.holder(place)
            name = self._situation.station(place.station).station.name
            if hold is None or hold.user != handover.giver:
                text = phrase(
                    "{user} does not control {station}.", user=handover.giver, station=name
                )
                return Cause("not_controller", text)
            try:
                capacity = self._authority.fit_to_hold(taker, place)
            except Invalid as error:
                return error.cause
            except Refusal:
                text = phrase("{user} may not control {station}.", user=taker.name, station=name)
                return Cause("unfit_taker", text)
            if capacity is Capacity.HUB and hold.capacity is Capacity.OPERATOR:
                return Cause("needs_consent", phrase("The dispatcher must hand it over first."))
        return None

    def _offer_station_control(self, handover: Handover, now: Instant) -> bool:
        """Sends СУ where a whole station goes to its operator. True if any was sent."""
        stations = self._to_operator(handover)
        for station in stations:
            refuse_if(self._situation.staleness(station))
        sent = False
        for station in stations:
            if self._authority.reported_mode(station) == "dispatcher":
                sent |= self._send(handover.giver, station, "offer_station", now, True)
        return sent

    def _to_operator(self, handover: Handover) -> list[str]:
        return [place.station for place in handover.places if self._needs_offer(handover, place)]

    def _needs_offer(self, handover: Handover, place: Place) -> bool:
        """Not from one operator to the next: their shift changes even while the link is down."""
        giver, taker = (
            self._authority.capacity_of(self._situation.users[name], place.station)
            for name in (handover.giver, handover.taker)
        )
        return not place.district and taker is Capacity.OPERATOR and giver is not taker

    def _send(self, user: str, station: str, action: str, now: Instant, must: bool = False) -> bool:
        model = self._situation.station(station)
        command = model.station_command(action)
        if command is None or model.station.autonomous:
            return False
        record = self._commands.send(self._commands.draft(user, station, command), now)
        if must and record.status == Status.REFUSED:
            refuse_if(record.stages[-1].cause)
        return True


def _require_open(handover: Handover, user: User, *parties: str) -> None:
    if user.name not in parties:
        raise Forbidden("not_yours", phrase("This hand-over does not wait for your word."))
    if not handover.open:
        raise Refusal("already_over", phrase("It is already over."))
