"""Reads a group from one slot of one sub-channel. Nothing but its shape vouches for it."""

import re
from typing import NamedTuple

from backends.neva.counters import NevaCount
from backends.neva.options import ELEMENT, NevaOptions

# In slices.
_STRETCH = 3
_STRAYS = 6
_MARGIN = 2

_MOST_BLEMISHES = 4
_BURST = re.compile(rb"[01]{2}.*[01]{2}")
_EVEN = re.compile(rb"(?:0{3,}+|1{3,}+)++")


class Group(NamedTuple):
    value: int
    """The first impulse is the lowest bit."""
    clean: bool
    """If not, some element was decided by a majority, and it takes a second reading to believe."""


class GroupReader:
    def __init__(self, options: NevaOptions) -> None:
        self._start, self._stop = options.start.encode(), options.stop.encode()
        count = options.group // ELEMENT
        # Both ends of a group set the elements' clock, which takes up a line set's drift.
        self._middles = {
            length: [int((n + 0.5) * length / count) - 1 for n in range(count)]
            for length in range(options.group - _STRETCH, options.group + _STRETCH + 1)
        }

    def read(self, samples: bytes) -> Group | NevaCount:
        """The group, or why there is none."""
        found = _BURST.search(samples)
        if found is None:
            return NevaCount.SILENT
        burst, pause = found[0], samples[: found.start()] + samples[found.end() :]
        middles = self._middles.get(len(burst))
        if middles is None or min(found.start(), len(samples) - found.end()) < _MARGIN:
            return NevaCount.MISPLACED
        thirds = [burst[at : at + 3] for at in middles]
        blemishes = len(thirds) - thirds.count(b"000") - thirds.count(b"111")
        elements = b"".join(map(_majority, thirds))
        framed = elements.startswith(self._start) and elements.endswith(self._stop)
        noisy = blemishes > _MOST_BLEMISHES or len(pause) - pause.count(b".") > _STRAYS
        if noisy or not framed or b"?" in elements:
            return NevaCount.GARBLED
        impulses = elements[len(self._start) : len(elements) - len(self._stop)]
        # A lost slice beside the burst may have been part of it.
        bounded = samples[found.start() - 1] == samples[found.end()] == ord(".")
        clean = bounded and not blemishes and _EVEN.fullmatch(burst) is not None
        return Group(int(impulses[::-1], 2), clean)


def _majority(middle: bytes) -> bytes:
    return b"1" if middle.count(b"1") > 1 else b"0" if middle.count(b"0") > 1 else b"?"
