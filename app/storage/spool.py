"""A queue on local disk in front of PostgreSQL. Each item reaches it in order, and once."""

import logging
import secrets
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from shutil import disk_usage
from typing import Generic, TypeVar

from pydantic import TypeAdapter, ValidationError
from sqlalchemy import Connection, insert, select, update
from sqlalchemy.exc import DataError, IntegrityError

from app.railway.phrases import N_
from app.storage.database import StorageError, cause_of
from app.storage.leases import Leases
from app.storage.schema import spool_marks

log = logging.getLogger(__name__)

FORMAT = 1
PATIENCE = 1.0
"""Seconds for which a writer waits for the database, while that has been keeping up."""
_RETRY_AFTER = 0.2
_BATCH = 50
_DISOWNED = -1

ItemT = TypeVar("ItemT")

Apply = Callable[[Connection, ItemT, float | None], None]
"""Its last argument is None, or else the time since which another server has the lease."""


class Spool(Generic[ItemT]):
    """The database notes the number of the last item in the transaction that writes it."""

    def __init__(
        self,
        path: Path,
        leases: Leases,
        form: TypeAdapter[ItemT],
        apply: Apply[ItemT],
        transaction: Callable[[], AbstractContextManager[Connection]],
        leaves_free: int = 0,
    ) -> None:
        """While items wait, it takes no more on a disk with less than `leaves_free` bytes free."""
        self._folder, self._leaves_free = path.parent, leaves_free
        self.term = 0
        """Of the lease under which items are put."""
        self.problem: str | None = None
        """Why the database took nothing at the last try."""
        self._leases, self._form, self._apply, self._transaction = leases, form, apply, transaction
        self._file, self._aside = _open(path), path.with_suffix(".refused")
        self._name = self._file.execute("SELECT name FROM identity").fetchone()[0]
        found = self._file.execute("SELECT count(*), coalesce(max(term), 0) FROM items").fetchone()
        self.backlog: int = found[0]
        self._last_term: int = found[1]
        self._moved_at = time.monotonic()
        self._closed = False
        self._turn = threading.Condition()
        threading.Thread(target=self._keep_draining, name=path.stem, daemon=True).start()

    def put(self, item: ItemT) -> None:
        """On local disk when it returns, and as a rule in the database too."""
        if self.backlog and self._leaves_free and disk_usage(self._folder).free < self._leaves_free:
            raise OSError(N_("the rest of the disk is kept for the journal"))
        body = self._form.dump_json(item)
        with self._turn:
            self._file.execute("INSERT INTO items (term, body) VALUES (?, ?)", (self.term, body))
            if not self.backlog:
                self._moved_at = time.monotonic()
            self.backlog += 1
            self._last_term = max(self._last_term, self.term)
            self._turn.notify_all()
            left = self._moved_at + PATIENCE - time.monotonic()
            self._turn.wait_for(lambda: not self.backlog or self.problem, left)

    def drained(self, patience: float) -> bool:
        with self._turn:
            return self._turn.wait_for(lambda: not self.backlog, patience)

    def disown(self, since: int) -> None:
        """That term and all later ones are such as this server never got."""
        with self._turn:
            if self._last_term >= since:
                self._file.execute("UPDATE items SET term = ? WHERE term >= ?", (_DISOWNED, since))
                self._last_term = since - 1

    def close(self) -> None:
        """What is left is written after the next start."""
        with self._turn:
            self._closed = True
            self._file.close()
            self._turn.notify_all()

    def _keep_draining(self) -> None:
        while True:
            with self._turn:
                self._turn.wait_for(lambda: self.backlog or self._closed)
                if self._closed:
                    return
            try:
                moved, problem = self._drain(), None
            except Exception as error:  # Whatever it is, the items stay and are tried again.
                moved, problem = False, cause_of(error)
            with self._turn:
                if problem and not self.problem and not self._closed:
                    log.error("Records wait on local disk for the database: %s.", problem)
                self.problem = problem
                self._turn.notify_all()
            if not moved:
                time.sleep(_RETRY_AFTER)

    def _drain(self) -> bool:
        with self._turn:
            query = "SELECT seq, term, body FROM items ORDER BY seq LIMIT ?"
            items = self._file.execute(query, (_BATCH,)).fetchall()
        with self._transaction() as connection:
            mark = self._write(connection, items)
        with self._turn:
            count = self._file.execute("DELETE FROM items WHERE seq <= ?", (mark,)).rowcount
            self.backlog -= count
            if count:
                self._moved_at = time.monotonic()
        return bool(count)

    def _write(self, connection: Connection, items: list[tuple[int, int, bytes]]) -> int:
        lease, own = self._leases.pin(connection), spool_marks.c.spool == self._name
        # Locked, since a commit that was given up for lost may yet be on its way.
        mark = connection.scalar(select(spool_marks.c.seq).where(own).with_for_update())
        if mark is None:
            connection.execute(insert(spool_marks).values(spool=self._name, seq=(mark := 0)))
        for seq, term, body in items:
            if term > lease.term:
                break  # A sole server's, whose claim to the lease has yet to be settled.
            if seq > mark:
                ours = term >= lease.first_term and lease.holder in (None, self._leases.node)
                self._write_one(connection, body, None if ours else lease.since)
                mark = seq
        connection.execute(update(spool_marks).where(own).values(seq=mark))
        return int(mark)

    def _write_one(self, connection: Connection, body: bytes, superseded: float | None) -> None:
        """One that the database can never take is put aside, or it would hold up all the rest."""
        try:
            with connection.begin_nested():
                self._apply(connection, self._form.validate_json(body), superseded)
        except (DataError, IntegrityError, ValidationError) as error:
            with self._aside.open("ab") as file:
                file.write(body + b"\n")
            log.error("A record was refused, and is kept in %s: %s.", self._aside, cause_of(error))


def _open(path: Path) -> sqlite3.Connection:
    file = None
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        file = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
        # The lock is kept, so two servers cannot share a spool.
        for pragma in ("locking_mode = EXCLUSIVE", "auto_vacuum = FULL", "journal_mode = WAL"):
            file.execute(f"PRAGMA {pragma}")
        file.execute("PRAGMA synchronous = FULL")
        file.execute("BEGIN IMMEDIATE")
        found = file.execute("PRAGMA user_version").fetchone()[0]
        if found > FORMAT:
            raise StorageError("it was written by a newer release")
        if not found:
            columns = "seq INTEGER PRIMARY KEY AUTOINCREMENT, term INTEGER, body BLOB"
            file.execute(f"CREATE TABLE items ({columns})")
            file.execute("CREATE TABLE identity (name TEXT)")
            file.execute("INSERT INTO identity VALUES (?)", (secrets.token_hex(16),))
            file.execute(f"PRAGMA user_version = {FORMAT}")
        file.execute("COMMIT")
    except (sqlite3.Error, OSError, StorageError) as error:
        if file:
            file.close()
        taken = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY
        cause = "another server has it; give each its own --data" if taken else cause_of(error)
        raise StorageError(f"Cannot open the spool {path}: {cause}.") from error
    return file
