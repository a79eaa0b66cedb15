"""Where a tracked train stands in the network, and which ways are open to it from there."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from app.control.situation import name_of
from app.railway.picture import Picture
from app.railway.routes import Route
from app.traffic.network import Gate, Network
from app.traffic.trains import Train


class Bearing(NamedTuple):
    station: str
    entry: Gate | None
    """The line that it is on, or going onto. None for one on a track, or going onto that."""
    exits: dict[Gate, list[str]]


def bearing_of(network: Network, picture: Picture, train: Train) -> Bearing | Gate | None:
    """A gate for a train that is leaving the section by it. None if its direction is unknown."""
    station, head = train.spots[0]
    signal, tracks = name_of(train.signal or ""), network.tracks.get(station, {})
    for gate in network.gates.get(station, ()):
        if signal and gate.signal == signal:
            return _towards(network, gate)
    if signal in tracks:
        return _on_track(network, station, [signal])
    if beside := network.signals_of(station, name_of(head)):
        return _on_track(network, station, beside) if train.day else None
    # In a throat, the route that it is on shows in the circuit behind its head and in the points.
    rear = next(iter(train.spots[1:]), train.behind)
    fitting = [
        (sum(picture.state(point) != lie for point, lie in route.points.items()), route, gate)
        for route, gate, circuits in _passages(network, station)
        if rear and (rear.object, head) in pairwise(circuits)
    ]
    if not fitting:
        return None
    _, route, out = min(fitting, key=lambda item: item[0])
    if out is None:
        return _on_track(network, station, [route.exit])
    return _towards(network, out.far) if out.far else out


def _towards(network: Network, entry: Gate) -> Bearing | None:
    return Bearing(entry.station, entry, network.exits(entry)) if entry.receptions else None


def _on_track(network: Network, station: str, signals: list[str]) -> Bearing | None:
    tracks = network.tracks[station]
    exits = {gate: [tracks[s]] for s in signals for gate in network.departures[station, s]}
    return Bearing(station, None, exits) if exits else None


def _passages(network: Network, station: str) -> Iterator[tuple[Route, Gate | None, list[str]]]:
    """Each route, the gate that it leaves by, and its circuits from the one before its signal."""
    for gate in network.gates.get(station, ()):
        for route in (route for routes in gate.receptions.values() for route in routes):
            yield route, None, [*gate.circuits[-1:], *route.sections]
    for signal, track in network.tracks.get(station, {}).items():
        for gate, ways in network.departures[station, signal].items():
            for way in ways:
                sections = (section for route in way for section in route.sections)
                yield way[0], gate, [f"section:{track}", *sections, *way[-1].outside]
