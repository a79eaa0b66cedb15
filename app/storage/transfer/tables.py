"""Tables as a database has them, whatever its schema's age, and their rows as plain JSON values."""

import base64
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection, Table, func, select, text

from app.storage.columns import Text

Row = list[Any]
_BATCH = 100
_AS_JSON: dict[type, Callable[[Any], Any]] = {
    bytes: lambda value: base64.b64encode(value).decode(),
    date: date.isoformat,
    float: lambda value: value + 0.0,  # SQLite does not keep the sign of a zero.
}
_FROM_JSON: dict[type, Callable[[Any], Any]] = {
    sa.LargeBinary: base64.b64decode,
    sa.Date: date.fromisoformat,
}


def reflect(connection: Connection) -> list[Table]:
    """Each comes after those that it refers to."""
    found = sa.MetaData()

    @sa.event.listens_for(found, "column_reflect")
    def as_declared(_inspector: object, _table: Table, column: dict[str, Any]) -> None:
        if isinstance(column["type"], sa.Text):
            column["type"] = Text
        elif isinstance(column["type"], sa.JSON):
            column["type"] = sa.JSON(none_as_null=True)

    found.reflect(connection)
    return found.sorted_tables


def count(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


def read(connection: Connection, table: Table, columns: list[str]) -> Iterator[Row]:
    query = select(*(table.c[name] for name in columns)).execution_options(yield_per=_BATCH)
    with connection.execute(query) as rows:
        for row in rows:
            yield [plain(v) if (plain := _AS_JSON.get(type(v))) else v for v in row]


def write(connection: Connection, table: Table, columns: list[str], rows: list[Row]) -> None:
    named = [dict(zip(columns, row, strict=True)) for row in rows]
    for column in table.c:
        for kind, restored in _FROM_JSON.items():
            if isinstance(column.type, kind):
                for row in named:
                    row[column.name] = row[column.name] and restored(row[column.name])
    connection.execute(sa.insert(table), named)


def last_number(connection: Connection, table: Table) -> int:
    """The highest that the table has ever given a row, which may be gone. None is used twice."""
    if (column := table.autoincrement_column) is None:
        return 0
    if connection.dialect.name == "sqlite":
        query = text("SELECT seq FROM sqlite_sequence WHERE name = :table")
    else:
        query = text("SELECT pg_sequence_last_value(pg_get_serial_sequence(:table, :column))")
    given = connection.scalar(query, {"table": table.name, "column": column.name})
    return max(given or 0, connection.scalar(select(func.max(column))) or 0)


def number_from(connection: Connection, table: Table, last: int) -> None:
    if (column := table.autoincrement_column) is None or last < 1:
        return
    values = {"table": table.name, "column": column.name, "last": last}
    if connection.dialect.name == "sqlite":
        connection.execute(text("DELETE FROM sqlite_sequence WHERE name = :table"), values)
        connection.execute(text("INSERT INTO sqlite_sequence VALUES (:table, :last)"), values)
    else:
        sequence = "pg_get_serial_sequence(:table, :column)"
        connection.execute(text(f"SELECT setval({sequence}, :last)"), values)
