"""The feed of train events for other systems, and how far its readers have got."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.create_table(
        "train_feed",
        sa.Column("seq", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("written_at", sa.Double, nullable=False),
        sa.Column("event", sa.Integer, nullable=False),
        sa.Column("station", sa.Text, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("seq", name="pk_train_feed"),
    )
    for column in ("written_at", "event"):
        op.create_index(f"ix_train_feed_{column}", "train_feed", [column])
    op.create_table(
        "feed_readers",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("seq", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_feed_readers"),
    )
