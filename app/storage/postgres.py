"""Connections to PostgreSQL on which no call hangs, whatever befalls the server or the cable."""

import time
from collections.abc import Callable
from contextlib import closing
from typing import Any, Self

import psycopg
from psycopg.abc import RV, PQGen
from sqlalchemy import URL, QueuePool, create_engine, event, exc
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.pool import PoolProxiedConnection

from app.storage.breaker import Breaker

CONNECT_TIMEOUT = 2
# After so long without a byte, a second connection asks whether the server is still at work.
SILENCE = 3.0
# The server ends a transaction whose client has stalled for so long, and so frees its locks.
STALL = 4.0

_AWAY = "the database does not answer"
_AT_WORK = """
    SELECT 1 FROM pg_stat_activity
    WHERE pid = %s AND state = 'active' AND wait_event_type IS DISTINCT FROM 'Client'
"""


class _Connection(psycopg.Connection[Any]):
    # Given the server process's number, says whether to wait on.
    worth_waiting: Callable[[int], bool] | None = None

    def wait(self, gen: PQGen[RV], *args: Any, **kwargs: Any) -> RV:
        try:
            return super().wait(self._bounded(gen), *args, **kwargs)
        except _Silence:
            self.pgconn.finish()
            raise
        except psycopg.errors.IdleInTransactionSessionTimeout as error:
            raise _Stall(str(error)) from None

    def _bounded(self, gen: PQGen[RV]) -> PQGen[RV]:
        """The driver resumes `gen` ten times a second, with nothing ready if nothing has come."""
        heard, doomed = time.monotonic(), False
        try:
            wanted = next(gen)
            while True:
                if ready := (yield wanted):
                    heard, doomed = time.monotonic(), False
                elif doomed:
                    raise _Silence(_AWAY)
                elif time.monotonic() - heard > SILENCE:
                    # One more turn either way: the answer may have come while we asked.
                    ask = self.worth_waiting
                    doomed = ask is None or not ask(self.pgconn.backend_pid)
                    heard = time.monotonic()
                wanted = gen.send(ready)
        except StopIteration as end:
            result: RV = end.value
            return result

    def limit(self, lock_timeout: float) -> Self:
        self.execute(
            f"SET lock_timeout = {max(1, round(lock_timeout * 1000))};"
            f"SET idle_in_transaction_session_timeout = {round(STALL * 1000)};"
            f"SET tcp_user_timeout = {round(STALL * 2000)}"
        )
        self.autocommit = False
        return self


class _Silence(psycopg.OperationalError):
    pass


class _Stall(psycopg.OperationalError):
    pass


class Postgres:
    def __init__(self, address: URL, name: str, lock_timeout: float) -> None:
        self.breaker = breaker = Breaker(self._answers)
        self._lock_timeout = lock_timeout

        class Pool(QueuePool):
            def connect(self) -> PoolProxiedConnection:
                if not breaker.reachable:
                    raise psycopg.OperationalError(_AWAY)
                try:
                    return super().connect()
                except exc.TimeoutError:
                    raise psycopg.OperationalError("every connection is busy") from None

        address = address.set(drivername="postgresql+psycopg")
        self.engine = create_engine(
            address,
            poolclass=Pool,
            pool_size=8,
            max_overflow=16,
            pool_timeout=SILENCE + CONNECT_TIMEOUT,
            pool_pre_ping=True,
            hide_parameters=True,
        )
        self._settings: dict[str, Any] = {
            "connect_timeout": CONNECT_TIMEOUT,
            "application_name": name,
            **self.engine.dialect.create_connect_args(address)[1],
            "client_encoding": "utf8",
            "autocommit": True,
        }
        event.listen(self.engine, "do_connect", self._connect)
        event.listen(self.engine, "handle_error", self._note)

    def _connect(self, *_details: object) -> _Connection:
        if not self.breaker.reachable:
            raise psycopg.OperationalError(_AWAY)
        try:
            connection = _Connection.connect(**self._settings).limit(self._lock_timeout)
        except psycopg.OperationalError as error:
            # A server that is only full still serves the connections that we have.
            if not any(words in str(error) for words in ("too many", "connection slots")):
                self.breaker.trip()
            raise
        connection.worth_waiting = self._is_at_work
        return connection

    def _note(self, context: ExceptionContext) -> None:
        error = context.original_exception
        if not isinstance(error, psycopg.Error):
            return
        # Neither a pooled connection that went stale nor our own stall tells of the server.
        lost = context.is_disconnect and not context.is_pre_ping and not isinstance(error, _Stall)
        if lost or isinstance(error, _Silence):
            self.breaker.trip()

    def _ask(self, query: str, *values: object) -> bool:
        try:
            with closing(_Connection.connect(**self._settings)) as connection:
                return connection.execute(query, values).fetchone() is not None
        except psycopg.Error:
            return False

    def _answers(self) -> bool:
        return self._ask("SELECT 1")

    def _is_at_work(self, process: int) -> bool:
        return self.breaker.reachable and self._ask(_AT_WORK, process)
