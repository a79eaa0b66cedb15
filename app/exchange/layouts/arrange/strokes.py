"""A first sketch with no heights: which track lies in one level line, and what is beside what."""

from collections import defaultdict
from typing import NamedTuple

from app.exchange.layouts.arrange.chains import PITCH
from app.exchange.layouts.arrange.flow import Flow, Link
from app.exchange.layouts.arrange.ruler import Ruler
from app.exchange.layouts.sections import Groups


class Slope(NamedTuple):
    """A diagonal from a node on one stroke to another stroke."""

    node: int
    host: int
    other: int
    side: int
    """The sign of y from the host to the other, or 0 if either will do."""
    way: int
    """The sign of x."""
    far: int | None = None
    """For a crossover, its node on the other stroke."""


class Sketch:
    """A stroke is track that runs level from end to end. Strokes are numbered from 0."""

    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        groups, through = Groups[Link](), dict[int, Link]()
        for link in flow.links:
            for end in link.ends:
                if not end.branch:
                    groups.join(link, through.setdefault(end.node, link))
        self.ruler = Ruler((k.left.node, k.right.node, _first_width(k)) for k in flow.links)
        self.crossovers = [
            link
            for link in sorted(flow.links, key=lambda link: self.ruler.x[link.left.node])
            if link.bare and link.left.branch and link.right.branch
            if groups.of(through[link.left.node]) is not groups.of(through[link.right.node])
            if self.ruler.require(link.right.node, link.left.node, -3 * PITCH)
        ]
        numbers, sloping = dict[Link, int](), set(self.crossovers)
        self.stroke_of = {
            link: numbers.setdefault(groups.of(link)[0], len(numbers))
            for link in flow.links
            if link not in sloping
        }
        self.host = {node: self.stroke_of[link] for node, link in through.items()}
        self.nodes: list[list[int]] = [[] for _ in numbers]
        """Those of each stroke from left to right, with the ones that it branches from."""
        for link in sorted(self.stroke_of, key=lambda link: self.ruler.x[link.left.node]):
            own = self.nodes[self.stroke_of[link]]
            own += [link.right.node] if own else [link.left.node, link.right.node]
        self.slopes = self._slopes()
        lefts, rights = ({link.ends[side].node for link in flow.links} for side in (0, 1))
        self.tips = (lefts ^ rights) - flow.turns
        """Buffer stops and boundaries."""
        self.sources = self.tips & lefts
        self.survey()

    def survey(self) -> None:
        """Takes the order of the nodes from the ruler. To be called when that has changed."""
        self.ruler.close_up(self.sources)
        order = sorted(self.host, key=self.ruler.x.__getitem__)
        self.column = {node: index for index, node in enumerate(order)}
        self.present: dict[int, list[int]] = defaultdict(list)
        """The strokes that pass through each column."""
        for stroke in range(len(self.nodes)):
            for column in self.columns_of(stroke):
                self.present[column].append(stroke)

    def columns_of(self, stroke: int) -> range:
        own = self.nodes[stroke]
        return range(self.column[own[0]], self.column[own[-1]] + 1)

    def _slopes(self) -> list[Slope]:
        slopes = [
            Slope(end.node, self.host[end.node], stroke, end.side, way)
            for link, stroke in self.stroke_of.items()
            for end, way in zip(link.ends, (1, -1), strict=True)
            if end.branch
        ]
        for left, right in (link.ends for link in self.crossovers):
            hosts = self.host[left.node], self.host[right.node]
            slopes.append(Slope(left.node, *hosts, left.side or -right.side, 1, right.node))
        return slopes


def _first_width(link: Link) -> float:
    slopes = link.left.branch + link.right.branch
    return PITCH if link.bare and slopes else link.width + slopes * PITCH
