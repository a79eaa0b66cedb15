"""What a target is."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


class Target(NamedTuple):
    run: Callable[[bytes], bool]
    """Whether the parser took the input. It catches the parser's own error, and no other."""
    seeds: Callable[[], Iterable[bytes]]
    """Sound inputs, all of which it takes."""
    text: bool = False
    """Whether to mutate whole words and lines too."""
