"""Trains, their events and their steps."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "trains",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("number", sa.Text, nullable=False),
        sa.Column("temporary", sa.Boolean, nullable=False),
        sa.Column("day", sa.Date),
        sa.Column("first_at", sa.Double, nullable=False),
        sa.Column("last_at", sa.Double, nullable=False),
        sa.Column("state", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_trains"),
    )
    op.create_index("ix_trains_last_at", "trains", ["last_at"])
    op.create_table(
        "train_events",
        sa.Column("seq", sa.Integer, nullable=False),
        sa.Column("train", sa.Text, nullable=False),
        sa.Column("station", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("track", sa.Text, nullable=False),
        sa.Column("came_by", sa.Text, nullable=False),
        sa.Column("leaves_by", sa.Text, nullable=False),
        sa.Column("corrected_to", sa.Double),
        sa.Column("corrected_by", sa.Text, nullable=False, server_default=""),
        sa.Column("corrected_at", sa.Double),
        sa.Column("corrected_why", sa.Text, nullable=False, server_default=""),
        sa.Column("delay_reason", sa.Text, nullable=False, server_default=""),
        sa.PrimaryKeyConstraint("seq", name="pk_train_events"),
        sqlite_autoincrement=True,
    )
    for column in ("train", "at", "corrected_to"):
        op.create_index(f"ix_train_events_{column}", "train_events", [column])
    op.create_table(
        "train_steps",
        sa.Column("seq", sa.Integer, nullable=False),
        sa.Column("train", sa.Text, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("position", sa.Text),
        sa.PrimaryKeyConstraint("seq", name="pk_train_steps"),
    )
    op.create_index("ix_train_steps_train_at", "train_steps", ["train", "at"])
