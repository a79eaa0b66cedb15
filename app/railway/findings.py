"""What is wrong or doubtful in a station's data, and in which entry."""

from typing import Literal, NamedTuple

Table = Literal["ts", "tu", "nodes", "tracks", "signals", "fixtures", "routes", "objects"]


class Finding(NamedTuple):
    table: Table
    entry: int
    """The position in that table, from 0."""
    message: str
    error: bool


class Findings(list[Finding]):
    def error(self, table: Table, entry: int, message: str) -> None:
        self.append(Finding(table, entry, message, error=True))

    def warn(self, table: Table, entry: int, message: str) -> None:
        self.append(Finding(table, entry, message, error=False))
