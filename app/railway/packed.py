"""Large values that a running server seldom reads, kept compressed between readings."""

import pickle
import zlib
from functools import lru_cache
from typing import Generic, TypeVar, cast

T = TypeVar("T")

WORTH_PACKING = 16 * 1024
"""Bytes of pickle. The objects take about six times that, and compressed they take a third."""


class Packable(Generic[T]):
    """A field of a frozen dataclass. It reads as a value equal to the one that it was given."""

    def __init__(self, default: T, worth: int = WORTH_PACKING) -> None:
        self._default, self._worth = default, worth

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> T:
        return self._default if instance is None else cast(T, _opened(vars(instance)[self._name]))

    def __set__(self, instance: object, value: T) -> None:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        vars(instance)[self._name] = _Packed(data) if len(data) > self._worth else value


class _Packed:
    __slots__ = ("data",)

    def __init__(self, pickled: bytes) -> None:
        self.data = zlib.compress(pickled, 4)

    def __eq__(self, other: object) -> bool:
        # Equal values nearly always give the same bytes, but need not.
        same_bytes = isinstance(other, _Packed) and self.data == other.data
        return same_bytes or _opened(self) == _opened(other)


def _opened(kept: object) -> object:
    return _unpack(kept.data) if isinstance(kept, _Packed) else kept


@lru_cache(maxsize=4)
def _unpack(data: bytes) -> object:
    """Whoever reads a station's table or plan reads it several times running."""
    return pickle.loads(zlib.decompress(data))  # Only ever bytes that this process made.
