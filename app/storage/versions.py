"""Published project folders. None is ever changed: the archive is read with the one of its time."""

import json
import secrets
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, delete, func, insert, select

from app.control.audit import AuditEntry
from app.control.records import Stage
from app.control.refusals import Refusal
from app.monitoring.node import NodeEvent, NodeStatus, version_text
from app.railway.phrases import N_, phrase
from app.storage.audit import Author
from app.storage.database import Database, StorageError
from app.storage.journal import entry_of, node_name
from app.storage.schema import draft_files, journal, project_versions
from app.storage.version_files import VersionFiles

_LATEST = select(func.max(project_versions.c.number))
_NUMBERS = range(1, 2**31)
_SUBJECT = "version"


class Version(NamedTuple):
    number: int
    files: dict[str, str]
    author: str
    at: float


class Heading(NamedTuple):
    number: int
    author: str
    at: float
    note: str
    restores: int | None
    """The version that it rolled back to."""


class UnknownVersion(StorageError):
    pass


def latest_files(connection: Connection) -> tuple[int, dict[str, str]]:
    """Version 0, with no files, where none is published."""
    query = select(project_versions).order_by(project_versions.c.number.desc()).limit(1)
    row = connection.execute(query).first()
    return (row.number, _unpacked(row.files)) if row else (0, {})


def _unpacked(packed: bytes) -> dict[str, str]:
    files: dict[str, str] = json.loads(zlib.decompress(packed))
    return files


def add_version(connection: Connection, files: Mapping[str, str], author: Author) -> int:
    """Within an exclusive transaction. Whatever of the draft it carries out leaves the draft."""
    number: int = (connection.scalar(_LATEST) or 0) + 1
    name, at = author.name, author.at
    packed = zlib.compress(json.dumps(dict(files)).encode())
    connection.execute(
        insert(project_versions).values(number=number, author=name, at=at, files=packed)
    )
    for path, text in connection.execute(select(draft_files.c.path, draft_files.c.text)).all():
        if text == files.get(path):
            connection.execute(delete(draft_files).where(draft_files.c.path == path))
    event = NodeEvent(
        id=secrets.token_hex(8),
        user=name,
        open=False,
        stages=[Stage(status=NodeStatus.PUBLISHED, at=at, user=name)],
        node=node_name(),
        text=version_text(number),
    )
    connection.execute(insert(journal).values(entry_of(event)))
    return number


def audit_version(
    connection: Connection, author: Author, number: int, note: str, restores: int | None = None
) -> None:
    """The entry is also where a version's note is kept."""
    template = N_("Published version {number}. {note}")
    if restores:
        template = N_("Published version {number}, a return to version {restores}. {note}")
    text = phrase(template, number=number, note=note.strip(), restores=restores or "")
    author.did(connection, _SUBJECT, text)


class Versions:
    def __init__(self, db: Database) -> None:
        self._db = db

    def publish(self, files: Mapping[str, str], author: str, at: float) -> int:
        """For a project that no person has chosen, such as the demo's: it is not audited."""
        with self._db.exclusive() as connection:
            return add_version(connection, files, Author(author, at))

    def succeed(
        self,
        latest: int,
        files: Mapping[str, str],
        author: Author,
        note: str,
        restores: int | None = None,
    ) -> int:
        """Refused unless `latest`, against which the files were reviewed, is still the latest."""
        with self._db.exclusive() as connection:
            if (connection.scalar(_LATEST) or 0) != latest:
                text = phrase("Another version has been published meanwhile. Look at it first.")
                raise Refusal("published_meanwhile", text)
            number = add_version(connection, files, author)
            audit_version(connection, author, number, note, restores)
        return number

    def headings(self, limit: int, before: int | None = None) -> list[Heading]:
        """Newest first."""
        own = project_versions.c
        query = select(own.number, own.author, own.at).order_by(own.number.desc()).limit(limit)
        with self._db.engine.connect() as connection:
            rows = connection.execute(query.where(own.number < before) if before else query).all()
            bodies = select(journal.c.body).where(
                journal.c.kind == AuditEntry.kind,
                journal.c.status == _SUBJECT,
                journal.c.at.in_([row.at for row in rows]),
            )
            entries = map(AuditEntry.model_validate_json, connection.scalars(bodies))
            texts = ({k: str(v) for k, v in entry.text.values.items()} for entry in entries)
            said = {int(values["number"]): values for values in texts}
        headings = []
        for number, author, at in rows:
            values = said.get(number, {})
            restores = int(values.get("restores") or 0) or None
            headings.append(Heading(number, author, at, values.get("note", ""), restores))
        return headings

    def latest_number(self) -> int | None:
        with self._db.engine.connect() as connection:
            number: int | None = connection.scalar(_LATEST)
        return number

    def get(self, number: int) -> Version:
        row = self._row(number)
        return Version(number, _unpacked(row.files), row.author, row.at)

    def files(self, number: int) -> Mapping[str, str]:
        """Each is unpacked when it is read, so that loading a project holds few at a time."""
        return VersionFiles(self._row(number).files)

    def _row(self, number: int) -> Row[Any]:
        query = select(project_versions).where(project_versions.c.number == number)
        with self._db.engine.connect() as connection:
            row = connection.execute(query).first() if number in _NUMBERS else None
        if row is None:
            raise UnknownVersion(f"There is no project version {number}.")
        return row
