"""The dispatcher's orders (приказы): numbered, corrected by a further one, never erased."""

from typing import ClassVar

from app.control.access import Role, User
from app.control.authority import CONTROLLERS
from app.control.records import Record
from app.control.refusals import Forbidden, Invalid, Refusal
from app.control.situation import Situation, require_role
from app.railway.clock import Instant
from app.railway.phrases import phrase

AUTHORS = (Role.DISPATCHER, Role.SUPERVISOR)


class DispatchOrder(Record):
    kind: ClassVar[str] = "order"

    number: int = 0
    template: str = ""
    text: str
    addressee: str
    """A user's name, or anybody else in words, such as a train's driver."""
    corrects: int | None = None


class Orders:
    def __init__(self, situation: Situation, last_number: int) -> None:
        self._situation = situation
        self._book = situation.book
        self._last_number = last_number

    def count_from(self, last_number: int) -> None:
        self._last_number = last_number

    def issue(self, user: User, order: DispatchOrder, now: Instant) -> DispatchOrder:
        if order.station:
            self._situation.station(order.station)
        require_role(user, order.station, *AUTHORS)
        if not order.text.strip() or not order.addressee.strip():
            raise Invalid("text_required", phrase("An order needs its text and its addressee."))
        if order.corrects is not None and not 1 <= order.corrects <= self._last_number:
            text = phrase("There is no order {number} to correct.", number=order.corrects)
            raise Invalid("unknown_order", text)
        corrected = [o for o in self._book.open(DispatchOrder) if o.number == order.corrects]
        for earlier in corrected:
            require_role(user, earlier.station, *AUTHORS)
        self._last_number += 1
        order.number, order.user = self._last_number, user.name
        for earlier in corrected:
            self._book.close(earlier, "corrected", now, user=user.name)
        return self._book.add(order, "issued", now)

    def accept(self, user: User, order: DispatchOrder, by: str, now: Instant) -> None:
        """The addressee accepts it; or a dispatcher enters who did, by radio or telephone."""
        if not self.is_for(user, order):
            if user.roles.isdisjoint(AUTHORS):
                raise Forbidden("not_yours", phrase("This order is addressed to someone else."))
            require_role(user, order.station, *AUTHORS)
            if not by.strip():
                raise Invalid("name_required", phrase("Enter who accepted the order."))
        if not order.open:
            raise Refusal("already_over", phrase("It is already over."))
        self._book.close(order, "accepted", now, user=user.name, text=by.strip() or user.name)

    def addressees(self) -> list[User]:
        """The users who can accept an order themselves."""
        users = self._situation.users.values()
        return [user for user in users if user.active and not user.roles.isdisjoint(_ADDRESSEES)]

    def is_for(self, user: User, order: DispatchOrder) -> bool:
        """An order that names a station and no user is for that station's operator."""
        if order.addressee in self._situation.users:
            return order.addressee == user.name and not user.roles.isdisjoint(_ADDRESSEES)
        operator = Role.STATION_OPERATOR in user.roles and user.name != order.user
        return operator and bool(order.station) and user.covers(order.station)


_ADDRESSEES = (*CONTROLLERS, Role.ENERGY, Role.MAINTAINER)
