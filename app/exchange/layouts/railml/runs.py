"""Pieces that follow one another with no junction between, and the joints that stand on them."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from app.exchange.layouts.railml.document import Element
from app.exchange.layouts.railml.junctions import Junctions
from app.exchange.layouts.railml.network import Network, Place, Tip
from app.exchange.layouts.railml.signals import Post

_SAME_SPOT = 1.0
_NEAR = 60.0
"""Metres within which a signal and a detector are drawn as one joint."""


class Mast(NamedTuple):
    metres: float
    forward: bool
    posts: list[Post]
    """All the signals there that face that way."""


@dataclass(slots=True)
class Joint:
    sources: list[Element] = field(default_factory=list)
    masts: dict[bool, Mast] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Run:
    entries: list[Tip] = field(default_factory=list)
    """The end by which each piece is entered."""
    length: float = 0.0
    signals: list[tuple[float, bool, Post]] = field(default_factory=list)
    detectors: list[tuple[float, Element]] = field(default_factory=list)

    @property
    def tips(self) -> tuple[Tip, Tip]:
        return self.entries[0], self.entries[-1].opposite

    def joints(self) -> dict[float, Joint]:
        """By their distance from the start."""
        joints: dict[float, Joint] = defaultdict(Joint)
        cuts: list[float] = []
        for metres, detector in sorted(self.detectors, key=lambda found: found[0]):
            if not cuts or metres - cuts[-1] > _SAME_SPOT:
                cuts.append(metres)
            joints[cuts[-1]].sources.append(detector)
        near = [(_nearest(cuts, mast.metres), mast) for mast in self._masts()]
        for cut, mast in sorted(near, key=lambda pair: abs(pair[0] - pair[1].metres)):
            at = mast.metres if mast.forward in joints[cut].masts else cut
            joints[at].masts[mast.forward] = mast
        return joints

    def _masts(self) -> Iterator[Mast]:
        spot, masts = -2 * _SAME_SPOT, dict[tuple[float, bool], list[Post]]()
        for metres, forward, post in sorted(self.signals, key=lambda signal: signal[0]):
            spot = metres if metres - spot > _SAME_SPOT else spot
            masts.setdefault((spot, forward), []).append(post)
        for (metres, forward), posts in masts.items():
            yield Mast(metres, forward, sorted(posts, key=lambda post: post.shunting))


class Position(NamedTuple):
    run: Run
    metres: float
    forward: bool
    """Whether the piece's normal direction is the run's."""


class Runs:
    def __init__(self, network: Network, junctions: Junctions) -> None:
        self.all: list[Run] = []
        self._starts: dict[str, Position] = {}
        tips = [Tip(piece, end) for end in (0, 1) for piece in network.pieces]
        # What is left after the true ends is rings.
        for tip in sorted(tips, key=junctions.across.__contains__):
            run, entry = Run(), tip if tip.piece not in self._starts else None
            while entry and entry.piece not in self._starts:
                length = network.lengths[entry.piece]
                origin = run.length + length * entry.end
                self._starts[entry.piece] = Position(run, origin, not entry.end)
                run.entries.append(entry)
                run.length += length
                entry = junctions.across.get(entry.opposite)
            self.all += [run] if run.entries else []

    def position(self, place: Place) -> Position:
        run, origin, forward = self._starts[place.piece]
        return Position(run, origin + (place.metres if forward else -place.metres), forward)


def _nearest(cuts: list[float], metres: float) -> float:
    index = bisect(cuts, metres)
    near = (cut for cut in cuts[max(index - 1, 0) : index + 1] if abs(cut - metres) <= _NEAR)
    return min(near, key=lambda cut: abs(cut - metres), default=metres)
