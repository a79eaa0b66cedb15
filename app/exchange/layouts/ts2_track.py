"""ts2's items as nodes and tracks. A run of lines becomes one track, and a signal a joint."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from app.exchange.layouts import ts2_file as ts2
from app.exchange.layouts.names import Names
from app.exchange.layouts.shapes import crossing, spot, straightened
from app.exchange.layouts.ts2_links import NEXT, PREVIOUS, REVERSE, Links, Tip
from app.railway.plan import Node, NodeKind, Signal, Track

PIXELS = 5.0
"""To a grid unit: the length of a point's legs in ts2."""
_STUB = 15.0
"""Pixels of track for an end that ts2 draws right on its neighbour."""
_SHORTEST, _LONGEST = 10.0, 1e6
_PORTS = {PREVIOUS: "toe", NEXT: "plus", REVERSE: "minus"}


@dataclass(slots=True)
class _Run:
    """A track that is being followed."""

    start: str
    line: list[complex]
    metres: float = 0.0
    items: list[str] = field(default_factory=list)


_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class Trackwork:
    def __init__(self, links: Links) -> None:
        self.nodes: dict[str, Node] = {}
        self.tracks: list[Track] = []
        self.signals: list[Signal] = []
        self.names: dict[str, str] = {}
        """The name of the signal, or the id of the node, that an item became."""
        self.tracks_of: dict[str, list[int]] = defaultdict(list)
        """The tracks that each item is part of, or that meet at it."""
        self.conflicts: list[tuple[str, str]] = []
        """Items that exclude each other though they are not drawn across each other."""
        self._links = links
        self._ids = Names()
        self._ports: dict[Tip, tuple[str, complex]] = {}
        self._crossings: dict[str, list[tuple[float, str, int]]] = defaultdict(list)
        self._beyond: set[str] = set()
        self._add_signals()
        self._add_points_and_ends()
        self._add_crossings()
        followed: set[Tip] = set()
        for tip in sorted(self._ports, key=lambda tip: self._ports[tip][1].real):
            if tip not in followed:
                followed.add(self._follow(tip))

    def reaches(self, item: str) -> bool:
        return item in self.tracks_of or item in self._beyond

    def _node(self, name: str, at: complex, kind: NodeKind, source: str = "") -> None:
        self.nodes[name] = Node(name, spot(at / PIXELS), kind, source_id=source)

    def _add_signals(self) -> None:
        signals = {k: i for k, i in self._links.items.items() if isinstance(i, ts2.Signal)}
        # Those with a name choose first, so that an id never takes it from them.
        for key in sorted(signals, key=lambda key: not signals[key].name.strip()):
            self.names[key] = self._ids.claim(signals[key].name, key)
        for key, item in signals.items():
            if item.type == "BUFFER" and (beyond := self._dead_end(Tip(key, NEXT))):
                self._beyond |= {key, *beyond}
                self._end(Tip(key, PREVIOUS), NodeKind.BUFFER, self._links.at(Tip(key, NEXT)))
        placed = set(self._beyond)
        for key, item in signals.items():
            if key not in placed:
                placed |= self._place(key, item, placed)

    def _dead_end(self, tip: Tip) -> list[str]:
        """The items from here to the edge of the model, if all are plain track."""
        passed = []
        while isinstance(self._links.items[(tip := self._links.across[tip]).item], ts2.Line):
            passed.append(tip.item)
            tip = tip.opposite
        return [*passed, tip.item] if isinstance(self._links.items[tip.item], ts2.End) else []

    def _place(self, key: str, item: ts2.Signal, placed: set[str]) -> set[str]:
        """Two signals that touch and face opposite ways share a joint."""
        joint, at = self.names[key], item.at
        ahead, behind = _SIDES if item.faces_left else _SIDES[::-1]
        ports = {Tip(key, NEXT): ahead, Tip(key, PREVIOUS): behind}
        facing = {key: ahead}
        for own in list(ports):
            twin = self._links.across[own]
            is_signal = isinstance(self._links.items[twin.item], ts2.Signal)
            if is_signal and twin.key == own.key and twin.item not in placed:
                ports[twin.opposite], facing[twin.item] = ports.pop(own), behind
                at = self._links.at(own)
                break
        self._node(joint, at, NodeKind.JOINT)
        self._ports |= {tip: (f"{joint}:{port}", at) for tip, port in ports.items()}
        self.signals += (Signal(self.names[k], joint, way, k) for k, way in facing.items())
        return set(facing)

    def _end(self, tip: Tip, kind: NodeKind, at: complex) -> None:
        self._node(self.names[tip.item], at, kind, tip.item)
        self._ports[tip] = self.names[tip.item], at

    def _add_points_and_ends(self) -> None:
        for key, item in self._links.items.items():
            if isinstance(item, ts2.Points):
                name = self.names[key] = self._ids.claim(item.name, key)
                self._node(name, item.at, NodeKind.POINT, key)
                self._ports |= {Tip(key, k): (f"{name}:{p}", item.at) for k, p in _PORTS.items()}
        for key, item in self._links.items.items():
            if isinstance(item, ts2.End) and key not in self._beyond:
                for tip in self._links.tips(key):
                    self.names[key] = self._ids.claim(item.name, key)
                    self._end(tip, NodeKind.BOUNDARY, self._edge_of_model(tip))

    def _edge_of_model(self, tip: Tip) -> complex:
        inner = self._links.across[tip]
        at = self._links.at(inner)
        if not isinstance(self._links.items[inner.item], ts2.Signal):
            return at
        return at + (_STUB if at.real > self._links.at(inner.opposite).real else -_STUB)

    def _add_crossings(self) -> None:
        items = self._links.items
        pairs = {(min(k, i.conflict), max(k, i.conflict)) for k, i in items.items() if i.conflict}
        for pair in sorted(pairs):
            drawn = all(type(items[key]) is ts2.Line and key not in self._beyond for key in pair)
            ends = [self._links.at(tip) for key in pair for tip in self._links.tips(key)]
            if not drawn or not (fractions := crossing(*ends)):
                self.conflicts.append(pair)
                continue
            name = self._ids.claim(f"x{pair[0]}")
            self._node(name, ends[0] + (ends[1] - ends[0]) * fractions[0], NodeKind.DIAMOND)
            for leg, (key, fraction) in enumerate(zip(pair, fractions, strict=True), 1):
                self._crossings[key].append((fraction, name, leg))

    def _follow(self, start: Tip) -> Tip:
        """Lays the tracks from one node's port to the next one's, which it returns."""
        port, at = self._ports[start]
        run = _Run(port, [at, self._links.at(start)], items=[start.item])
        tip = self._links.across[start]
        while tip not in self._ports:
            run = self._along(run, tip)
            tip = self._links.across[tip.opposite]
        port, at = self._ports[tip]
        if not isinstance(self._links.items[tip.item], ts2.End):
            run.line.append(self._links.at(tip))
        run.items.append(tip.item)
        self._lay(run, port, at)
        return tip

    def _along(self, run: _Run, tip: Tip) -> _Run:
        item = self._links.items[tip.item]
        assert isinstance(item, ts2.Line), "every other item has ports, or lies beyond a buffer"
        near, far = self._links.at(tip), self._links.at(tip.opposite)
        run.line.append(near)
        done = 0.0
        for fraction, enter, leave in self._stops(tip, near, far):
            at = near + (far - near) * fraction
            run.metres += item.length * (fraction - done)
            run.items.append(tip.item)
            self._lay(run, enter, at, hidden=isinstance(item, ts2.InvisibleLink) and fraction > 0)
            run, done = _Run(leave, [at]), fraction
        run.metres += item.length * (1 - done)
        run.items.append(tip.item)
        run.line.append(far)
        return run

    def _stops(self, tip: Tip, near: complex, far: complex) -> Iterator[tuple[float, str, str]]:
        """The nodes on a line: how far along each is, and the ports into it and out of it."""
        if isinstance(self._links.items[tip.item], ts2.InvisibleLink):
            for fraction, at in ((0.0, near), (1.0, far)):
                self._node(name := self._ids.claim(f"j{tip.item}"), at, NodeKind.JOINT)
                yield fraction, f"{name}:left", f"{name}:right"
        elif tip.key == PREVIOUS:
            for fraction, name, leg in sorted(self._crossings[tip.item]):
                yield fraction, f"{name}:a{leg}", f"{name}:b{leg}"
        else:
            for fraction, name, leg in sorted(self._crossings[tip.item], reverse=True):
                yield 1 - fraction, f"{name}:b{leg}", f"{name}:a{leg}"

    def _lay(self, run: _Run, end: str, at: complex, *, hidden: bool = False) -> None:
        via = tuple(spot(bend / PIXELS) for bend in straightened([*run.line, at])[1:-1])
        length = min(max(round(run.metres), _SHORTEST), _LONGEST)
        for item in dict.fromkeys(run.items):
            self.tracks_of[item].append(len(self.tracks))
        start, end = run.start.removesuffix(":right"), end.removesuffix(":left")
        self.tracks.append(Track(start, end, via, length=length, hidden=hidden))
