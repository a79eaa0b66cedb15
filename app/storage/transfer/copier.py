"""A database as a stream of JSON values, and an empty database filled from such a stream.

The stream is a heading, and then each table: its own heading, and as many rows as that says.
"""

import hashlib
import json
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from typing import Any

from pydantic import BaseModel, NonNegativeInt
from sqlalchemy import Connection, Table

from app.storage.database import Database, StorageError, require_known
from app.storage.migrating import revision_of, upgrade
from app.storage.schema import leases, metadata, servers
from app.storage.transfer import tables

Progress = Callable[[int, int], None]
"""Told how many rows are done, of how many."""

_VERSION_TABLE = "alembic_version"
# Leases and addresses belong to running servers, which the copy has none of.
_LEFT_BEHIND = {_VERSION_TABLE, leases.name, servers.name}
_BATCH_ROWS, _BATCH_BYTES = 1000, 2 << 20


class Heading(BaseModel):
    revision: str
    rows: NonNegativeInt


class TableHeading(BaseModel):
    table: str
    columns: list[str]
    rows: NonNegativeInt
    last_number: int


def dump(connection: Connection, progress: Progress) -> Generator[Any, None, None]:
    """The connection's transaction must see one moment throughout."""
    revision = revision_of(connection)
    if revision is None:
        raise StorageError("the database holds no installation")
    counts = {table: tables.count(connection, table) for table in _carried(connection)}
    done, total = 0, sum(counts.values())
    yield Heading(revision=revision, rows=total).model_dump()
    for table, count in counts.items():
        columns, last = table.c.keys(), tables.last_number(connection, table)
        heading = TableHeading(table=table.name, columns=columns, rows=count, last_number=last)
        yield heading.model_dump()
        for row in tables.read(connection, table, columns):
            yield row
            done += 1
            progress(done, total)


def load(db: Database, stream: Iterator[Any], progress: Progress) -> int:
    """All or nothing, read back and compared, and brought up to date. Gives the number of rows.

    A stream of the wrong shape raises ValueError or TypeError.
    """
    heading = Heading.model_validate(next(stream, None))
    require_known(heading.revision)
    done = 0
    with db.exclusive(long=True) as connection:
        _clear(connection)
        upgrade(connection, heading.revision)
        awaited = {table.name: table for table in _carried(connection)}
        for item in stream:
            part = TableHeading.model_validate(item)
            table = awaited.pop(part.table, None)
            if table is None or sorted(part.columns) != sorted(table.c.keys()):
                raise ValueError(f"the table {part.table!r} is not of schema {heading.revision}")
            for count in _fill(connection, table, part, islice(stream, part.rows)):
                done += count
                progress(done, heading.rows)
        if awaited or done != heading.rows:
            raise ValueError("rows are missing")
        upgrade(connection)
    return done


def _carried(connection: Connection) -> list[Table]:
    ours = metadata.tables.keys() - _LEFT_BEHIND
    return [table for table in tables.reflect(connection) if table.name in ours]


def _clear(connection: Connection) -> None:
    """Any command creates our tables, so a database that has them without rows is still empty."""
    found = tables.reflect(connection)
    for table in found:
        if table.name == _VERSION_TABLE:
            continue
        if table.name not in metadata.tables or tables.count(connection, table):
            raise StorageError(f"the target is not empty (table {table.name})")
    if found and revision_of(connection) is None:
        raise StorageError(f"the target is not empty (table {found[0].name})")
    for table in reversed(found):
        table.drop(connection)


def _fill(
    connection: Connection, table: Table, part: TableHeading, rows: Iterable[tables.Row]
) -> Iterator[int]:
    batch, size, written = [], 0, 0
    for row in rows:
        text = json.dumps(row)
        batch.append(row)
        size, written = size + len(text), written + _digest(text)
        if len(batch) == _BATCH_ROWS or size > _BATCH_BYTES:
            tables.write(connection, table, part.columns, batch)
            yield len(batch)
            batch, size = [], 0
    if batch:
        tables.write(connection, table, part.columns, batch)
        yield len(batch)
    stored = tables.read(connection, table, part.columns)
    if sum(_digest(json.dumps(row)) for row in stored) != written:
        raise StorageError(f"the table {table.name} does not read back as it was written")
    tables.number_from(connection, table, part.last_number)
    if connection.dialect.name == "postgresql":
        # Without statistics, the first queries might walk whole tables.
        connection.exec_driver_sql(f"ANALYZE {table.name}")


def _digest(text: str) -> int:
    """Summed, these compare two sets of rows in whatever order they come."""
    return int.from_bytes(hashlib.sha256(text.encode()).digest())
