"""One TU from its entry in the journal to its outcome. It is sent once or not at all."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from pydantic import BaseModel

from app.control.records import Record
from app.control.refusals import Cause
from app.control.situation import Situation
from app.link import Order, Reaction, Undelivered, Verdict
from app.railway.clock import Instant
from app.railway.phrases import phrase

SEND_WITHIN = 2.0
"""Seconds from a request after which its TU is too late to send."""
KP_PLACES = 4
_ANSWER_MARGIN = 5.0
_MAX_REACTIONS = 20


class Status(StrEnum):
    AWAITING_APPROVAL = "awaiting_approval"
    APPROVED = "approved"
    PREPARING = "preparing"
    ARMED = "armed"
    SENT = "sent"
    ACCEPTED = "accepted"
    DONE = "done"
    FAILED = "failed"
    UNKNOWN = "unknown"
    REFUSED = "refused"
    CANCELLED = "cancelled"
    EXPIRED = "expired"


class Answer(BaseModel, frozen=True):
    at: float
    status: int
    text: str
    raw: str
    """The reaction's bytes, in hex."""


class CommandRecord(Record):
    kind: ClassVar[str] = "command"

    name: str
    code: int
    object: str | None = None
    preliminary: str = ""
    """The TU that went out at the stage `preparing`."""
    reason: str = ""
    opens_for: str = ""
    """The plain command that this responsible one is asked for, such as a point's after СА."""
    cancels: bool = False
    """A signal's command that follows ОТг, and so closes the signal."""
    job: str | None = None
    """The route job or measuring job that sent it."""
    for_train: str = ""
    """The train for which automatic route setting asked for it; empty if a person did."""
    lapses_at: float | None = None
    """For the countdown on screen; the lapse itself runs on the steady clock."""
    reactions: tuple[Answer, ...] = ()


@dataclass(slots=True, eq=False)
class Flight:
    record: CommandRecord
    order: Order
    shown: Callable[[], bool] | None
    """Whether TS shows it carried out. None for a command with no indication."""
    veto: Callable[[], Cause | None]
    """Asked again until the moment of sending."""
    preliminary: bool = False
    sent_at: float | None = None
    accepted: bool = False
    finished: bool = False
    """The KP has said that it is through with it."""
    news: bool = False
    """An indication that was on all along proves nothing until the KP has finished."""


