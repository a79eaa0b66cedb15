"""What differs between the two databases in a test."""

from contextlib import contextmanager

import pytest

from app.storage.schema import metadata

sqlite_only = pytest.mark.parametrize("url", ["sqlite"], indirect=True)


@contextmanager
def locked(db):
    """Nobody else can write. Gives the words in which a writer is refused."""
    with db.exclusive(long=True) as connection:
        if connection.dialect.name == "sqlite":
            yield "database is locked"
        else:
            connection.exec_driver_sql(f"LOCK {', '.join(metadata.tables)} IN EXCLUSIVE MODE")
            yield "canceling statement due to lock timeout"
