"""Enters a change in the audit within the change's own transaction, so neither stands alone."""

import secrets

from sqlalchemy import Connection, insert

from app.control.audit import AuditEntry
from app.control.records import Stage
from app.railway.phrases import Phrase
from app.storage.journal import entry_of
from app.storage.schema import journal


def audit(connection: Connection, author: str, at: float, subject: str, text: Phrase) -> None:
    stage = Stage(status=subject, at=at, user=author)
    entry = AuditEntry(id=secrets.token_hex(8), user=author, open=False, stages=[stage], text=text)
    connection.execute(insert(journal).values(entry_of(entry)))
