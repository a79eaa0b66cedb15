"""Enters a change in the audit within the change's own transaction, so neither stands alone."""

import secrets
import time
from typing import NamedTuple

from sqlalchemy import Connection, insert, select

from app.control.audit import AuditEntry
from app.control.records import Stage
from app.railway.phrases import N_, Phrase
from app.storage.journal import entry_of
from app.storage.schema import api_tokens, journal

COMMAND_LINE = N_("command line")
"""The author of what no signed-in user did. No user's name has a space."""


class Author(NamedTuple):
    """Who makes a change, and when."""

    name: str
    at: float
    token_id: str = ""
    """Of the API token that they came with, if any."""

    def did(self, connection: Connection, subject: str, text: Phrase) -> None:
        entry = AuditEntry(
            id=secrets.token_hex(8),
            user=self.name,
            open=False,
            stages=[Stage(status=subject, at=self.at, user=self.name)],
            text=text,
            token=self.token_id and self._token_name(connection),
        )
        connection.execute(insert(journal).values(entry_of(entry)))

    def _token_name(self, connection: Connection) -> str:
        """One that this very change has ended goes by the start of its id."""
        named = select(api_tokens.c.name).where(api_tokens.c.token_hash == self.token_id)
        return connection.scalar(named) or self.token_id[:8]


def command_line() -> Author:
    return Author(COMMAND_LINE, time.time())
