"""Plain commands, and the vetoes that every TU passes."""

from collections.abc import Callable

from app.control.access import Role, User
from app.control.authority import CONTROLLERS, Authority
from app.control.cancelling import Cancelling
from app.control.flights import SEND_WITHIN, CommandRecord, Flight, Flights, Status
from app.control.protection import Protection
from app.control.refusals import Cause, Invalid, Refusal
from app.control.route_checks import lies_for, protected_parts
from app.control.situation import Situation, require_role
from app.link import Order
from app.railway import expressions
from app.railway.clock import Instant
from app.railway.commands import Command
from app.railway.measurements import MEASURE
from app.railway.phrases import phrase
from app.railway.routes import ASPECTS
from app.railway.vocabulary import Duty

DUTY_ROLES = {Duty.POWER: Role.ENERGY, Duty.MAINTENANCE: Role.MAINTAINER}
_MOVES = ("plus", "minus", "open", "shunt", "call_on")
_SHARED_ACTIONS = ("cancel", "release", "auxiliary_throw")
"""Station-wide halves of work on one object, which the holder of any district needs."""
_CLOSED = expressions.parse("!open & !shunt")


class Commands:
    def __init__(
        self, situation: Situation, authority: Authority, protection: Protection, flights: Flights
    ) -> None:
        self._situation = situation
        self._authority = authority
        self._protection = protection
        self._flights = flights
        self._book = situation.book
        self.cancelling = Cancelling(situation)

    def find(self, user: User, station: str, name: str) -> Command:
        """Raises unless the station has this command and the user's role may send it."""
        command = self._situation.station(station).commands.get(name)
        if command is None:
            require_role(user, "", *DUTY_ROLES.values(), *CONTROLLERS)
            text = phrase("The station has no command {name}.", name=name)
            raise Invalid("unknown_command", text)
        self._require_right(user, station, command)
        return command

    def draft(self, user: str, station: str, command: Command) -> CommandRecord:
        return CommandRecord(
            station=station,
            user=user,
            name=command.name,
            code=command.code,
            object=command.object,
            preliminary=command.preliminary,
        )

    def send(self, record: CommandRecord, now: Instant) -> CommandRecord:
        """Enters a plain command in the book, as sent or as refused."""
        command = self.command_of(record)
        if record.job is None and self.cancelling.signals_of(record):
            record.cancels = self.cancelling.in_force(record.station, now)
        cause = (
            _kind_veto(command, record)
            or self.veto(record)
            or self.exclusion(record.station)
            or self._flights.room_veto(record.station)
        )
        if cause:
            return self.refuse(record, cause, now)
        self._book.add(record, Status.SENT, now)
        self.launch(record, now.steady + SEND_WITHIN, also=lambda: self._job_veto(record))
        self.cancelling.note_sent(record, now)
        return record

    def refuse(self, record: CommandRecord, cause: Cause, now: Instant) -> CommandRecord:
        record.open = False
        return self._book.add(record, Status.REFUSED, now, cause)

    def launch(
        self, record: CommandRecord, deadline: float, also: Callable[[], Cause | None]
    ) -> None:
        """`also` is a further veto for the moment of sending."""
        order = Order(record.station, record.code, record.id, deadline, bool(record.preliminary))
        shown = self._indication(record)
        self._flights.launch(Flight(record, order, shown, lambda: self.veto(record) or also()))

    def command_of(self, record: CommandRecord) -> Command:
        return self._situation.station(record.station).commands[record.name]

    def veto(self, record: CommandRecord) -> Cause | None:
        """What must hold from the request to the wire."""
        command, station = self.command_of(record), record.station
        try:
            nobody = User(record.user, frozenset())
            self._require_right(self._situation.users.get(record.user, nobody), station, command)
        except Refusal as refusal:
            return refusal.cause
        if command.duty is not Duty.TRAFFIC:
            return self._situation.out_of_reach(station)
        return (
            self._situation.out_of_reach(station)
            or self._control_veto(record, command)
            or self._authority.mode_veto(station, command.object, command.action)
            or self._block_veto(record, command)
        )

    def exclusion(self, station: str) -> Cause | None:
        """Nothing may come between a preliminary and its executive command."""
        for other in self._book.open(CommandRecord, station):
            if other.status in (Status.PREPARING, Status.ARMED):
                text = phrase("The responsible command {name} is under way.", name=other.name)
                return Cause("responsible_under_way", text)
        return None

    def _job_veto(self, record: CommandRecord) -> Cause | None:
        job = self._book.find(record.job) if record.job else None
        if job is None or job.open:
            return None
        if self.command_of(record).meaning is MEASURE:
            return Cause("measuring_ended", phrase("The measuring has already ended."))
        return Cause("route_ended", phrase("Its route was given up before it was sent."))

    def _require_right(self, user: User, station: str, command: Command) -> None:
        if command.duty is Duty.TRAFFIC:
            self._authority.capacity_of(user, station)
        else:
            require_role(user, station, DUTY_ROLES[command.duty])

    def _control_veto(self, record: CommandRecord, command: Command) -> Cause | None:
        cause = self._authority.veto(record.user, record.station, [command.object])
        if cause and command.action in _SHARED_ACTIONS:
            districts = self._situation.station(record.station).station.districts
            for first in (district.objects[:1] for district in districts if district.objects):
                if not self._authority.veto(record.user, record.station, first):
                    return None
        return cause

    def _block_veto(self, record: CommandRecord, command: Command) -> Cause | None:
        if record.cancels:
            return None
        if command.action not in _MOVES or command.object is None:
            return self._own_route_veto(record)
        picture = self._situation.pictures[record.station]
        parts = [command.object]
        if command.object.startswith("signal:"):
            for route in picture.model.routes_from(command.object.removeprefix("signal:")):
                if command.action in (ASPECTS[route.kind], "call_on") and lies_for(route, picture):
                    parts += protected_parts(route)
        return self._protection.veto(record.station, parts)

    def _own_route_veto(self, record: CommandRecord) -> Cause | None:
        routes = self._situation.station(record.station).routes.values()
        parts = [p for r in routes if r.command == record.name for p in protected_parts(r)]
        return self._protection.veto(record.station, parts)

    def _indication(self, record: CommandRecord) -> Callable[[], bool] | None:
        picture = self._situation.pictures[record.station]
        expects = _CLOSED if record.cancels else self.command_of(record).expects
        target = record.object
        if expects is None or target is None:
            return None

        def shown() -> bool:
            roles = picture.roles(target)
            return roles is not None and expressions.holds(expects, roles)

        return shown


def _kind_veto(command: Command, record: CommandRecord) -> Cause | None:
    if command.meaning is MEASURE and record.job is None:
        return Cause("measuring_alone", phrase("This command is sent by starting a measurement."))
    if command.is_preliminary:
        return Cause("preliminary_alone", phrase("A preliminary cannot be sent on its own."))
    if command.responsible:
        text = phrase("This responsible command has no preliminary in the station's table.")
        return Cause("no_preliminary", text)
    return None
