"""The administrators' draft of the project."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "draft_files",
        sa.Column("path", sa.Text, nullable=False),
        sa.Column("text", sa.Text),
        sa.Column("base", sa.Text, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("path", name="pk_draft_files"),
    )
