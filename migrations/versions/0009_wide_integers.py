"""PostgreSQL's integers get the 64 bits that SQLite's have: a railway's steps would outrun 32."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_NARROW = sa.text("""
    SELECT table_name, column_name, pg_get_serial_sequence(quote_ident(table_name), column_name)
    FROM information_schema.columns
    WHERE table_schema = current_schema() AND data_type = 'integer' AND table_name = ANY(:tables)
""")
_TABLES = """
    api_tokens archive_blocks archive_runs archive_tail feed_readers journal leases
    project_versions sessions sign_ins train_events train_feed train_steps users
"""


def upgrade() -> None:
    connection = op.get_bind()
    if connection.dialect.name != "postgresql":
        return
    for table, column, sequence in connection.execute(_NARROW, {"tables": _TABLES.split()}).all():
        op.alter_column(table, column, type_=sa.BigInteger)
        if sequence:
            op.execute(f"ALTER SEQUENCE {sequence} AS bigint")
