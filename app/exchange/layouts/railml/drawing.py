"""The file's own drawing, where it is a whole schematic plan with room for the signals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from statistics import median

from app.exchange.layouts.arrange.chains import PITCH, Chain, dressed, find_chains
from app.exchange.layouts.railml.document import Document, Element
from app.exchange.layouts.railml.network import Network
from app.exchange.layouts.railml.runs import Run
from app.exchange.layouts.railml.track import Trackwork
from app.railway.plan import Plan

_Line = list[complex]

_LEVEL_SHARE = 0.5
"""Of the track. A map has next to none that runs exactly level."""
_MOST_STRETCH = 3.0
_ROOM = 0.7
_ASTRAY = 0.3
_WIDEST = 1e5


def as_drawn(plan: Plan, document: Document, network: Network, work: Trackwork) -> Plan | None:
    chains = find_chains(plan)[1]
    runs = {tracks[0]: run for run, tracks in work.tracks_of.items()}
    if len(chains) != len(runs) or any(chain.steps[0].edge.index not in runs for chain in chains):
        return None
    for drawing in document.any("visualization") + document.any("infrastructureVisualization"):
        pieces = dict(_pieces(drawing, network))
        if pieces.keys() == network.pieces.keys():
            lines = {chain: _joined(runs[chain.steps[0].edge.index], pieces) for chain in chains}
            if scaled := _scaled(lines):
                return dressed(plan, scaled)
    return None


def _coordinates(projection: Element) -> _Line:
    pairs = [(spot.number("x"), spot.number("y")) for spot in projection.all("coordinate")]
    line = [complex(x, y) for x, y in pairs if x is not None and y is not None]
    return line if len(line) == len(pairs) else []


def _pieces(drawing: Element, network: Network) -> Iterator[tuple[str, _Line]]:
    """A piece is drawn as a line, or by a spot for each of its intrinsic coordinates."""
    projections = drawing.all("linearElementProjection", "spotElementProjection")
    drawn = {found.get("refersToElement"): _coordinates(found) for found in projections}
    for key, piece in network.pieces.items():
        marks = sorted(
            piece.within("intrinsicCoordinate"), key=lambda m: m.number("intrinsicCoord") or 0
        )
        line = drawn.get(key) or [spot for mark in marks for spot in drawn.get(mark.id, ())]
        if len(line) > 1:
            yield key, line


def _joined(run: Run, pieces: Mapping[str, _Line]) -> _Line:
    spots = (spot for tip in run.entries for spot in pieces[tip.piece][:: -1 if tip.end else 1])
    return [spot for spot, _ in groupby(spots)]


def _scaled(lines: Mapping[Chain, _Line]) -> dict[Chain, _Line] | None:
    """To our spacing of tracks, and wider if signals need it. None if it is not fit to use."""
    parts = [(a, b) for line in lines.values() for a, b in pairwise(line)]
    level = [(a, b) for a, b in parts if a.imag == b.imag]
    if any(len(line) < 2 for line in lines.values()) or _size(level) < _LEVEL_SHARE * _size(parts):
        return None
    heights = sorted({a.imag for a, _ in level})
    scale = PITCH / median([b - a for a, b in pairwise(heights)] or [_size(parts) / 20])
    needs = (
        _ROOM * sum(chain.gaps) / (_size(list(pairwise(line))) * scale)
        for chain, line in lines.items()
        if not chain.bare
    )
    stretch, origin = max([1.0, *needs]), parts[0][0]
    if stretch > _MOST_STRETCH or not _size(parts) * scale * stretch < _WIDEST:
        return None
    meeting = defaultdict(list)
    for chain, line in lines.items():
        meeting[chain.ports[0].node].append(line[0])
        meeting[chain.ports[1].node].append(line[-1])
    apart = (abs(spot - spots[0]) for spots in meeting.values() for spot in spots)
    if max(apart) * scale > _ASTRAY or max(abs(a - origin) for a, _ in parts) * scale > _WIDEST:
        return None
    return {
        chain: [complex((at - origin).real * stretch, (at - origin).imag) * scale for at in line]
        for chain, line in lines.items()
    }


def _size(parts: list[tuple[complex, complex]]) -> float:
    return sum(abs(b - a) for a, b in parts)
