"""Announcements of trains that approach an open entry signal."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from app.control.situation import name_of
from app.monitoring.circuits import Gate, Layout
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.kinds import UNKNOWN
from app.railway.plan import NodeKind, Position
from app.railway.track import Step

ANNOUNCER = "lamp:АРИ"
NEXT_TRAIN_AFTER = 5.0
"""Seconds for which an approach must be free before what occupies it is another train."""

_OUTSIDE = ("approach:", "line:")
_POSITIONS = frozenset(Position)


class Announcement(NamedTuple):
    station: str
    at: Instant
    approach: str
    signal: str
    """Both are object ids."""
    origin: str | None
    """The label of the boundary that the train comes by."""
    track: str | None
    """A section's name. None where the plan and the points do not tell."""
    passes: bool
    """Every signal is open for it, through the station and out."""


class _Way(NamedTuple):
    track: str | None = None
    passes: bool = False


class Announcements:
    """To be made after `Movements`, which knows where a train came from."""

    def __init__(
        self, watch: Watch, layout: Layout, announce: Callable[[Announcement], None]
    ) -> None:
        self._watch = watch
        self._layout = layout
        self._announce = announce
        self._entries = dict(_entries(watch, layout))
        """Each entry signal's approach."""
        self._told: dict[str, _Way] = {}
        self._followed: set[str] = set()
        """Entries that have been known without a break since the last look."""
        if self._entries:
            onward = (gate.id for gate in layout.gates.values() if gate.for_trains)
            for item in {*self._entries, *self._entries.values(), *onward}:
                watch.on(item, self._changed)

    def _changed(self, _item: str, now: Instant) -> None:
        for signal, approach in self._entries.items():
            self._look(signal, approach, now)

    def _look(self, signal: str, approach: str, now: Instant) -> None:
        watch = self._watch
        aspect, occupied = watch.picture.state(signal), watch.shows(approach, "occupied")
        if aspect == UNKNOWN or occupied is None:
            self._followed.discard(signal)
            watch.cancel((ANNOUNCER, signal))
            return
        followed = signal in self._followed
        self._followed.add(signal)
        if not occupied:
            if signal in self._told:
                forget = partial(self._forget, signal)
                watch.once((ANNOUNCER, signal), now.steady + NEXT_TRAIN_AFTER, forget)
            return
        watch.cancel((ANNOUNCER, signal))
        gate = self._layout.gates.get(signal)
        if aspect not in ("open", "call_on") or (gate and _is_leaving(gate)):
            return
        way, told = self._way(signal) if gate else _Way(), self._told.get(signal)
        if told and told.track == way.track and told.passes >= way.passes:
            return
        self._told[signal] = way
        # What is found on first hearing a station may be old, or may have been announced already.
        if followed and (ANNOUNCER not in watch.model.objects or watch.shows(ANNOUNCER, "on")):
            origin = self._origin(signal) if gate else None
            self._announce(Announcement(watch.station, now, approach, signal, origin, *way))

    def _forget(self, signal: str, _now: Instant) -> None:
        del self._told[signal]

    def _way(self, signal: str) -> _Way:
        """The track that it will stop on, or else the first that it runs through."""
        graph, first, track = self._watch.model.graph, None, None
        steps = list(self._path(graph.leave(graph.signal_ports[signal])))
        for step in steps:
            gate = self._layout.gates.get(graph.signals.get(step.tail, ""))
            if gate and gate.for_trains and gate.id != signal:
                if self._watch.picture.state(gate.id) != "open":
                    return _Way(track)
                first = first or track
            detector = step.edge.detector or ""
            if detector.startswith(_OUTSIDE):
                return _Way(first, passes=True)
            track = name_of(detector) or None
        end = graph.nodes[steps[-1].head.node].kind
        if end is NodeKind.BUFFER:
            return _Way(track)
        return _Way(first, passes=end is NodeKind.BOUNDARY)

    def _origin(self, signal: str) -> str | None:
        graph = self._watch.model.graph
        arriving = graph.behind(graph.signal_ports[signal])
        back = self._path(arriving.reversed() if arriving else None)
        nodes = (graph.nodes[step.head.node] for step in back)
        return next((node.label or None for node in nodes if node.kind is NodeKind.BOUNDARY), None)

    def _path(self, step: Step | None) -> Iterator[Step]:
        """As the points lie, up to one that has no detection or lies against it."""
        graph, states = self._watch.model.graph, self._watch.picture.states
        lie = {key: Position(state) for key, (state, _) in states.items() if state in _POSITIONS}
        for _ in graph.edges:
            if step is None:
                return
            yield step
            step = graph.follow(step, lie)


def _entries(watch: Watch, layout: Layout) -> Iterator[tuple[str, str]]:
    for gate in layout.gates.values():
        approach = gate.behind.id if gate.behind else ""
        inward = not gate.ahead.id.startswith(_OUTSIDE)
        if gate.for_trains and inward and approach.startswith("approach:"):
            yield gate.id, approach
    if not layout.circuits:
        # With no plan, the railway's names tell: 1Н is the first approach to signal Н.
        for item in watch.model.objects:
            signal = item.replace("approach:1", "signal:", 1)
            if signal != item and signal in watch.model.objects:
                yield signal, item


def _is_leaving(entry: Gate) -> bool:
    approach = entry.behind
    return bool(approach and approach.stay and approach.stay.origin is entry.ahead)
