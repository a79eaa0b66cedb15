"""A record's latest status and its time, for filters and retention."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_BATCH = sa.text("SELECT seq, body FROM journal WHERE seq > :seq ORDER BY seq LIMIT 1000")
_FILL = sa.text("UPDATE journal SET status = :status, changed_at = :at WHERE seq = :seq")


def upgrade() -> None:
    op.add_column("journal", sa.Column("status", sa.Text, nullable=False, server_default=""))
    op.add_column("journal", sa.Column("changed_at", sa.Double, nullable=False, server_default="0"))
    connection, done = op.get_bind(), 0
    while rows := connection.execute(_BATCH, {"seq": done}).all():
        for done, body in rows:
            stages = json.loads(body)["stages"]
            latest = max(stage["at"] for stage in stages)
            connection.execute(_FILL, {"seq": done, "status": stages[-1]["status"], "at": latest})
    op.create_index("ix_journal_changed_at", "journal", ["changed_at"])
    op.create_index("ix_archive_blocks_end_ms", "archive_blocks", ["end_ms"])
