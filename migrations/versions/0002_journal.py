"""The journal of commands, routes, control, protection, orders and alarms."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "journal",
        sa.Column("seq", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("station", sa.Text, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("request_id", sa.Text),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("open", sa.Boolean, nullable=False, index=True),
        sa.Column("body", sa.Text, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_journal_kind_seq", "journal", ["kind", "seq"])
    op.create_index("ix_journal_station_at", "journal", ["station", "at"])
    op.create_index("ix_journal_author_request_id", "journal", ["author", "request_id"])
