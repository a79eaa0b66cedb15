"""Opening the database: connection settings, migrations, and faults put into plain words."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from app.storage.breaker import Breaker
from app.storage.migrating import revision_of, revisions, upgrade

BUSY_TIMEOUT = 5.0
_BRIEF_TIMEOUT_MS = 100
_LOG_KEPT = 8 << 20
_ADVISORY_LOCK = int.from_bytes(b"trakt")


class StorageError(Exception):
    """Its text is one sentence, fit to show to a person."""


def sqlite_url(data_dir: Path) -> str:
    path = data_dir.absolute() / "trakt.sqlite3"
    return URL.create("sqlite", database=str(path)).render_as_string()


def cause_of(error: Exception) -> str:
    """The driver's or the system's own words, without the statement and its values."""
    if isinstance(error, OSError) and error.strerror:
        return error.strerror.lower()
    words = str(error.orig if isinstance(error, DBAPIError) else error)
    return words.partition("\n")[0].rstrip(".") or type(error).__name__


class Database:
    def __init__(self, engine: Engine, breaker: Breaker | None = None) -> None:
        self.engine = engine
        self._breaker = breaker

    @property
    def reachable(self) -> bool:
        """False from a lost connection until a probe gets through. Calls then fail at once."""
        return self._breaker is None or self._breaker.reachable

    @classmethod
    def open(cls, url: str, name: str = "trakt-arm", *, migrate: bool = True) -> Self:
        """Connect, creating the tables or bringing them up to date.

        PostgreSQL lists the connections under `name`.
        """
        address, on_disk = _parse(url), is_sqlite(url)
        try:
            database = cls(_sqlite_engine(address)) if on_disk else cls(*_server(address, name))
            try:
                database._prepare(migrate)
            except BaseException:
                database.close()
                raise
        except (StorageError, SQLAlchemyError, OSError, ValueError) as error:
            place = place_of(url)
            raise StorageError(f"Cannot open the database {place}: {cause_of(error)}.") from error
        return database

    def close(self) -> None:
        if self._breaker:
            self._breaker.close()
        self.engine.dispose()

    @contextmanager
    def exclusive(self, *, long: bool = False) -> Iterator[Connection]:
        """A transaction for reading and then writing: no other such one runs, in any process.

        On PostgreSQL a `long` one may stall, and wait for locks, for minutes.
        """
        with self.engine.begin() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                if long:
                    _allow_minutes(connection)
                connection.execute(select(func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
            yield connection

    @contextmanager
    def impatient(self) -> Iterator[Connection]:
        """A transaction that fails rather than wait for a lock, for a write that can be put off."""
        with self.engine.begin() as connection:
            if connection.dialect.name != "sqlite":
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = {_BRIEF_TIMEOUT_MS}")
                yield connection
                return
            usual = connection.exec_driver_sql("PRAGMA busy_timeout").scalar_one()
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {_BRIEF_TIMEOUT_MS}")
            try:
                yield connection
            finally:
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {usual}")

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """A long reading transaction, which sees one moment and holds up no writer."""
        with self.engine.connect() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
                _allow_minutes(connection)
            yield connection

    def _prepare(self, migrate: bool) -> None:
        with self.engine.connect() as connection:
            _require_unicode(connection)
            revision = revision_of(connection)
        if revision is not None:
            require_known(revision)
        if migrate and revision != revisions()[-1]:
            with self.exclusive(long=True) as connection:
                upgrade(connection)


def require_known(revision: str) -> None:
    if revision not in revisions():
        raise StorageError(f"it was written by a newer release (schema {revision})")


def place_of(url: str) -> str:
    """The file's path, or the URL without its secrets."""
    address = _parse(url)
    if address.get_backend_name() == "sqlite":
        return str(address.database)
    return address.set(query={}).render_as_string()


def is_sqlite(url: str) -> bool:
    return _parse(url).get_backend_name() == "sqlite"


def _require_unicode(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar_one()
        if encoding != "UTF8":
            raise StorageError(f"its encoding is {encoding}; create it with ENCODING 'UTF8'")


def _allow_minutes(connection: Connection) -> None:
    for limit in ("lock_timeout", "idle_in_transaction_session_timeout", "tcp_user_timeout"):
        connection.exec_driver_sql(f"SET LOCAL {limit} = '10min'")


def _parse(url: str) -> URL:
    # A URL that does not parse is not quoted back: it may hold a password.
    expected = "The database URL must be sqlite:///PATH or postgresql://USER@HOST/NAME."
    try:
        address = make_url(url)
    except (ArgumentError, ValueError):
        raise StorageError(expected) from None
    backend = address.get_backend_name()
    names_a_file = address.database not in (None, "", ":memory:") and not address.host
    if backend == "postgresql" or (address.drivername == "sqlite" and names_a_file):
        return address
    raise StorageError(expected)


def _lock_timeout(address: URL) -> float:
    return float(str(address.query.get("timeout", BUSY_TIMEOUT)))


def _server(address: URL, name: str) -> tuple[Engine, Breaker]:
    try:
        from app.storage.postgres import Postgres
    except ImportError as error:
        raise StorageError(
            "its driver, psycopg, is not installed: install trakt-arm with the extra `cluster`"
        ) from error
    server = Postgres(address.difference_update_query(["timeout"]), name, _lock_timeout(address))
    return server.engine, server.breaker


def _sqlite_engine(address: URL) -> Engine:
    path = Path(str(address.database))
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # It holds password hashes. SQLite gives its side files the same mode.
    if not path.exists():
        path.touch(mode=0o600)
    engine = create_engine(
        address,
        connect_args={"timeout": _lock_timeout(address)},
        # Writers that wait for a lock must not keep readers waiting for a connection.
        max_overflow=-1,
        hide_parameters=True,
    )
    event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    _enter_wal_mode(connection)
    # FULL syncs the log at each commit; macOS needs fullfsync for that to reach the disk.
    for pragma in ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
    connection.execute("PRAGMA case_sensitive_like = ON")  # As on PostgreSQL.
    connection.execute(f"PRAGMA journal_size_limit = {_LOG_KEPT}")


def _enter_wal_mode(connection: sqlite3.Connection) -> None:
    # When two processes switch a new file at once, SQLite refuses one without waiting.
    deadline = time.monotonic() + BUSY_TIMEOUT
    while True:
        try:
            # Only an empty file can be made one that shrinks; on any other this would be a write.
            if connection.execute("PRAGMA page_count").fetchall() == [(0,)]:
                connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