class Flights:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._book = situation.book
        self._open: dict[str, list[Flight]] = defaultdict(list)
        self._unjournalled: list[Flight] = []
        self._line_free: dict[str, float] = {}
        """When each link will be through with the TUs that it has been given."""

    def at(self, station: str) -> list[Flight]:
        return self._open[station]

    def room_veto(self, station: str) -> Cause | None:
        if sum(not flight.finished for flight in self._open[station]) < KP_PLACES:
            return None
        return Cause("buffer_full", phrase("The station is still busy with four commands."))

    def line_is_busy(self, station: str, now: Instant) -> bool:
        """Whether a TU would have to queue on a slow line, and might miss its deadline there."""
        if not self._situation.pace(station).command:
            return False
        link = self._link(station)
        waits = any(self._link(flight.order.station) == link for flight in self._unsent())
        return waits or now.steady < self._line_free.get(link, now.steady)

    def stations(self) -> set[str]:
        return {station for station, flights in self._open.items() if flights}

    def launch(self, flight: Flight) -> None:
        """The record must already say that this TU is going out."""
        self._open[flight.order.station].append(flight)
        self._unjournalled.append(flight)

    def take_unjournalled(self) -> list[Flight]:
        taken, self._unjournalled = self._unjournalled, []
        return taken

    def release(self, flight: Flight, journalled: bool, now: Instant) -> Order | None:
        """The last look before the wire."""
        if flight not in self._open[flight.order.station] or flight.sent_at is not None:
            return None
        if cause := self._grounded(flight, now) if journalled else NOT_JOURNALLED:
            self._end(flight, Status.REFUSED, now, cause)
            return None
        flight.sent_at, station = now.steady, flight.order.station
        begins = max(now.steady, self._line_free.get(self._link(station), now.steady))
        self._line_free[self._link(station)] = begins + self._situation.pace(station).command
        flight.news = flight.shown is not None and not flight.shown()
        return flight.order

    def abandon(self, record: CommandRecord) -> None:
        """A TU that has already left keeps its place in the KP, and its answers stay its own."""
        flights = self._open[record.station]
        flights[:] = [f for f in flights if f.record is not record or f.sent_at is not None]

    def react(self, reaction: Reaction, now: Instant) -> None:
        flight = self._answered_by(reaction)
        if flight is None:
            return
        record = flight.record
        answer = Answer(
            at=now.wall, status=reaction.status, text=reaction.text, raw=reaction.raw.hex()
        )
        record.reactions = (*record.reactions[: _MAX_REACTIONS - 1], answer)
        self._book.touch(record, now)
        if reaction.verdict is Verdict.FAILED:
            text = phrase("The station refused: {answer}.", answer=reaction.text)
            self._end(flight, Status.FAILED, now, Cause("kp_refused", text, record.object))
            return
        if not flight.accepted and not flight.preliminary:
            self._book.note(record, Status.ACCEPTED, now)
        flight.accepted = True
        flight.finished |= reaction.verdict is Verdict.DONE

    def undelivered(self, event: Undelivered, now: Instant) -> None:
        for flight in list(self._open[event.station]):
            if flight.order.ticket == event.ticket:
                text = phrase("The link could not send it: {cause}.", cause=event.cause)
                self._end(flight, Status.REFUSED, now, Cause("undelivered", text))

    def advance(self, station: str, now: Instant) -> None:
        patience = self._situation.model.project.rules.throw_time + _ANSWER_MARGIN
        pace = self._situation.pace(station)
        # One cycle to be read, and one more should that reading be lost.
        patience += pace.command + 2 * pace.cycle
        for flight in list(self._open[station]):
            if flight.sent_at is None:
                if cause := self._grounded(flight, now):
                    self._end(flight, Status.REFUSED, now, cause)
            elif cause := self._situation.staleness(station):
                self._end(flight, Status.UNKNOWN, now, cause)
            else:
                self._follow(flight, now, overdue=now.steady - flight.sent_at >= patience)

    def _link(self, station: str) -> str:
        return self._situation.station(station).station.link

    def _unsent(self) -> list[Flight]:
        return [f for flights in self._open.values() for f in flights if f.sent_at is None]

    def _follow(self, flight: Flight, now: Instant, *, overdue: bool) -> None:
        shown = flight.shown() if flight.shown else flight.finished
        flight.news |= not shown
        if shown and (flight.news or flight.finished or (overdue and flight.accepted)):
            self._end(flight, Status.DONE, now)
        elif overdue and flight.accepted and flight.shown is None:
            self._end(flight, Status.ACCEPTED, now)
        elif overdue:
            self._end(flight, Status.UNKNOWN, now, _NOT_SHOWN if flight.accepted else _NO_ANSWER)

    def _grounded(self, flight: Flight, now: Instant) -> Cause | None:
        return _TOO_LATE if now.steady > flight.order.deadline else flight.veto()

    def _answered_by(self, reaction: Reaction) -> Flight | None:
        for flight in self._open[reaction.station]:
            if flight.sent_at is None:
                continue
            if reaction.ticket == flight.order.ticket:
                return flight
            fits = reaction.code in (None, flight.order.code)
            if reaction.ticket is None and fits and not flight.finished:
                return flight
        return None

    def _end(
        self, flight: Flight, status: Status, now: Instant, cause: Cause | None = None
    ) -> None:
        self._open[flight.order.station].remove(flight)
        record = flight.record
        if not record.open:
            return
        if flight.preliminary and status is Status.DONE:
            self._book.note(record, Status.ARMED, now)
            return
        record.lapses_at = None
        if status is Status.ACCEPTED:
            record.open = False
            self._book.touch(record, now)
        else:
            # With no executive command sent, the outcome of the pair is not in doubt.
            unconfirmed = flight.preliminary and status is Status.UNKNOWN
            self._book.close(record, Status.EXPIRED if unconfirmed else status, now, cause)


NOT_JOURNALLED = Cause("journal_failed", phrase("It could not be journalled, so it was not sent."))
_TOO_LATE = Cause("too_late", phrase("It could not be sent in time, so it was not sent."))
_NO_ANSWER = Cause("no_answer", phrase("The station did not answer. Check the indications."))
_NOT_SHOWN = Cause("not_shown", phrase("The station took it, but the indications do not show it."))
