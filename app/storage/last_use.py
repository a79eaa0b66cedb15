"""Notes when a session or an API token was last used, to the minute."""

import math
from contextlib import suppress

from sqlalchemy import Table, update
from sqlalchemy.exc import OperationalError

from app.storage.database import Database

_PRECISION = 60.0
_RETRY_AFTER = 60.0


class LastUse:
    def __init__(self, db: Database, table: Table) -> None:
        self._db = db
        self._table = table
        self._tried_at = -math.inf

    def note(self, token_hash: str, seen_at: float | None, at: float) -> None:
        if seen_at is not None and abs(at - seen_at) <= _PRECISION:
            return
        # A full or locked database must neither sign people out nor hold up each request.
        if abs(at - self._tried_at) < _RETRY_AFTER:
            return
        self._tried_at = at
        with suppress(OperationalError):
            with self._db.impatient() as connection:
                this = self._table.c.token_hash == token_hash
                connection.execute(update(self._table).where(this).values(seen_at=at))
            self._tried_at = -math.inf
