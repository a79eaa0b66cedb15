"""The tables as the latest migration leaves them. Times are Unix seconds unless named `_ms`."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Date,
    Double,
    ForeignKey,
    Index,
    LargeBinary,
    MetaData,
    Table,
    UniqueConstraint,
    false,
)

from app.storage.columns import Integer, Text

# Named constraints can be altered by later migrations, on SQLite too.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

project_versions = Table(
    "project_versions",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("author", Text, nullable=False),
    Column("at", Double, nullable=False),
    Column("files", LargeBinary, nullable=False),
)

users = Table(
    "users",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("password_hash", Text, nullable=False),
    Column("roles", JSON, nullable=False),
    Column("stations", JSON(none_as_null=True)),
    Column("active", Boolean, nullable=False),
    Column("temporary_password", Boolean, nullable=False, server_default=false()),
    sqlite_autoincrement=True,
)

sessions = Table(
    "sessions",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("user_id", ForeignKey(users.c.id, ondelete="CASCADE"), nullable=False, index=True),
    Column("address", Text, nullable=False),
    Column("opened_at", Double, nullable=False),
    Column("seen_at", Double, nullable=False),
    # Of the token with which a browser moves to the other server of a pair.
    Column("second_hash", Text, index=True),
)

api_tokens = Table(
    "api_tokens",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("user_id", ForeignKey(users.c.id, ondelete="CASCADE"), nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("made_at", Double, nullable=False),
    Column("expires_at", Double),
    Column("seen_at", Double),
)

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("at", Double, nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("event", Text, nullable=False),
    sqlite_autoincrement=True,
)

archive_runs = Table(
    "archive_runs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("start_ms", BigInteger, nullable=False),
    Column("end_ms", BigInteger),
    Column("zone", Text, nullable=False, server_default=""),
    # Its writer's own name for it, since a run may begin while the database is away.
    Column("key", Text, index=True),
    # For one that came late from a spool: the run before which it belongs.
    Column("precedes", Integer),
    sqlite_autoincrement=True,
)


def _block_table(name: str) -> Table:
    return Table(
        name,
        metadata,
        Column("run_id", ForeignKey(archive_runs.c.id, ondelete="CASCADE"), primary_key=True),
        Column("station", Text, primary_key=True),
        Column("start_ms", BigInteger, primary_key=True),
        Column("number", Integer, primary_key=True),
        Column("end_ms", BigInteger),
        Column("version", Integer, nullable=False),
        Column("data", LargeBinary, nullable=False),
    )


# Growing blocks are kept apart, so that rewriting them leaves no holes among the finished ones.
archive_tail = _block_table("archive_tail")
archive_blocks = _block_table("archive_blocks")
Index(None, archive_blocks.c.end_ms)

journal = Table(
    "journal",
    metadata,
    Column("seq", Integer, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("station", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("request_id", Text),
    Column("at", Double, nullable=False),
    Column("open", Boolean, nullable=False, index=True),
    Column("body", Text, nullable=False),
    Column("status", Text, nullable=False, server_default=""),
    Column("changed_at", Double, nullable=False, server_default="0", index=True),
    Column("zone", Text, nullable=False, server_default=""),
    Index(None, "kind", "seq"),
    Index(None, "station", "at"),
    Index(None, "author", "request_id"),
    sqlite_autoincrement=True,
)

draft_files = Table(
    "draft_files",
    metadata,
    Column("path", Text, primary_key=True),
    Column("text", Text),
    Column("base", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("at", Double, nullable=False),
)

trains = Table(
    "trains",
    metadata,
    Column("id", Text, primary_key=True),
    Column("number", Text, nullable=False),
    Column("temporary", Boolean, nullable=False),
    Column("day", Date),
    Column("first_at", Double, nullable=False),
    Column("last_at", Double, nullable=False, index=True),
    # What a restart goes on from. Null once the train has left.
    Column("state", Text),
    Column("zone", Text, nullable=False, server_default=""),
)

train_events = Table(
    "train_events",
    metadata,
    Column("seq", Integer, primary_key=True),
    Column("train", Text, nullable=False, index=True),
    Column("station", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("at", Double, nullable=False, index=True),
    Column("track", Text, nullable=False),
    Column("came_by", Text, nullable=False),
    Column("leaves_by", Text, nullable=False),
    # A correction by hand: the time that it gives, and who made it, when and why.
    Column("corrected_to", Double, index=True),
    Column("corrected_by", Text, nullable=False, server_default=""),
    Column("corrected_at", Double),
    Column("corrected_why", Text, nullable=False, server_default=""),
    Column("delay_reason", Text, nullable=False, server_default=""),
    sqlite_autoincrement=True,
)

train_steps = Table(
    "train_steps",
    metadata,
    Column("seq", Integer, primary_key=True),
    Column("train", Text, nullable=False),
    Column("at", Double, nullable=False),
    Column("position", Text),
    Index(None, "train", "at"),
)

# Only ever added to. Its numbers have no holes, so a missing one has been taken by retention.
train_feed = Table(
    "train_feed",
    metadata,
    Column("seq", Integer, primary_key=True, autoincrement=False),
    Column("written_at", Double, nullable=False, index=True),
    Column("event", Integer, nullable=False, index=True),
    Column("station", Text, nullable=False),
    Column("body", Text, nullable=False),
)

feed_readers = Table(
    "feed_readers",
    metadata,
    Column("name", Text, primary_key=True),
    Column("seq", Integer, nullable=False),
)

# Who commands each zone. A new holder raises the term, and the holder keeps raising the beat.
leases = Table(
    "leases",
    metadata,
    Column("zone", Text, primary_key=True),
    Column("term", Integer, nullable=False),
    Column("beat", BigInteger, nullable=False),
    # Null once it has been given up.
    Column("holder", Text),
    # Whether the holder goes on commanding when it cannot renew.
    Column("alone", Boolean, nullable=False),
    # The term and the time since which this holder has had it, restarts or no.
    Column("first_term", Integer, nullable=False),
    Column("since", Double, nullable=False),
    UniqueConstraint("zone", "term"),
)

servers = Table(
    "servers",
    metadata,
    Column("zone", Text, primary_key=True),
    Column("node", Text, primary_key=True),
    Column("url", Text, nullable=False),
)

# How far each server's spool has been written out.
spool_marks = Table(
    "spool_marks",
    metadata,
    Column("spool", Text, primary_key=True),
    Column("seq", BigInteger, nullable=False),
)
