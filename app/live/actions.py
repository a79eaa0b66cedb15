"""Carries out what a person asks for: once, in time, and journalled before the answer."""

from collections.abc import Callable
from typing import TypeVar, cast

from app.control.access import User
from app.control.flights import SEND_WITHIN
from app.control.records import Record, RecordT
from app.control.refusals import Cause, Forbidden, NotFound, Refusal, Unavailable
from app.live.duty import Part
from app.live.promptly import promptly
from app.live.system import LiveSystem
from app.railway.clock import Instant
from app.railway.phrases import phrase

ResultT = TypeVar("ResultT")

TOO_LATE = Cause("too_late", phrase("The request was held up, so nothing was done."))
_NOT_JOURNALLED = phrase(
    "The journal cannot be written, so no command was sent, and no route will be set. "
    "Any other change holds, and will be journalled later."
)
_NOT_SHARED = phrase(
    "The journal cannot be written, so no command was sent, and no route will be set. "
    "Any other change may be lost if the other server takes over: check it."
)


class Actions:
    """On behalf of one user, for one request."""

    def __init__(
        self, system: LiveSystem, user: User, arrived: Instant, version: int | None = None
    ) -> None:
        """`version` is the project's as the user saw it; by default the present one."""
        self.user = user
        self.desk = system.desk
        self._system = system
        self._tenure = system.tenure
        self._arrived = arrived
        self._paired = system.duty.part is not Part.SINGLE
        self._version = system.version if version is None else version

    async def do(self, action: Callable[[Instant], ResultT]) -> ResultT:
        result = await self._perform(action)
        if not await self._tenure.scribe.written():
            raise self._not_journalled()
        return result

    async def do_once(
        self,
        request_id: str,
        same: Callable[[Record], bool],
        action: Callable[[Instant], RecordT],
    ) -> RecordT:
        """A repeated `request_id` gives the first request's record, even after a restart."""
        name = self.user.name
        stored = await self._tenure.requests.earlier(name, request_id)

        def unless_repeated(now: Instant) -> tuple[RecordT, bool]:
            # The book is asked with no await between the look and the act.
            earlier = self.desk.book.requested(name, request_id) or stored
            if earlier is None:
                return action(now), False
            if not same(earlier):
                text = phrase("This request_id was used for something else.")
                raise Refusal("request_id_reused", text)
            return cast(RecordT, earlier), True

        record, repeated = await self._perform(unless_repeated)
        if await self._tenure.scribe.written():
            return record
        at_risk = self._paired and record.open and self.desk.book.never_saved(record)
        # Told that nothing was sent, whoever repeats a request that did go would send another.
        if repeated and not at_risk:
            return record
        raise self._not_journalled()

    async def find(self, kind: type[RecordT], record_id: str) -> RecordT:
        """From the book or else the journal; only if the user may see its station."""
        record = self.desk.book.find(record_id)
        if record is None and record_id.isalnum():
            stored = await promptly(lambda: self._system.store.journal.get(record_id))
            record = self.desk.book.find(record_id) or stored
        if not isinstance(record, kind):
            raise NotFound("not_found", phrase("There is no such entry."))
        if record.station:
            self._system.situation.require_view(self.user, record.station)
        return record

    async def _perform(self, action: Callable[[Instant], ResultT]) -> ResultT:
        system = self._system
        if not self._is_current():
            await system.accounts.check()
        if not self._is_current():
            raise Forbidden("rights_changed", phrase("Your rights have just changed. Try again."))
        now = system.catch_up()
        if cause := system.duty.veto(now):
            raise Unavailable(*cause)
        if system.version != self._version:
            text = phrase("The project changed just now, so nothing was done.")
            raise Refusal("project_changed", text)
        held_up = system.duty.has_just_woken(now) or system.tenure is not self._tenure
        if held_up or now.steady - self._arrived.steady > SEND_WITHIN:
            raise Refusal(*TOO_LATE)
        try:
            return action(now)
        finally:
            system.catch_up()

    def _not_journalled(self) -> Unavailable:
        return Unavailable("journal_failed", _NOT_SHARED if self._paired else _NOT_JOURNALLED)

    def _is_current(self) -> bool:
        known = self._system.situation.users.get(self.user.name)
        return known is not None and known == self.user and known.id == self.user.id
