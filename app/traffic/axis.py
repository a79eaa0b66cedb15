"""The order of stations down a train graph: the main line, then a band for each branch."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from app.railway.project import Project


class Row(NamedTuple):
    station: str
    distance: float
    """From the row above, in kilometres where they are known. Zero only for a band's first."""


def bands_of(project: Project, shown: Collection[str]) -> list[list[Row]]:
    """A junction stands in each of its bands."""
    km = {station.id: station.km for station in project.stations if station.id in shown}
    place = {station: index for index, station in enumerate(km)}
    links: dict[str, list[str]] = {station: [] for station in km}
    for ends in dict.fromkeys(
        frozenset((ln.start.station, ln.end.station)) for ln in project.lines
    ):
        if len(ends) == 2 and ends <= km.keys():
            one, other = ends
            links[one].append(other)
            links[other].append(one)
    alone = [station for station, neighbours in links.items() if not neighbours]
    chains = [_downward(chain, km, place) for chain in _chains(links, place)] or [[]]
    # A station that no line reaches still has a place, if the main line's kilometres give one.
    measured = {station: at for station, at in km.items() if at is not None}
    main = chains[0]
    if all(s in measured for s in main) and main == sorted(main, key=measured.__getitem__):
        chains[0] = sorted([*main, *(s for s in alone if s in measured)], key=measured.__getitem__)
    chains.append([station for station in alone if station not in chains[0]])
    lengths = [[_length(km[a], km[b]) for a, b in pairwise(chain)] for chain in chains]
    usual = median([length for band in lengths for length in band if length] or [1.0])
    return [
        list(map(Row, chain, [0.0, *(length or usual for length in band)]))
        for chain, band in zip(chains, lengths, strict=True)
        if chain
    ]


def _length(one: float | None, other: float | None) -> float:
    return 0.0 if one is None or other is None else abs(one - other)


def _downward(
    chain: list[str], km: Mapping[str, float | None], place: Mapping[str, int]
) -> list[str]:
    known = [at for station in chain if (at := km[station]) is not None]
    upward = known[0] > known[-1] if len(set(known)) > 1 else place[chain[0]] > place[chain[-1]]
    return chain[::-1] if upward else chain


def _chains(links: dict[str, list[str]], place: Mapping[str, int]) -> Iterator[list[str]]:
    """Takes the longest way out of `links`, again and again until none is left."""
    while start := next((station for station, others in links.items() if others), None):
        chain = _farthest(_farthest(start, links, place)[-1], links, place)
        for one, other in pairwise(chain):
            links[one].remove(other)
            links[other].remove(one)
        yield chain


def _farthest(start: str, links: Mapping[str, list[str]], place: Mapping[str, int]) -> list[str]:
    """Of ways equally long, the one to the station that the project lists first."""
    ways, queue = {start: [start]}, [start]
    for station in queue:
        for other in links[station]:
            if other not in ways:
                ways[other] = [*ways[station], other]
                queue.append(other)
    return max(ways.values(), key=lambda way: (len(way), -place[way[-1]]))
