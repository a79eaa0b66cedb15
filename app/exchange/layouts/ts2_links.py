"""How ts2's items join up, and the way that each of its routes takes over them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.exchange.layouts.layout import LayoutError
from app.exchange.layouts.ts2_file import End, Item, Linked, Points, Route, Signal
from app.exchange.problems import quote
from app.railway.phrases import Phrase, phrase
from app.railway.plan import Position

PREVIOUS, NEXT, REVERSE = "previousTiId", "nextTiId", "reverseTiId"


class Tip(NamedTuple):
    """One end of an item."""

    item: str
    key: str

    @property
    def opposite(self) -> "Tip":
        return Tip(self.item, NEXT if self.key == PREVIOUS else PREVIOUS)


class Links:
    """Refuses a file in which an end leads nowhere, or to an item that does not lead back."""

    def __init__(self, items: Mapping[str, Item]) -> None:
        self.items = {key: item for key, item in items.items() if isinstance(item, Linked)}
        self._ends = {key: item.ends() for key, item in self.items.items()}
        self.across: dict[Tip, Tip] = {}
        if faults := [*self._join(items), *self._references()]:
            raise LayoutError(*faults)

    def at(self, tip: Tip) -> complex:
        return self._ends[tip.item][tip.key][1]

    def tips(self, item: str) -> list[Tip]:
        return [Tip(item, key) for key in self._ends[item]]

    def lie_of(self, route: Route) -> dict[str, Position] | None:
        """Each point's position, those off the path included. None if the exit is not reached."""
        asked = {
            k: Position.MINUS if v == "1" else Position.PLUS for k, v in route.directions.items()
        }
        passed: dict[str, Position] = {}
        tip = Tip(route.entry, NEXT)
        for _ in self.across:
            tip = self.across[tip]
            item = self.items[tip.item]
            if tip.item == route.exit and (tip.key == PREVIOUS or isinstance(item, End)):
                return passed | {
                    point: at for point, at in sorted(asked.items()) if point not in passed
                }
            if isinstance(item, End) or tip.item in passed or tip == (route.entry, PREVIOUS):
                break
            if not isinstance(item, Points):
                tip = tip.opposite
            elif tip.key == PREVIOUS:
                passed[tip.item] = asked.get(tip.item, Position.PLUS)
                tip = Tip(tip.item, NEXT if passed[tip.item] is Position.PLUS else REVERSE)
            else:
                passed[tip.item] = Position.PLUS if tip.key == NEXT else Position.MINUS
                tip = Tip(tip.item, PREVIOUS)
        return None

    def route_faults(self, key: str, route: Route) -> Iterator[Phrase]:
        what = phrase("route {route}", route=quote(key))
        if not isinstance(self.items.get(route.entry), Signal):
            yield phrase(
                "{what}: beginSignal {entry} is not a signal", what=what, entry=quote(route.entry)
            )
        if not isinstance(self.items.get(route.exit), Signal | End):
            yield phrase(
                "{what}: endSignal {exit} is not a signal", what=what, exit=quote(route.exit)
            )
        for point in route.directions:
            if not isinstance(self.items.get(point), Points):
                yield phrase(
                    "{what}: directions names {point}, which is not a point",
                    what=what,
                    point=quote(point),
                )

    def _join(self, everything: Mapping[str, Item]) -> Iterator[Phrase]:
        for tip in (tip for item in self.items for tip in self.tips(item)):
            if tip in self.across:
                continue
            other = self._ends[tip.item][tip.key][0]
            what = phrase("item {item}: {key}", item=quote(tip.item), key=tip.key)
            if not other:
                yield phrase(
                    "{what} is empty; link it, or close the track with an EndItem", what=what
                )
            elif other not in everything:
                yield phrase(
                    "{what} names {other}, which is not in the file", what=what, other=quote(other)
                )
            elif other not in self.items:
                yield phrase(
                    "{what} names {other}, which is not track", what=what, other=quote(other)
                )
            elif other == tip.item:
                yield phrase("{what} names the item itself", what=what)
            elif back := self._back(tip, other):
                self.across[tip], self.across[back] = back, tip
            else:
                yield phrase(
                    "{what} names {other}, which does not link back to it",
                    what=what,
                    other=quote(other),
                )

    def _back(self, tip: Tip, other: str) -> Tip | None:
        """Two items may be joined at both ends, and then only the drawing tells which is which."""
        free = (t for t in self.tips(other) if t not in self.across)
        back = (t for t in free if self._ends[other][t.key][0] == tip.item)
        return min(back, key=lambda t: abs(self.at(t) - self.at(tip)), default=None)

    def _references(self) -> Iterator[Phrase]:
        for key, item in self.items.items():
            what = phrase("item {key}", key=quote(key))
            if item.conflict and item.conflict not in self.items:
                yield phrase(
                    "{what}: conflictTiId names {other}, which is not track",
                    what=what,
                    other=quote(item.conflict),
                )
            paired = item.paired if isinstance(item, Points) else ""
            if paired and not isinstance(self.items.get(paired), Points):
                yield phrase(
                    "{what}: pairedTiId names {other}, which is not a point",
                    what=what,
                    other=quote(paired),
                )
