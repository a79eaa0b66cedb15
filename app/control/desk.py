"""The control logic put together. It has no I/O: its owner journals its records and sends its TUs.

The owner's loop is `take_batch`, write the batch's records, `release`, and send what that returns.
"""

from collections.abc import Iterable, Set
from typing import NamedTuple

from app.control.access import User
from app.control.authority import Authority, Capacity, Hold, Place
from app.control.commands import Commands
from app.control.flights import NOT_JOURNALLED, CommandRecord, Flight, Flights, Status
from app.control.handovers import Handover, Handovers
from app.control.measuring import Measuring, MeasuringJob
from app.control.orders import DispatchOrder, Orders
from app.control.protection import Block, Protection, Restriction
from app.control.records import Record
from app.control.refusals import Cause
from app.control.responsible import BEFORE_EXECUTIVE, Responsible
from app.control.route_jobs import JobStatus, RouteJob, Runner
from app.control.routes import Automatic, Routes
from app.control.situation import Situation
from app.link import Order, Reaction, Undelivered
from app.railway.clock import Instant
from app.railway.phrases import phrase

RECORD_TYPES: tuple[type[Record], ...] = (
    CommandRecord,
    RouteJob,
    Automatic,
    Hold,
    Handover,
    Block,
    Restriction,
    DispatchOrder,
    MeasuringJob,
)
RESTARTED = Cause("restart", phrase("The server restarted."))

_UNDER_WAY = frozenset[type[Record]]({CommandRecord, RouteJob, Automatic, MeasuringJob})
"""What a station's picture moves on."""
_TIMED = _UNDER_WAY.union([Restriction])


class Batch(NamedTuple):
    records: list[Record]
    flights: list[Flight]
    """TUs that may go once those records are safely stored."""


