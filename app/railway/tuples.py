"""Makes a named tuple in half the time of its own constructor. For what every change needs."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

TupleT = TypeVar("TupleT", bound=tuple[Any, ...])

if TYPE_CHECKING:

    def quick(kind: Callable[..., TupleT], fields: tuple[Any, ...], /) -> TupleT:
        """Nothing is checked, and no default is filled in: give every field."""

else:
    quick = tuple.__new__
