"""The line on which each key and array item of a TOML text begins. No parser reports this."""

import re
import tomllib
from collections import Counter, deque
from typing import TypeAlias

Place: TypeAlias = tuple[str | int, ...]
"""The keys and indexes that lead to a value."""

_TOKEN = re.compile(
    r'''  """(?:\\.|[^\\])*?"{3,5}  |  "(?:\\.|[^"\\])*"  '''
    r"""| '''.*?'{3,5}  |  '[^']*'  """
    r"""| \#[^\n]*  |  [][{}=,\n]  |  [^][{}=,\s"'\#]+  """,
    re.DOTALL | re.VERBOSE,
)


def find_lines(text: str) -> dict[Place, int]:
    """`text` must be valid TOML."""
    scanner = _Scanner(text)
    scanner.document()
    return scanner.lines


class _Scanner:
    def __init__(self, text: str) -> None:
        self.lines: dict[Place, int] = {}
        self._items: Counter[Place] = Counter()
        self._tokens: deque[tuple[str, int]] = deque()
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if not token.startswith("#"):
                self._tokens.append((token, line))
            line += token.count("\n")

    def document(self) -> None:
        table: Place = ()
        while self._tokens:
            if self._take("["):
                table = self._header()
            elif not self._take("\n"):
                self._pair(table)

    def _header(self) -> Place:
        repeated = self._take("[")
        line = self._tokens[0][1]
        *parents, last = self._key(until="]")
        place: Place = ()
        for key in parents:
            place = (*place, key)
            if count := self._items[place]:
                place = (*place, count - 1)
        place = (*place, last)
        if repeated:
            self._take("]")
            self._items[place] += 1
            place = (*place, self._items[place] - 1)
        self._mark(place, line)
        return place

    def _pair(self, table: Place) -> None:
        line = self._tokens[0][1]
        place = (*table, *self._key(until="="))
        self._mark(place, line)
        self._value(place)

    def _value(self, place: Place) -> None:
        if self._take("{"):
            while self._more(until="}"):
                self._pair(place)
        elif self._take("["):
            index = 0
            while self._more(until="]"):
                self._mark((*place, index), self._tokens[0][1])
                self._value((*place, index))
                index += 1
        else:
            while self._tokens[0][0] not in (",", "]", "}", "\n"):
                self._tokens.popleft()

    def _key(self, until: str) -> list[str]:
        written = ""
        while not self._take(until):
            written += self._tokens.popleft()[0]
        if '"' not in written and "'" not in written:
            return written.split(".")
        keys, table = [], tomllib.loads(f"{written} = 0")
        while table:
            [(key, table)] = table.items()
            keys.append(key)
        return keys

    def _more(self, until: str) -> bool:
        while self._take(",") or self._take("\n"):
            pass
        return not self._take(until)

    def _take(self, token: str) -> bool:
        found = self._tokens[0][0] == token
        if found:
            self._tokens.popleft()
        return found

    def _mark(self, place: Place, line: int) -> None:
        for length in range(1, len(place) + 1):
            self.lines.setdefault(place[:length], line)
