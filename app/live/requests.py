"""Finds the record that an earlier request with the same `request_id` has made."""

from collections.abc import Iterable

from app.control.records import Book, Record
from app.control.refusals import Unavailable
from app.live.inheritance import REQUESTS_KEPT
from app.live.promptly import promptly, promptly_or
from app.railway.clock import Instant
from app.railway.phrases import N_, phrase
from app.storage.store import Store

_UNSURE = N_(
    "Without the database this server cannot tell whether the other has carried out this request, "
    "so it did nothing. Look at the station. A new request_id must begin with {prefix}"
)


class Requests:
    def __init__(self, book: Book, store: Store) -> None:
        self._book = book
        self._store = store
        self._known: dict[tuple[str, str], None] = {}
        """The latest ones, for when the journal cannot be asked."""
        self.required_prefix = ""
        """Set while some requests may be unknown here: only an id that names this term is new."""
        if store.journal.spool:
            book.listen(self._note)

    def recover(self, requests: Iterable[tuple[str, str]]) -> None:
        self._known = dict.fromkeys(requests) | self._known

    async def earlier(self, user: str, request_id: str) -> Record | None:
        if record := self._book.requested(user, request_id):
            return record
        journal = self._store.journal

        def ask() -> Record | None:
            return journal.requested(user, request_id)

        if not request_id.startswith(self.required_prefix):
            raise Unavailable("unsure_request", phrase(_UNSURE, prefix=self.required_prefix))
        if journal.spool and (user, request_id) not in self._known:
            return await promptly_or(ask, None)
        record = await promptly(ask)
        if record is None and journal.is_behind:
            text = phrase("This request has been made before. Its outcome cannot be read yet.")
            raise Unavailable("database_failed", text)
        return record

    def _note(self, record: Record, _now: Instant) -> None:
        if record.request_id is not None:
            self._known[record.user, record.request_id] = None
            if len(self._known) > REQUESTS_KEPT:
                del self._known[next(iter(self._known))]
