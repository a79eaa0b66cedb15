"""What administrators have changed."""

from typing import ClassVar

from app.control.records import Record
from app.railway.phrases import Phrase


class AuditEntry(Record):
    """Its status says what was changed: `draft`, `version`, `user`, `session` or `token`."""

    kind: ClassVar[str] = "audit"

    text: Phrase
    token: str = ""
    """The name of the API token by which it was done, if it was."""
