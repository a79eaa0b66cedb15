"""What is wrong or doubtful in a station's data, and in which entry."""

from typing import Literal, NamedTuple

from app.railway.phrases import Phrase, phrase
from app.railway.plan import NodeKind

Table = Literal["ts", "tu", "nodes", "tracks", "signals", "fixtures", "routes", "objects"]

_KINDS = {
    NodeKind.JOINT: phrase("joint"),
    NodeKind.POINT: phrase("point"),
    NodeKind.DIAMOND: phrase("diamond"),
    NodeKind.DOUBLE_SLIP: phrase("double_slip"),
    NodeKind.BUFFER: phrase("buffer"),
    NodeKind.BOUNDARY: phrase("boundary"),
}


class Finding(NamedTuple):
    table: Table
    entry: int
    """The position in that table, from 0."""
    text: Phrase
    error: bool

    @property
    def message(self) -> str:
        """In English."""
        return self.text.say()


class Findings(list[Finding]):
    def error(self, table: Table, entry: int, text: Phrase) -> None:
        self.append(Finding(table, entry, text, error=True))

    def warn(self, table: Table, entry: int, text: Phrase) -> None:
        self.append(Finding(table, entry, text, error=False))


def kind_of(kind: NodeKind) -> Phrase:
    return _KINDS[kind]
