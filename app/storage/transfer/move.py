"""Copies an installation that nothing is using into an empty database."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, text
from sqlalchemy.exc import OperationalError, SQLAlchemyError

from app.storage.database import Database, StorageError, cause_of, is_sqlite, place_of
from app.storage.transfer.copier import Progress, dump, load

_IN_USE = "it is in use; stop every server and command that has it open"
_OTHER_CLIENTS = text("""
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid() AND usesysid IS NOT NULL
""")


def open_source(url: str) -> Database:
    """As it is: neither created nor migrated."""
    if is_sqlite(url) and not Path(place_of(url)).exists():
        raise StorageError(f"There is no database at {place_of(url)}.")
    return Database.open(url, migrate=False)


def move(source_url: str, target_url: str, progress: Progress) -> int:
    """Gives the number of rows."""
    with closing(open_source(source_url)) as source:
        try:
            with (
                _unshared(source) as connection,
                closing(Database.open(target_url, migrate=False)) as target,
                closing(dump(connection, lambda *_: None)) as stream,
            ):
                return load(target, stream, progress)
        except (StorageError, SQLAlchemyError) as error:
            places = f"{place_of(source_url)} to {place_of(target_url)}"
            raise StorageError(f"Cannot move {places}: {cause_of(error)}.") from error


@contextmanager
def _unshared(db: Database) -> Iterator[Connection]:
    """What a running server wrote during or after the copy would be left behind."""
    with db.snapshot() as connection:
        if connection.dialect.name == "sqlite":
            # In this mode a write lock is refused while the file is so much as open elsewhere.
            for statement in ("ROLLBACK", "PRAGMA locking_mode = EXCLUSIVE"):
                connection.exec_driver_sql(statement)
            connection.exec_driver_sql("PRAGMA busy_timeout = 200")
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            except OperationalError as error:
                if "locked" in cause_of(error):
                    raise StorageError(_IN_USE) from None
                raise
        elif connection.scalar(_OTHER_CLIENTS):
            raise StorageError(_IN_USE)
        yield connection
