"""One statement for many rows, where SQLAlchemy would take longer over each than the database."""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter

from sqlalchemy import Connection, Insert, Update

Values = Sequence[str | int | float | bytes | None]
"""Of exactly these types: they reach the driver as they are."""
_Arrange = Callable[[Values], object]


class Bulk:
    def __init__(self, statement: Insert | Update, *names: str) -> None:
        """`names` are all the statement's parameters, in the order of a row's values."""
        self._statement, self._names = statement, names
        self._compiled: dict[str, tuple[str, _Arrange]] = {}

    def run(self, connection: Connection, rows: Iterable[Values]) -> None:
        dialect = connection.dialect.name
        if dialect not in self._compiled:
            self._compiled[dialect] = self._compile(connection)
        sql, arrange = self._compiled[dialect]
        if parameters := list(map(arrange, rows)):
            connection.exec_driver_sql(sql, parameters)

    def _compile(self, connection: Connection) -> tuple[str, _Arrange]:
        names = self._names
        statement = self._statement.inline()
        compiled = statement.compile(dialect=connection.dialect, column_keys=names)
        if order := compiled.positiontup:
            return compiled.string, itemgetter(*map(names.index, order))
        return compiled.string, lambda row: dict(zip(names, row, strict=True))
