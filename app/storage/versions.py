"""Published project folders. None is ever changed: the archive is read with the one of its time."""

import json
import secrets
import zlib
from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import Connection, func, insert, select

from app.control.records import Stage
from app.monitoring.node import NodeEvent, NodeStatus, version_text
from app.storage.database import Database, StorageError
from app.storage.journal import entry_of, node_name
from app.storage.schema import journal, project_versions

_LATEST = select(func.max(project_versions.c.number))
_NUMBERS = range(1, 2**31)


class Version(NamedTuple):
    number: int
    files: dict[str, str]
    author: str
    at: float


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


class Versions:
    def __init__(self, db: Database) -> None:
        self._db = db

    def publish(self, files: Mapping[str, str], author: str, at: float) -> int:
        packed = zlib.compress(json.dumps(dict(files)).encode())
        with self._db.exclusive() as connection:
            number: int = (connection.scalar(_LATEST) or 0) + 1
            connection.execute(
                insert(project_versions).values(number=number, author=author, at=at, files=packed)
            )
            event = NodeEvent(
                id=secrets.token_hex(8),
                user=author,
                open=False,
                stages=[Stage(status=NodeStatus.PUBLISHED, at=at, user=author)],
                node=node_name(),
                text=version_text(number),
            )
            connection.execute(insert(journal).values(entry_of(event)))
        return number

    def latest_number(self) -> int | None:
        with self._db.engine.connect() as connection:
            number: int | None = connection.scalar(_LATEST)
        return number

    def get(self, number: int) -> Version:
        query = select(project_versions).where(project_versions.c.number == number)
        with self._db.engine.connect() as connection:
            row = connection.execute(query).first() if number in _NUMBERS else None
        if row is None:
            raise UnknownVersion(f"There is no project version {number}.")
        return Version(number, _unpacked(row.files), row.author, row.at)
