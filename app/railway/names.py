"""A table's thousands of names as one text, which takes a sixth of the room of separate ones."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import overload

from app.railway.tables import numbers


class Names(Sequence[str]):
    """Reads like a tuple of names that are not empty."""

    __slots__ = ("_bounds", "_text")

    def __init__(self, names: Iterable[str]) -> None:
        names = list(names)
        self._text = "".join(names)
        self._bounds = numbers(len(self._text), [0, *accumulate(map(len, names))])

    def at(self, positions: Iterable[int]) -> list[str]:
        text, bounds = self._text, self._bounds
        return [text[bounds[position] : bounds[position + 1]] for position in positions]

    def one(self, position: int) -> str:
        return self._text[self._bounds[position] : self._bounds[position + 1]]

    def position(self, name: str) -> int | None:
        """Of the last that is so named. It takes microseconds: for many, build a dictionary."""
        start = self._text.rfind(name) if name else -1
        while start >= 0:
            found, end = bisect_left(self._bounds, start), start + len(name)
            if self._bounds[found] == start and self._bounds[found + 1] == end:
                return found
            start = self._text.rfind(name, 0, end - 1)
        return None

    def __len__(self) -> int:
        return len(self._bounds) - 1

    @overload
    def __getitem__(self, which: int) -> str: ...
    @overload
    def __getitem__(self, which: slice) -> tuple[str, ...]: ...
    def __getitem__(self, which: int | slice) -> str | tuple[str, ...]:
        chosen = range(len(self))[which]
        return self.one(chosen) if isinstance(chosen, int) else tuple(self.at(chosen))

    def __iter__(self) -> Iterator[str]:
        return (self._text[start:end] for start, end in pairwise(self._bounds))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.position(name) is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Names | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"Names({tuple(self)})"
