"""Enters a change in the audit within the change's own transaction, so neither stands alone."""

import secrets
import time
from typing import NamedTuple

from sqlalchemy import Connection, insert

from app.control.audit import AuditEntry
from app.control.records import Stage
from app.railway.phrases import N_, Phrase
from app.storage.journal import entry_of
from app.storage.schema import journal

COMMAND_LINE = N_("command line")
"""The author of what no signed-in user did. No user's name has a space."""


def audit(connection: Connection, author: str, at: float, subject: str, text: Phrase) -> None:
    stage = Stage(status=subject, at=at, user=author)
    entry = AuditEntry(id=secrets.token_hex(8), user=author, open=False, stages=[stage], text=text)
    connection.execute(insert(journal).values(entry_of(entry)))


class Author(NamedTuple):
    """Who makes a change, and when."""

    name: str
    at: float

    def did(self, connection: Connection, subject: str, text: Phrase) -> None:
        audit(connection, self.name, self.at, subject, text)


def command_line() -> Author:
    return Author(COMMAND_LINE, time.time())
