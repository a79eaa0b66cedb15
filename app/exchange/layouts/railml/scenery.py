"""What stands beside the drawn track: platforms, level crossings and the names of stations."""

from collections.abc import Iterator
from statistics import mean

from app.exchange.layouts.arrange.chains import PITCH, along
from app.exchange.layouts.names import Names
from app.exchange.layouts.railml.document import Document, Element
from app.exchange.layouts.railml.network import Network, Place
from app.exchange.layouts.railml.track import Trackwork
from app.exchange.layouts.shapes import drawn_length, spot
from app.railway.findings import Findings
from app.railway.plan import Fixture, Label, Plan, Platform
from app.railway.track import TrackGraph

_PLATFORM_SIDES = (1.2, 1.8)
_SIGNAL_ROOM = 3.0
_SHORTEST_PLATFORM = 3.0
_ABOUT = 10.0
"""A name stands above all track within this distance to either side."""


class Scenery:
    def __init__(self, plan: Plan, network: Network, work: Trackwork) -> None:
        self._plan, self._network, self._work = plan, network, work
        self._edges = TrackGraph(plan, Findings()).edges

    def added(self, document: Document) -> Plan:
        platforms = (self._platform(item) for item in document.all("platform", "platformEdge"))
        parts = {
            "platforms": tuple(dict.fromkeys(filter(None, platforms))),
            "fixtures": tuple(self._crossings(document.all("levelCrossingIS"))),
            "labels": tuple(self._names(document.all("operationalPoint"))),
        }
        return self._plan.model_copy(update=parts)

    def _at(self, place: Place, margin: float = 0) -> complex:
        index, start, share = self._work.find(place)
        edge = self._edges[index]
        size = drawn_length(edge)
        margin = min(margin, size / 3)
        distance = margin + (size - 2 * margin) * (share if edge.start.node == start else 1 - share)
        return along([complex(*bend) for bend in edge.line], distance)

    def _platform(self, item: Element) -> Platform | None:
        places = self._network.rough_places(item)
        if not places:
            return None
        # An island's stretches lie along two tracks, and the first of them is enough.
        run, _, forward = self._work.runs.position(places[0])
        own = [place for place in places if self._work.runs.position(place).run is run]
        spots = sorted((self._at(place, _SIGNAL_ROOM) for place in own), key=lambda at: at.real)
        middle = (spots[0].real + spots[-1].real) / 2
        half = max(spots[-1].real - spots[0].real, _SHORTEST_PLATFORM) / 2
        index, start, _ = self._work.find(own[0])
        rightward = self._edges[index].start.node == start
        sides = (c.word("lateralSide") for c in item.within("linearCoordinateBegin"))
        below = (next(sides, "") == "right") == (forward == rightward)
        y = self._at(own[0], _SIGNAL_ROOM).imag
        near, far = (y + (side if below else -side) for side in _PLATFORM_SIDES)
        return Platform(
            start=spot(complex(middle - half, near)), end=spot(complex(middle + half, far))
        )

    def _crossings(self, items: list[Element]) -> Iterator[Fixture]:
        names = Names()
        for item in items:
            for place in self._network.rough_places(item)[:1]:
                name = names.claim(item.name, item.id)
                yield Fixture(object=f"crossing:{name}", at=spot(self._at(place, _SIGNAL_ROOM)))

    def _names(self, items: list[Element]) -> Iterator[Label]:
        for item in items:
            spots = [self._at(place) for place in self._network.rough_places(item)]
            if spots and item.name:
                x = mean(at.real for at in spots)
                near = (
                    e.line
                    for e in self._edges
                    if min(e.line)[0] - _ABOUT < x < max(e.line)[0] + _ABOUT
                )
                top = min((y for line in near for _, y in line), default=spots[0].imag)
                yield Label(text=item.name, at=spot(complex(x, top - PITCH)))
