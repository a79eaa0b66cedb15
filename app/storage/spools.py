"""A server's three spools. They are apart, so that no command waits behind the archive."""

from pathlib import Path
from typing import Any

from app.storage import journal_writes, trains
from app.storage.archive import instalments
from app.storage.database import Database
from app.storage.leases import Leases
from app.storage.spool import Spool

KEPT_FOR_JOURNAL = 256 << 20
"""Bytes of the disk. A server that cannot spool its journal cannot command."""


class Spools:
    def __init__(self, folder: Path, db: Database, leases: Leases) -> None:
        begin = db.engine.begin
        self.journal = Spool(
            folder / "journal.spool", leases, journal_writes.FORM, journal_writes.write, begin
        )
        self.archive = Spool(
            folder / "archive.spool",
            leases,
            instalments.FORM,
            instalments.write,
            begin,
            KEPT_FOR_JOURNAL,
        )
        self.trains = Spool(
            folder / "trains.spool",
            leases,
            trains.FORM,
            trains.write,
            db.exclusive,
            KEPT_FOR_JOURNAL,
        )
        self._all: tuple[Spool[Any], ...] = self.journal, self.archive, self.trains

    @property
    def backlog(self) -> int:
        return sum(spool.backlog for spool in self._all)

    @property
    def problem(self) -> str | None:
        return next((spool.problem for spool in self._all if spool.problem), None)

    def begin(self, term: int) -> None:
        for spool in self._all:
            spool.term = term

    def drained(self, patience: float) -> bool:
        return all(spool.drained(patience) for spool in self._all)

    def disown(self, since: int) -> None:
        for spool in self._all:
            spool.disown(since)

    def close(self) -> None:
        for spool in self._all:
            spool.close()
