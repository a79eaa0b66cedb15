"""How much room the database takes, and handing freed room back to the disk."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, Table, func, literal, literal_column, select

from app.storage.database import Database
from app.storage.schema import (
    archive_blocks,
    archive_tail,
    journal,
    metadata,
    project_versions,
    sign_ins,
)

_PAGES_A_STEP = 256
_INCREMENTAL = 2
_SAMPLED_BYTES = 16 << 20
_ROW_HEADER = 28
_INDEX_ENTRY = 32


class Usage(NamedTuple):
    """Sizes are in bytes. Those of files are None for a database on a server."""

    used: int
    archive: int
    entries: int
    first_entry: float | None
    versions: int
    files: int | None
    disk_free: int | None


def used(db: Database) -> int:
    """What the size limit is held against. It falls as soon as rows are deleted."""
    with db.engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            pages = _pragma(connection, "page_count") - _pragma(connection, "freelist_count")
            return pages * _pragma(connection, "page_size")
        # PostgreSQL's own figure counts dead rows, and a purge that waited for it would take all.
        return sum(_live_bytes(connection, table) for table in metadata.tables.values())


def usage(db: Database) -> Usage:
    with db.engine.connect() as connection:
        records, signings, versions = (
            connection.execute(select(func.count()).select_from(table)).scalar_one()
            for table in (journal, sign_ins, project_versions)
        )
        first = connection.scalar(select(func.min(journal.c.changed_at)))
        archive = _archive_bytes(connection)
    files = disk_free = None
    if db.engine.dialect.name == "sqlite":
        path = Path(str(db.engine.url.database))
        files = sum(part.stat().st_size for part in (path, Path(f"{path}-wal")) if part.exists())
        disk_free = shutil.disk_usage(path.parent).free
    return Usage(used(db), archive, records + signings, first, versions, files, disk_free)


def give_back(db: Database) -> Iterator[None]:
    """Shortens an SQLite file a step at a time. Any other database reuses the room by itself."""
    if db.engine.dialect.name != "sqlite":
        return
    while True:
        with db.engine.begin() as connection:
            free = _pragma(connection, "freelist_count")
            if not free or _pragma(connection, "auto_vacuum") != _INCREMENTAL:
                break
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            # Python's driver runs this pragma for one page, whatever number it is given.
            for _ in range(min(free, _PAGES_A_STEP)):
                connection.exec_driver_sql("PRAGMA incremental_vacuum(1)")
        yield
    with db.engine.connect() as connection:
        _pragma(connection, "wal_checkpoint(PASSIVE)")


def _live_bytes(connection: Connection, table: Table) -> int:
    """An estimate for PostgreSQL. Of a large table it reads a sample, always the same pages."""
    size = connection.execute(select(func.pg_relation_size(table.name))).scalar_one()
    share = min(1.0, _SAMPLED_BYTES / max(size, 1))
    sample = table.tablesample(func.system(literal_column(f"{100 * share}")), seed=literal(0))
    overhead = literal(_ROW_HEADER + _INDEX_ENTRY * (len(table.indexes) + 1))
    row = sum((func.coalesce(func.pg_column_size(c), 0) for c in sample.c), overhead)
    return int(int(connection.scalar(select(func.sum(row))) or 0) / share)


def _archive_bytes(connection: Connection) -> int:
    sums = (select(func.sum(func.length(t.c.data))) for t in (archive_blocks, archive_tail))
    return sum(int(connection.scalar(query) or 0) for query in sums)


def _pragma(connection: Connection, name: str) -> int:
    return int(connection.exec_driver_sql(f"PRAGMA {name}").scalar_one())
