"""A railML 3 file as a plan."""

from collections.abc import Iterator

from app.exchange.layouts.arrange import arranged
from app.exchange.layouts.fitting import folded
from app.exchange.layouts.layout import Layout
from app.exchange.layouts.railml.document import Document
from app.exchange.layouts.railml.drawing import as_drawn
from app.exchange.layouts.railml.network import Network, Place
from app.exchange.layouts.railml.routes import Interlocking
from app.exchange.layouts.railml.scenery import Scenery
from app.exchange.layouts.railml.signals import Signalling
from app.exchange.layouts.railml.track import Trackwork
from app.exchange.layouts.sections import with_sections
from app.railway.phrases import phrase
from app.railway.plan import Plan

_LONGEST_TITLE = 12
_BY_A_POINT = 150
"""Metres of track that are left in a point's section if the file has no detector on them."""


def read_railml(data: bytes) -> Layout:
    document = Document(data)
    network, signalling = Network(document), Signalling(document)
    work = Trackwork(document, network, signalling)
    interlocking = Interlocking(document, signalling, work)
    plan = Plan(nodes=tuple(work.nodes), tracks=tuple(work.tracks), signals=tuple(work.signals))
    plan = interlocking.routed(interlocking.coupled(plan))
    warnings = [*work.warnings, *interlocking.warnings]
    if signalling.distant:
        names = ", ".join(signal.name or signal.id[:100] for signal in signalling.distant[:20])
        more = ", …" * (len(signalling.distant) > 20)
        warnings.append(
            phrase(
                "distant signals stop no train, and are left out: {names}{more}",
                names=names,
                more=more,
            )
        )
    drawn = as_drawn(plan, document, network, work)
    if not drawn and any(document.any(f"{kind}ElementProjection") for kind in ("linear", "spot")):
        warnings.append(phrase("the file's drawing is partial, cramped or a map, and is not used"))
    plan = Scenery(drawn or arranged(plan, work.junctions.hands), network, work).added(document)
    plan = with_sections(plan, dict(_titles(document, network, work)), _ties(work))
    name = next((title.text for title in document.any("title")), "")
    return Layout(folded(plan), name, warnings, work.shunting)


def _titles(document: Document, network: Network, work: Trackwork) -> Iterator[tuple[int, str]]:
    """A track's name goes to the longest stretch of it, if it is short enough for a section's."""
    for track in document.all("track"):
        places = network.rough_places(track)
        if places and 0 < len(track.name) <= _LONGEST_TITLE:
            ends = [work.find(place).track for place in places]
            middles = (Place(p.piece, network.lengths[p.piece] / 2) for p in places)
            own = {*ends, *(work.find(middle).track for middle in middles)}
            yield max(sorted(own), key=lambda index: work.tracks[index].length or 0), track.name


def _ties(work: Trackwork) -> Iterator[tuple[int, int]]:
    """Keeps whole the tracks inside a slip, and short ones that the file's detectors do not cut."""
    detected = any(run.detectors for run in work.runs.all)
    for index, track in enumerate(work.tracks):
        if index < len(work.junctions.inner) or (detected and (track.length or 0) <= _BY_A_POINT):
            yield index, index
