"""The lease of one zone, and where its servers are. No clock is compared with another here."""

from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, delete, insert, select, text, update

from app.storage.database import Database, StorageError
from app.storage.schema import leases, servers

_END_CONNECTIONS = text(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = :name"
    " AND datname = current_database() AND usename = current_user"
)


class Lease(NamedTuple):
    term: int
    beat: int
    holder: str | None
    """None once it has been given up."""
    alone: bool
    """The holder is no pair's, and goes on commanding when it cannot renew."""
    first_term: int
    since: float
    """The term and the time since which this holder has had it. A restart is no break."""


def connection_name(zone: str, node: str) -> str:
    """Short and in ASCII, as PostgreSQL keeps it."""
    return "trakt-arm " + sha256(ascii((zone, node)).encode()).hexdigest()[:16]


class Leases:
    def __init__(self, db: Database, zone: str, node: str) -> None:
        self.zone, self.node = zone, node
        self._db = db
        self._query = select(*leases.c[Lease._fields]).where(leases.c.zone == zone)

    def enrol(self, url: str) -> None:
        """With no `url` this server is not listed for the others."""
        self._refuse_overlap()
        with self._db.exclusive() as connection:
            if connection.execute(self._query).first() is None:
                unheld = Lease(0, 0, None, False, 0, 0)._asdict()
                connection.execute(insert(leases).values(zone=self.zone, **unheld))
            same = (servers.c.node == self.node) | (servers.c.url == url)
            connection.execute(delete(servers).where(servers.c.zone == self.zone, same))
            if url:
                connection.execute(insert(servers).values(zone=self.zone, node=self.node, url=url))

    def others(self) -> dict[str, str]:
        """Their URLs, by name."""
        query = select(servers).where(servers.c.zone == self.zone, servers.c.node != self.node)
        with self._db.engine.connect() as connection:
            return {row.node: row.url for row in connection.execute(query)}

    def read(self) -> Lease:
        with self._db.engine.connect() as connection:
            return Lease._make(connection.execute(self._query).one())

    def pin(self, connection: Connection) -> Lease:
        """Until that transaction ends the lease can be renewed, but not taken over."""
        query = self._query.with_for_update(read=True, key_share=True)
        return Lease._make(connection.execute(query).one())

    def claim(self, seen: Lease, at: float, *, alone: bool) -> bool:
        """Begins the next term, unless the lease has changed since it was `seen`."""
        unchanged = and_(leases.c.term == seen.term, leases.c.beat == seen.beat)
        with self._db.engine.begin() as connection:
            if seen.holder not in (None, self.node) and connection.dialect.name == "postgresql":
                # A holder that has been paused or cut off may have left any row locked.
                name = connection_name(self.zone, str(seen.holder))
                connection.execute(_END_CONNECTIONS, {"name": name})
            new = Lease(seen.term + 1, 0, self.node, alone, seen.term + 1, at)
            if seen.holder == self.node:
                new = new._replace(first_term=seen.first_term, since=seen.since)
            claimed = self._change(connection, unchanged, **new._asdict())
        # Each writes before it looks, so of two that claim at once at least one sees the other.
        if claimed:
            self._refuse_overlap(new.term)
        return claimed

    def renew(self, term: int) -> bool:
        with self._db.engine.begin() as connection:
            if connection.dialect.name == "postgresql":
                # A beat lost in a crash harms nobody, and a busy disk must not cost the lease.
                connection.exec_driver_sql("SET LOCAL synchronous_commit = off")
            return self._change(connection, self._held(term), beat=leases.c.beat + 1)

    def release(self, term: int) -> None:
        with self._db.engine.begin() as connection:
            self._change(connection, self._held(term), holder=None)

    def _refuse_overlap(self, claimed: int | None = None) -> None:
        """A server without a zone runs every link. Silence proves nothing: it may be cut off."""
        other_kind = leases.c.zone == "" if self.zone else leases.c.zone != ""
        query = select(leases).where(other_kind, leases.c.holder.is_not(None))
        with self._db.engine.connect() as connection:
            rival = connection.execute(query).first()
        if rival is None:
            return
        if claimed is not None:
            self.release(claimed)
        runs = f"zone {rival.zone}" if rival.zone else "every zone"
        raise StorageError(
            f"Server {rival.holder} runs {runs} on this database, and a server without --zone "
            "cannot work beside one with it. Stop that one; if it has crashed, start and stop it."
        )

    def _held(self, term: int) -> ColumnElement[bool]:
        return and_(leases.c.term == term, leases.c.holder == self.node)

    def _change(self, connection: Connection, when: ColumnElement[bool], **values: object) -> bool:
        change = update(leases).where(leases.c.zone == self.zone, when).values(values)
        return bool(connection.execute(change).rowcount)
