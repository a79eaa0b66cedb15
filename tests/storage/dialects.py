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


@contextmanager
def failing_journal(db, when="TRUE"):
    """The database refuses to write those rows of the journal for which the SQL `when` holds."""
    before, action = [], "BEGIN SELECT RAISE(FAIL, 'the disk is full'); END"
    after = ["DROP TRIGGER no_insert", "DROP TRIGGER no_update"]
    if db.engine.dialect.name == "postgresql":
        body = "BEGIN RAISE disk_full USING MESSAGE = 'the disk is full'; END"
        before = [f"CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $${body}$$"]
        action, after = "EXECUTE FUNCTION fail()", ["DROP FUNCTION fail CASCADE"]
    for verb in ("insert", "update"):
        trigger = f"no_{verb} BEFORE {verb} ON journal FOR EACH ROW WHEN ({when})"
        before.append(f"CREATE TRIGGER {trigger} {action}")
    _run(db, before)
    yield
    _run(db, after)


def _run(db, statements):
    with db.exclusive() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)
