"""Which stroke lies above which, for few crossings; and from that, the level of each."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import pairwise
from math import inf

from app.exchange.layouts.arrange.chains import PITCH
from app.exchange.layouts.arrange.strokes import Sketch, Slope

_CROSSING = 100
_CROSSING_A_STUB = 30
"""Cheaper, since the stub can mostly be moved out of the way."""
_WRONG_HAND = 250
_FOLDED_CROSSING = 400
"""For a track that comes to a diamond or a slip and goes back to the side that it came from."""
_CROWDING = 1
_ROUNDS = 4

_Cost = tuple[float, float, int]
"""What it costs to lie between two heights."""


def levels(sketch: Sketch) -> list[int]:
    """For each stroke, counting from 0 at the top. Shifts the sketch's nodes to undo crossings."""
    order = _Order(sketch)
    order.grow()
    for _ in range(2):
        order.sift()
        order.uncross()
    return _packed(sketch, sorted(order.height, key=order.height.__getitem__))


class _Order:
    def __init__(self, sketch: Sketch) -> None:
        self.height: dict[int, float] = {}
        self._sketch = sketch
        self._own: dict[int, list[Slope]] = defaultdict(list)
        self._meeting: dict[int, list[Slope]] = defaultdict(list)
        for slope in sketch.slopes:
            self._own[slope.host].append(slope)
            self._own[slope.other].append(slope)
            self._meeting[slope.node].append(slope)
            if slope.far is not None:
                self._meeting[slope.far].append(slope)

    def grow(self) -> None:
        """From the longest stroke outward, each goes where it costs least among those placed."""
        size = [-len(self._sketch.columns_of(stroke)) for stroke in range(len(self._sketch.nodes))]
        pending, passing = [(min(size), size.index(min(size)))], self._passing()
        while pending:
            if (stroke := heappop(pending)[1]) not in self.height:
                self._place(stroke, passing)
                for slope in self._own[stroke]:
                    other = slope.host + slope.other - stroke
                    heappush(pending, (size[other], other))

    def sift(self) -> None:
        passing = self._passing()
        for _ in range(_ROUNDS):
            ranked = sorted(self.height, key=self.height.__getitem__)
            self.height |= {stroke: float(rank) for rank, stroke in enumerate(ranked)}
            for stroke in list(self.height):
                del self.height[stroke]
                self._place(stroke, passing)

    def uncross(self) -> None:
        """Has a stroke end before a slope that crosses it, or begin after, wherever it can."""
        sketch, x = self._sketch, self._sketch.ruler.x
        for slope in sorted(sketch.slopes, key=lambda slope: x[slope.node]):
            top, bottom = sorted((self.height[slope.host], self.height[slope.other]))
            for stroke in sketch.present[sketch.column[slope.node]]:
                if top < self.height[stroke] < bottom:
                    first, last = sketch.nodes[stroke][0], sketch.nodes[stroke][-1]
                    ways = [(last, slope.node), (slope.node, first)]
                    ways.sort(key=lambda way: x[way[0]] - x[way[1]])
                    any(sketch.ruler.require(*way, PITCH) for way in ways)
        sketch.survey()

    def _passing(self) -> dict[int, list[Slope]]:
        """For each stroke, the slopes between other strokes that lie within its length."""
        found = defaultdict(list)
        for slope in self._sketch.slopes:
            for stroke in self._beside(slope):
                found[stroke].append(slope)
        return defaultdict(list, found)

    def _beside(self, slope: Slope) -> list[int]:
        present = self._sketch.present[self._sketch.column[slope.node]]
        return [stroke for stroke in present if stroke not in (slope.host, slope.other)]

    def _place(self, stroke: int, passing: dict[int, list[Slope]]) -> None:
        changes: dict[float, int] = defaultdict(int, {-inf: 0, inf: 0})
        for top, bottom, cost in self._costs(stroke, passing[stroke]):
            changes[top] += cost
            changes[bottom] -= cost
        total, choices = 0, []
        for top, bottom in pairwise(sorted(changes)):
            total += changes[top]
            choices.append((total, -top, bottom))
        _, top, bottom = min(choices)
        self.height[stroke] = _between(-top, bottom)

    def _costs(self, stroke: int, passing: list[Slope]) -> Iterator[_Cost]:
        height = self.height
        for slope in passing:
            if slope.host in height and slope.other in height:
                top, bottom = sorted((height[slope.host], height[slope.other]))
                yield top, bottom, self._price(slope, stroke)
        for slope in self._own[stroke]:
            if (anchor := height.get(slope.host + slope.other - stroke)) is None:
                continue
            side = slope.side if stroke == slope.other else -slope.side
            yield *_beyond(anchor, -side), _WRONG_HAND * abs(side)
            for other in filter(height.__contains__, self._beside(slope)):
                outward = height[other] - anchor
                yield *_beyond(height[other], outward), self._price(slope, other)
                yield *_beyond(anchor, outward), _CROWDING
            yield from self._folds(stroke, slope)

    def _folds(self, stroke: int, slope: Slope) -> Iterator[_Cost]:
        for node in (slope.node, slope.far):
            if node is None or len(pair := self._meeting[node]) < 2:
                continue
            host = self._sketch.host[node]
            others = [s.host + s.other - host for s in pair]
            known = sorted(self.height[other] for other in others if other in self.height)
            if stroke == host and len(known) == 2:
                yield known[0], known[1], -_FOLDED_CROSSING // 2
            elif stroke != host and known and host in self.height:
                yield *_beyond(self.height[host], known[0] - self.height[host]), _FOLDED_CROSSING

    def _price(self, slope: Slope, stroke: int) -> int:
        column, own, tips = self._sketch.column, self._sketch.nodes[stroke], self._sketch.tips
        before = own[0] in tips and column[slope.node] < column[own[1]]
        after = own[-1] in tips and column[slope.node] > column[own[-2]]
        return _CROSSING_A_STUB if before or after else _CROSSING


def _beyond(height: float, way: float) -> tuple[float, float]:
    return (height, inf) if way > 0 else (-inf, height)


def _between(top: float, bottom: float) -> float:
    if top == -inf:
        return 0.0 if bottom == inf else bottom - 1
    return top + 1 if bottom == inf else (top + bottom) / 2


def _packed(sketch: Sketch, downward: list[int]) -> list[int]:
    """As close as their order lets them lie, each drawn towards the strokes that it joins."""
    rank = {stroke: index for index, stroke in enumerate(downward)}
    above, below, pull = defaultdict(set), defaultdict(set), [0] * len(rank)
    joined = [sorted((s.host, s.other), key=rank.__getitem__) for s in sketch.slopes]
    for upper, lower in joined:
        pull[upper] += 1
        pull[lower] -= 1
    for stack in (*joined, *sketch.present.values()):
        for upper, lower in pairwise(sorted(stack, key=rank.__getitem__)):
            above[lower].add(upper)
            below[upper].add(lower)
    level = [0] * len(rank)
    for stroke in downward:
        level[stroke] = max((level[other] + 1 for other in above[stroke]), default=0)
    main = max(downward, key=lambda stroke: len(sketch.columns_of(stroke)))
    for stroke in reversed(downward):
        if below[stroke] and (rank[stroke] < rank[main] or pull[stroke] > 0):
            level[stroke] = min(level[other] for other in below[stroke]) - 1
    for stroke in downward:
        if pull[stroke] < 0:
            level[stroke] = max(level[other] for other in above[stroke]) + 1
    used = {value: index for index, value in enumerate(sorted(set(level)))}
    return [used[value] for value in level]
