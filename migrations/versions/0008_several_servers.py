"""What several servers on one database need: zones, leases and the marks of their spools."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    for table in ("archive_runs", "journal", "trains"):
        op.add_column(table, sa.Column("zone", sa.Text, nullable=False, server_default=""))
    for table, column in (("archive_runs", "key"), ("sessions", "second_hash")):
        op.add_column(table, sa.Column(column, sa.Text))
        op.create_index(f"ix_{table}_{column}", table, [column])
    op.add_column("archive_runs", sa.Column("precedes", sa.Integer))
    op.create_table(
        "leases",
        sa.Column("zone", sa.Text, nullable=False),
        sa.Column("term", sa.Integer, nullable=False),
        sa.Column("beat", sa.BigInteger, nullable=False),
        sa.Column("holder", sa.Text),
        sa.Column("alone", sa.Boolean, nullable=False),
        sa.Column("first_term", sa.Integer, nullable=False),
        sa.Column("since", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("zone", name="pk_leases"),
        sa.UniqueConstraint("zone", "term", name="uq_leases_zone_term"),
    )
    op.create_table(
        "servers",
        sa.Column("zone", sa.Text, nullable=False),
        sa.Column("node", sa.Text, nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("zone", "node", name="pk_servers"),
    )
    op.create_table(
        "spool_marks",
        sa.Column("spool", sa.Text, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("spool", name="pk_spool_marks"),
    )
