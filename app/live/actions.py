"""Carries out what a person asks for: once, in time, and journalled before the answer."""

import asyncio
from collections.abc import Callable
from typing import TypeVar, cast

from app.control.access import User
from app.control.flights import SEND_WITHIN
from app.control.records import Record, RecordT
from app.control.refusals import NotFound, Refusal
from app.live.system import LiveSystem
from app.railway.clock import Instant
from app.railway.phrases import phrase

ResultT = TypeVar("ResultT")


class Unavailable(Refusal):
    """The system itself is at fault."""


class Actions:
    """On behalf of one user, for one request."""

    def __init__(self, system: LiveSystem, user: User, arrived: Instant) -> None:
        self.user = user
        self.desk = system.desk
        self._system = system
        self._arrived = arrived

    async def do(self, action: Callable[[Instant], ResultT]) -> ResultT:
        system = self._system
        known = system.situation.users.get(self.user.name)
        if known is None or known != self.user or known.id != self.user.id:
            await system.check_accounts()
        now = system.catch_up()
        if now.steady - self._arrived.steady > SEND_WITHIN:
            raise Refusal("too_late", phrase("The request was held up, so nothing was done."))
        try:
            result = action(now)
        finally:
            system.catch_up()
        if not await system.scribe.written():
            text = phrase("The journal cannot be written. No command was sent.")
            raise Unavailable("journal_failed", text)
        return result

    async def do_once(
        self,
        request_id: str,
        same: Callable[[Record], bool],
        action: Callable[[Instant], RecordT],
    ) -> RecordT:
        """A repeated `request_id` gives the first request's record, even after a restart."""
        name = self.user.name
        stored = await asyncio.to_thread(self._system.store.journal.requested, name, request_id)

        def unless_repeated(now: Instant) -> RecordT:
            # The book is asked with no await between the look and the act.
            earlier = self.desk.book.requested(name, request_id) or stored
            if earlier is None:
                return action(now)
            if not same(earlier):
                text = phrase("This request_id was used for something else.")
                raise Refusal("request_id_reused", text)
            return cast(RecordT, earlier)

        return await self.do(unless_repeated)

    async def find(self, kind: type[RecordT], record_id: str) -> RecordT:
        """From the book or else the journal; only if the user may see its station."""
        record = self.desk.book.find(record_id)
        if record is None and record_id.isalnum():
            stored = await asyncio.to_thread(self._system.store.journal.get, record_id)
            record = self.desk.book.find(record_id) or stored
        if not isinstance(record, kind):
            raise NotFound("not_found", phrase("There is no such entry."))
        if record.station:
            self._system.situation.require_view(self.user, record.station)
        return record
