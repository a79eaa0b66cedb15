"""The file's track as nodes, tracks and signals that have no coordinates yet."""

from bisect import bisect
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from app.exchange.layouts.names import Names
from app.exchange.layouts.railml.document import Document, Element
from app.exchange.layouts.railml.junctions import Junctions
from app.exchange.layouts.railml.network import Network, Place, Tip
from app.exchange.layouts.railml.runs import Joint, Run, Runs
from app.exchange.layouts.railml.signals import Signalling
from app.exchange.problems import quote
from app.railway.phrases import Phrase, phrase
from app.railway.plan import Node, NodeKind, Signal, Track

_SHORTEST, _LONGEST = 10, 10**6
_WAYS = {"normal": (True,), "reverse": (False,), "both": (True, False), "": (True, False)}
_NO_CUT = ("clearancepoint", "virtualclearancepoint")


class _Stop(NamedTuple):
    metres: float
    enter: str
    leave: str


class OnTrack(NamedTuple):
    track: int
    start: str
    """The node from which `share` counts."""
    share: float


class Trackwork:
    def __init__(self, document: Document, network: Network, signalling: Signalling) -> None:
        self._network, self._ids = network, Names()
        self.warnings: list[Phrase] = []
        self.junctions = Junctions(document, network, self._ids)
        self.runs = Runs(network, self.junctions)
        self.nodes = list(self.junctions.nodes)
        self.tracks = [Track(*ports, length=_SHORTEST) for ports in self.junctions.inner]
        self.signals: list[Signal] = []
        self.shunting: set[str] = set()
        self.signal_names: dict[str, list[str]] = defaultdict(list)
        """By source id. One that applies both ways is two signals."""
        self.node_of: dict[str, str] = {}
        """The joint or end that a signal, detector, buffer stop or border became, by source id."""
        self.tracks_of: dict[Run, range] = {}
        self._stops: dict[Run, list[_Stop]] = defaultdict(list)
        self._ends: dict[Tip, Element] = {}
        self._place_signals(signalling)
        self._place_ends(document.all("bufferStop", "border"), signalling.route_ends)
        for detector in document.all("trainDetectionElement"):
            if detector.word("type") not in _NO_CUT:
                self._cut_at(detector, network.places(detector)[:1])
        for crossing in self.junctions.loose_crossings:
            self._place_crossing(crossing)
        for run in self.runs.all:
            self._lay(run)

    def find(self, place: Place) -> OnTrack:
        run, metres, _ = self.runs.position(place)
        stops = self._stops[run]
        index = min(max(bisect(stops, metres, key=lambda stop: stop.metres), 1), len(stops) - 1)
        start, end = stops[index - 1 : index + 1]
        share = (metres - start.metres) / ((end.metres - start.metres) or 1)
        return OnTrack(self.tracks_of[run][index - 1], start.leave.partition(":")[0], share)

    def _place_signals(self, signalling: Signalling) -> None:
        for post in signalling.posts:
            places = self._network.places(post.source)
            if not places:
                self.warnings.append(
                    phrase("{source} is left out: it stands on no track", source=post.source)
                )
                continue
            if (direction := places[0].direction) not in _WAYS:
                cause = phrase(
                    "applicationDirection is {direction}, not normal, reverse or both",
                    direction=quote(direction),
                )
                raise post.source.fault(cause)
            if len(_WAYS[direction]) > 1:
                self.warnings.append(
                    phrase(
                        "{source} faces no one way, so it is a signal each way", source=post.source
                    )
                )
            run, metres, forward = self.runs.position(places[0])
            run.signals += ((metres, normal == forward, post) for normal in _WAYS[direction])

    def _place_ends(self, ends: list[Element], route_ends: set[str]) -> None:
        """Each takes the nearest open end of its run. A border elsewhere may end a route."""
        for end in ends:
            for place in self._network.rough_places(end)[:1]:
                run, metres, _ = self.runs.position(place)
                tips = run.tips if metres <= run.length / 2 else run.tips[::-1]
                joined = self.junctions.ports, self.junctions.across
                free = [tip for tip in tips if not any(tip in taken for taken in joined)]
                if end.tag == "border":
                    at_end = min(metres, run.length - metres) < _SHORTEST
                    free = [tip for tip in free if tip == tips[0] and at_end]
                if free and free[0] not in self._ends:
                    self._ends[free[0]] = end
                elif end.id in route_ends:
                    self._cut_at(end, [place])
                elif end.tag == "bufferStop":
                    self.warnings.append(
                        phrase("{end} is left out: the track goes on past it", end=end)
                    )

    def _cut_at(self, item: Element, places: list[Place]) -> None:
        for run, metres, _ in map(self.runs.position, places):
            run.detectors.append((metres, item))

    def _place_crossing(self, crossing: Element) -> None:
        spots = map(self.runs.position, self._network.rough_places(crossing))
        found = list(dict.fromkeys((run, metres) for run, metres, _ in spots))
        if len(found) != 2:
            self.warnings.append(
                phrase("{crossing} is left out: it does not name two tracks", crossing=crossing)
            )
            return
        name = self._node(NodeKind.DIAMOND, crossing, "x")
        for leg, (run, metres) in enumerate(found, 1):
            self._stops[run].append(_Stop(metres, f"{name}:a{leg}", f"{name}:b{leg}"))

    def _node(self, kind: NodeKind, source: Element | None, stem: str) -> str:
        own = source and kind is not NodeKind.JOINT
        name = self._ids.claim(*((source.name, source.id) if source and own else ()), stem)
        label = source.name if source and kind is NodeKind.BOUNDARY else ""
        self.nodes.append(Node(name, (0, 0), kind, (), label, source.id if source else ""))
        self.node_of |= {source.id: name} if source else {}
        return name

    def _lay(self, run: Run) -> None:
        stops = self._stops[run]
        stops += (self._joint(metres, joint) for metres, joint in sorted(run.joints().items()))
        stops.sort(key=lambda stop: stop.metres)
        if run.tips[0] in self.junctions.across:
            seam = self._node(NodeKind.JOINT, None, "j")
            start, end = f"{seam}:right", f"{seam}:left"
        else:
            start, end = (self.junctions.ports.get(tip) or self._end(tip) for tip in run.tips)
        stops[:] = [_Stop(0, start, start), *stops, _Stop(run.length, end, end)]
        self.tracks_of[run] = range(len(self.tracks), len(self.tracks) + len(stops) - 1)
        for one, other in pairwise(stops):
            length = min(max(round(other.metres - one.metres), _SHORTEST), _LONGEST)
            self.tracks.append(Track(one.leave, other.enter, length=length))

    def _end(self, tip: Tip) -> str:
        source = self._ends.get(tip)
        kind = NodeKind.BUFFER if source and source.tag == "bufferStop" else NodeKind.BOUNDARY
        return self._node(kind, source, tip.piece)

    def _joint(self, metres: float, joint: Joint) -> _Stop:
        node = self._node(NodeKind.JOINT, joint.sources[0] if joint.sources else None, "j")
        self.node_of |= {source.id: node for source in joint.sources}
        for _, forward, posts in joint.masts.values():
            main = posts[0]
            name = self._ids.claim(main.name, main.source.id)
            self.signals.append(Signal(name, node, "right" if forward else "left", main.source.id))
            self.shunting |= {name} if main.shunting else set()
            for post in posts:
                self.signal_names[post.source.id].append(name)
                self.node_of[post.source.id] = node
            self.warnings += (
                phrase("{source} is one signal with {other}", source=p.source, other=main.source)
                for p in posts[1:]
            )
        return _Stop(metres, f"{node}:left", f"{node}:right")