class Desk:
    def __init__(self, situation: Situation, last_order: int = 0) -> None:
        self.situation = situation
        self.book = situation.book
        self.authority = Authority(situation)
        self.protection = Protection(situation, self.authority)
        self._flights = Flights(situation)
        self.commands = Commands(situation, self.authority, self.protection, self._flights)
        self.responsible = Responsible(situation, self.commands, self._flights)
        self._runner = runner = Runner(situation, self.commands, self._flights)
        self.routes = Routes(situation, self.authority, self.protection, self.commands, runner)
        self.handovers = Handovers(
            situation, self.authority, self.commands, self.responsible, self.routes
        )
        self.orders = Orders(situation, last_order)
        self.measuring = Measuring(situation, self.commands)

    def recover(self, records: Iterable[Record], now: Instant, cause: Cause = RESTARTED) -> None:
        """Takes up the journal's open records after a restart. Nothing under way is resumed."""
        for record in (record for record in records if type(record) in RECORD_TYPES):
            self.book.restore(record)
            self._abandon(record, cause, now)
        self.authority.drop_unfit(now)

    def stand_down(self, cause: Cause, now: Instant) -> None:
        """Ends all that is under way, as the successor would."""
        for record in [record for kind in RECORD_TYPES for record in self.book.open(kind)]:
            self._abandon(record, cause, now)

    def interrupt(self, stations: Set[str], now: Instant) -> None:
        """Ends the work at stations whose tables are about to change. Holds and blocks stay."""
        cause = Cause("project_changed", phrase("The station's project has changed."))
        kinds: tuple[type[Record], ...] = (Automatic, RouteJob, MeasuringJob, Handover)
        for record in [record for kind in kinds for record in self.book.open(kind)]:
            places = record.places if isinstance(record, Handover) else [Place(record.station)]
            if any(place.station in stations for place in places):
                self._abandon(record, cause, now)

    def set_users(self, users: Iterable[User], now: Instant) -> None:
        before, after = self.situation.users, {user.name: user for user in users}
        # A new account under an old name is another person.
        self.situation.users = {
            name: user for name, user in after.items() if before.get(name, user).id == user.id
        }
        self.authority.drop_unfit(now)
        self.advance(now)
        self.situation.users = after

    def command(
        self,
        user: User,
        station: str,
        name: str,
        request_id: str,
        reason: str,
        now: Instant,
        *,
        opens_for: str | None = None,
    ) -> CommandRecord:
        """Sends a plain command, or opens the sequence of a responsible one."""
        command = self.commands.find(user, station, name)
        record = self.commands.draft(user.name, station, command)
        record.request_id, record.reason = request_id, reason
        if command.preliminary:
            if opens_for:
                record.opens_for = self.commands.find(user, station, opens_for).name
            return self.responsible.request(record, now)
        if cause := self.routes.interference(record):
            return self.commands.refuse(record, self.commands.veto(record) or cause, now)
        return self.commands.send(record, now)

    def take_control(self, user: User, place: Place, now: Instant) -> Hold:
        before, hold = self.authority.holder(place), self.authority.take(user, place, now)
        offered = self.authority.reported_mode(place.station) == "offered"
        if offered and hold.capacity is Capacity.OPERATOR and hold is not before:
            self.handovers.match_mode(user, place, now)
        return hold

    def hear(self, event: Reaction | Undelivered, now: Instant) -> None:
        if isinstance(event, Reaction):
            self._flights.react(event, now)
        else:
            self._flights.undelivered(event, now)
        self.observe(event.station, now)

    def is_busy_at(self, station: str) -> bool:
        """Whether anything there waits for the picture to change."""
        # A TU keeps its place in the KP for a time after its record has closed.
        return self.book.has_open(station, _UNDER_WAY) or bool(self._flights.at(station))

    def observe(self, station: str, now: Instant) -> None:
        """To be called when a station's picture has changed."""
        if self.is_busy_at(station):
            self._flights.advance(station, now)
            self.responsible.advance(station, now)
            self.routes.advance(station, now)
            self.measuring.advance(station, now)

    def advance(self, now: Instant) -> None:
        """To be called as time passes, and both before and after anything that a person does."""
        self.handovers.advance(now)
        busy = self.book.stations_with(_TIMED) | self._flights.stations()
        for station in filter(busy.__contains__, self.situation.pictures) if busy else ():
            self.protection.advance(station, now)
            self.observe(station, now)

    def take_batch(self) -> Batch:
        return Batch(self.book.take_unsaved(), self._flights.take_unjournalled())

    def release(self, batch: Batch, stored: bool, now: Instant) -> list[Order]:
        if stored:
            self.book.mark_saved(batch.records)
        else:
            self.book.put_back(batch.records)
            for record in batch.records:
                self._refuse_if_new(record, now)
        self.book.forget_old(now)
        orders = (self._flights.release(flight, stored, now) for flight in batch.flights)
        return [order for order in orders if order]

    def _abandon(self, record: Record, cause: Cause, now: Instant) -> None:
        if isinstance(record, CommandRecord):
            unsent = record.status in BEFORE_EXECUTIVE
            record.lapses_at = None
            self.book.close(record, Status.CANCELLED if unsent else Status.UNKNOWN, now, cause)
        elif isinstance(record, RouteJob):
            self.book.close(record, "unknown" if record.commands else "cancelled", now, cause)
        elif isinstance(record, Automatic | Handover | MeasuringJob):
            self.book.close(record, "cancelled", now, cause)

    def _refuse_if_new(self, record: Record | None, now: Instant) -> None:
        """Whoever asked is told that nothing was sent, so nothing may be sent for it later."""
        if record is None or not self.book.never_saved(record):
            return
        if isinstance(record, Automatic) and record.open:
            self.book.close(record, JobStatus.REFUSED, now, NOT_JOURNALLED)
            self._refuse_if_new(self.book.find(record.job or ""), now)
        elif isinstance(record, MeasuringJob) and record.open:
            self.measuring.refuse(record, now, NOT_JOURNALLED)
        # While a write waits for a lock, a job's first command lapses and fails it.
        elif isinstance(record, RouteJob) and (record.open or record.status == JobStatus.FAILED):
            self._runner.refuse(record, now, NOT_JOURNALLED)
