"""Places along one axis, held apart by least distances."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter
from heapq import heappop, heappush

Gap = tuple[int, int, float]
"""The second node lies at least this far to the right of the first."""


class Ruler:
    def __init__(self, ties: Iterable[Gap], clearances: Iterable[Gap] = ()) -> None:
        """`ties` also draw their nodes together. All the gaps together make no cycle."""
        self.x: dict[int, float] = {}
        self._after: dict[int, list[tuple[int, float]]] = defaultdict(list)
        self._before: dict[int, list[tuple[int, float]]] = defaultdict(list)
        self._add(ties)
        self._spread()
        self._add(clearances)
        for node in self._sorted():
            self.x[node] = max([self.x[node], *(self.x[n] + gap for n, gap in self._before[node])])

    def require(self, left: int, right: int, gap: float) -> bool:
        """Pushes nodes to the right to make one more gap, unless the others rule it out."""
        pushes: dict[int, float] = {}
        pending = [(self.x[right] - self.x[left] - gap, right)]
        while pending and pending[0][0] < 0:
            lack, node = heappop(pending)
            if node == left:
                return False
            if node not in pushes:
                pushes[node] = -lack
                for other, least in self._after[node]:
                    heappush(pending, (lack + self.x[other] - self.x[node] - least, other))
        for node, push in pushes.items():
            self.x[node] += push
        self._add([(left, right, gap)])
        return True

    def close_up(self, nodes: Iterable[int]) -> None:
        """Moves each as far to the right as it can go without pushing."""
        for node in nodes:
            self.x[node] = min(self.x[other] - gap for other, gap in self._after[node])

    def _add(self, gaps: Iterable[Gap]) -> None:
        for left, right, gap in gaps:
            self._after[left].append((right, gap))
            self._before[right].append((left, gap))

    def _sorted(self) -> list[int]:
        earlier = {node: [n for n, _ in gaps] for node, gaps in self._before.items()}
        return list(TopologicalSorter(earlier).static_order())

    def _spread(self) -> None:
        """From the longest way's start: all that follows it, all that leads to that, and so on."""
        order, reach = self._sorted(), dict[int, float]()
        for node in reversed(order):
            reach[node] = max((reach[n] + gap for n, gap in self._after[node]), default=0)
        rank = {node: index for index, node in enumerate(order)}
        fresh, way = [max(order, key=reach.__getitem__)], 1
        self.x[fresh[0]] = 0.0
        while fresh:
            ahead, behind = (self._after, self._before)[::way]
            fresh = sorted(self._unplaced(fresh, ahead), key=rank.__getitem__)[::way]
            for node in fresh:
                known = (way * self.x[n] + gap for n, gap in behind[node] if n in self.x)
                self.x[node] = way * max(known)
            way = -way

    def _unplaced(self, nodes: list[int], ahead: Mapping[int, list[tuple[int, float]]]) -> set[int]:
        found, pending = set(), list(nodes)
        while pending:
            for node, _ in ahead[pending.pop()]:
                if node not in self.x and node not in found:
                    found.add(node)
                    pending.append(node)
        return found
