"""Responsible commands bypass the interlocking, so each takes two people and two TUs."""

from collections.abc import Container

from app.control.access import Role, User
from app.control.commands import Commands
from app.control.flights import SEND_WITHIN, CommandRecord, Flight, Flights, Status
from app.control.refusals import Cause, Forbidden, Invalid, Refusal, refuse_if
from app.control.situation import Situation, require_role
from app.link import Order
from app.railway.clock import Instant
from app.railway.phrases import phrase

APPROVAL_LASTS = 120.0
BEFORE_EXECUTIVE = (Status.AWAITING_APPROVAL, Status.APPROVED, Status.PREPARING, Status.ARMED)


class Responsible:
    def __init__(self, situation: Situation, commands: Commands, flights: Flights) -> None:
        self._situation = situation
        self._commands = commands
        self._flights = flights
        self._book = situation.book
        self._lapses: dict[str, float] = {}

    def request(self, record: CommandRecord, now: Instant) -> CommandRecord:
        if not record.reason.strip():
            raise Invalid("reason_required", phrase("Give a reason."))
        if cause := self._commands.veto(record) or self._twin_veto(record):
            return self._commands.refuse(record, cause, now)
        rules = self._situation.model.project.rules
        first = Status.AWAITING_APPROVAL if rules.approval else Status.APPROVED
        self._book.add(record, first, now)
        self._allow(record, APPROVAL_LASTS, now)
        return record

    def approve(self, user: User, record: CommandRecord, now: Instant) -> None:
        require_role(user, record.station, Role.SUPERVISOR)
        if user.name == record.user:
            raise Forbidden("same_user", phrase("Another person must approve your command."))
        _require_status(record, Status.AWAITING_APPROVAL)
        self._allow(record, APPROVAL_LASTS, now)
        self._book.note(record, Status.APPROVED, now, user=user.name)

    def prepare(self, user: User, record: CommandRecord, now: Instant) -> None:
        _require_author(user, record)
        _require_status(record, Status.APPROVED)
        refuse_if(
            self._commands.exclusion(record.station)
            or self._flights.room_veto(record.station)
            or self._quiet_veto(record.station, now)
        )
        model = self._situation.station(record.station)
        code = model.commands[record.preliminary].code
        order = Order(
            record.station, code, f"{record.id}:preliminary", now.steady + SEND_WITHIN, True
        )
        # The window runs from the request, a little before the KP's own starts.
        self._allow(record, self._situation.model.project.rules.responsible_window, now)
        self._book.note(record, Status.PREPARING, now, user=user.name)
        self._flights.launch(
            Flight(
                record,
                order,
                shown=lambda: self._confirmed(record),
                veto=lambda: self._commands.veto(record),
                preliminary=True,
            )
        )

    def execute(self, user: User, record: CommandRecord, now: Instant) -> None:
        _require_author(user, record)
        _require_status(record, Status.ARMED)
        deadline = min(now.steady + SEND_WITHIN, self._lapses.pop(record.id))
        record.lapses_at = None
        self._book.note(record, Status.SENT, now, user=user.name)
        self._commands.launch(
            record, deadline, lambda: self._approver_veto(record) or self._confirmation_veto(record)
        )

    def cancel(self, user: User, record: CommandRecord, now: Instant) -> None:
        if user.name != record.user:
            require_role(user, record.station, Role.SUPERVISOR)
        _require_status(record, *BEFORE_EXECUTIVE)
        self._end(record, Status.CANCELLED, now, None, user.name)

    def under_way(self, stations: Container[str]) -> Cause | None:
        """The first at any of these stations, from its request to its outcome."""
        for record in self._book.open(CommandRecord):
            if record.preliminary and record.station in stations:
                text = phrase(
                    "The responsible command {name} is under way at {station}.",
                    name=record.name,
                    station=self._situation.station(record.station).station.name,
                )
                return Cause("responsible_under_way", text)
        return None

    def advance(self, station: str, now: Instant) -> None:
        for record in self._book.open(CommandRecord, station):
            if record.status not in BEFORE_EXECUTIVE:
                continue
            if cause := self._commands.veto(record) or self._approver_veto(record):
                self._end(record, Status.CANCELLED, now, cause)
            elif now.steady >= self._lapses[record.id]:
                cause = Cause("lapsed", phrase("The time allowed has run out."))
                self._end(record, Status.EXPIRED, now, cause)
            elif record.status == Status.ARMED and (cause := self._confirmation_veto(record)):
                self._end(record, Status.EXPIRED, now, cause)

    def _allow(self, record: CommandRecord, seconds: float, now: Instant) -> None:
        self._lapses = {key: at for key, at in self._lapses.items() if self._is_open(key)}
        self._lapses[record.id] = now.steady + seconds
        record.lapses_at = now.wall + seconds

    def _is_open(self, record_id: str) -> bool:
        record = self._book.find(record_id)
        return record is not None and record.open

    def _end(
        self,
        record: CommandRecord,
        status: Status,
        now: Instant,
        cause: Cause | None,
        user: str = "",
    ) -> None:
        self._flights.abandon(record)
        record.lapses_at = None
        self._book.close(record, status, now, cause, user)

    def _approver_veto(self, record: CommandRecord) -> Cause | None:
        """An approval stands only while whoever gave it may give one."""
        approvals = (stage for stage in record.stages[1:] if stage.status == Status.APPROVED)
        for name in (stage.user for stage in approvals):
            approver = self._situation.users.get(name, User(name, frozenset()))
            try:
                require_role(approver, record.station, Role.SUPERVISOR)
            except Forbidden:
                text = phrase("{user}, who approved it, no longer has that right.", user=name)
                return Cause("approval_void", text)
        return None

    def _confirmed(self, record: CommandRecord) -> bool:
        impulse = self._commands.command_of(record).confirmed_by
        return impulse in self._situation.pictures[record.station].on

    def _confirmation_veto(self, record: CommandRecord) -> Cause | None:
        if self._confirmed(record):
            return None
        return Cause("unconfirmed", phrase("The station no longer confirms the preliminary."))

    def _twin_veto(self, record: CommandRecord) -> Cause | None:
        if any(o.name == record.name for o in self._book.open(CommandRecord, record.station)):
            return Cause("already_requested", phrase("This command is already under way."))
        return None

    def _quiet_veto(self, station: str, now: Instant) -> Cause | None:
        """Responsible TUs overtake others, in the KP too: one that waits would split the pair."""
        for flight in self._flights.at(station):
            if not flight.finished and now.steady <= flight.order.deadline:
                return Cause("busy", phrase("Another command is on its way; try again."))
        return None


def _require_author(user: User, record: CommandRecord) -> None:
    if user.name != record.user:
        text = phrase("Only {user}, who asked for this command, may send it.", user=record.user)
        raise Forbidden("not_yours", text)


def _require_status(record: CommandRecord, *allowed: Status) -> None:
    if record.status not in allowed:
        raise Refusal("wrong_stage", phrase("The command is not at the stage for this step."))
