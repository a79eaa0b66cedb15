"""The micro level of the topology: pieces of track, how they join, and places on them."""

from collections import defaultdict
from typing import NamedTuple

from app.exchange.layouts.layout import LayoutError
from app.exchange.layouts.railml.document import Document, Element
from app.exchange.problems import quote
from app.railway.phrases import Phrase, about, phrase

_USUAL_LENGTH = 200.0
_OVERSHOOT = 0.01
"""The share of its length by which a place may lie beyond a piece, through rounding."""
_NAVIGABLE = {"both": True, "ab": True, "ba": True, "none": False}


class Tip(NamedTuple):
    """One end of a netElement."""

    piece: str
    end: int

    @property
    def opposite(self) -> "Tip":
        return Tip(self.piece, 1 - self.end)


class Relation(NamedTuple):
    source: Element
    tips: tuple[Tip, Tip]
    navigable: bool


class Place(NamedTuple):
    piece: str
    metres: float
    direction: str = ""
    """`normal`, `reverse`, `both`, or whatever else the file says."""


class Network:
    def __init__(self, document: Document) -> None:
        self.everything = document.by_id("netElement")
        self.pieces = _micro(document, self.everything)
        farthest: dict[str, float] = defaultdict(float)
        for spot in document.any("spotLocation"):
            piece = spot.get("netElementRef")
            farthest[piece] = max(farthest[piece], spot.number("pos") or 0)
        self.lengths = {
            key: _length(piece) or max(farthest[key], _USUAL_LENGTH)
            for key, piece in self.pieces.items()
        }
        relations = map(self._relation, document.by_id("netRelation").values())
        self.relations = {found.source.id: found for found in relations if found}

    def places(self, item: Element) -> list[Place]:
        """Where it stands on our level. Refuses a place there that cannot be made out."""
        spots = item.all("spotLocation")
        for spot in spots:
            if (key := spot.get("netElementRef")) not in self.everything:
                raise _fault(item, spot, phrase("there is no netElement {key}", key=quote(key)))
        return [self._place(item, s) for s in spots if s.get("netElementRef") in self.pieces]

    def rough_places(self, item: Element) -> list[Place]:
        """For what is only drawn: its spot, or both ends of each stretch. Never refuses."""
        found = []
        for part in item.within("associatedNetElement"):
            if (key := part.get("netElementRef")) in self.pieces:
                for end, whole in (("Begin", 0.0), ("End", self.lengths[key])):
                    metres = self._metres(key, part, end)
                    found.append(Place(key, whole if metres is None else metres))
        for spot in [] if found else item.all("spotLocation"):
            if (key := spot.get("netElementRef")) in self.pieces:
                metres = self._metres(key, spot)
                found.append(Place(key, self.lengths[key] / 2 if metres is None else metres))
            elif key in self.everything:
                parts = (part.get("ref") for part in self.everything[key].within("elementPart"))
                found += (Place(p, self.lengths[p] / 2) for p in parts if p in self.pieces)
        return found

    def _place(self, item: Element, spot: Element) -> Place:
        key = spot.get("netElementRef")
        metres = self._metres(key, spot)
        if metres is None:
            given = [f"{a} {quote(spot.get(a))}" for a in ("pos", "intrinsicCoord") if spot.get(a)]
            if not given:
                raise _fault(item, spot, phrase("give pos or intrinsicCoord"))
            cause = phrase(
                "{given} is no place on netElement {key}, which is {length} m long",
                given=given[0],
                key=quote(key),
                length=f"{self.lengths[key]:g}",
            )
            raise _fault(item, spot, cause)
        return Place(key, metres, spot.word("applicationDirection"))

    def _metres(self, key: str, spot: Element, end: str = "") -> float | None:
        """By the first of the three ways of saying it that makes sense."""
        length, pos = self.lengths[key], spot.number(f"pos{end}")
        shares = [None if pos is None else pos / length, spot.number(f"intrinsicCoord{end}")]
        if not _length(self.pieces[key]):
            shares.reverse()
        if not (spot.get(f"pos{end}") or spot.get(f"intrinsicCoord{end}")):
            shares += (_share(self.pieces[key], c) for c in spot.all(f"linearCoordinate{end}"))
        sound = (s for s in shares if s is not None and -_OVERSHOOT <= s <= 1 + _OVERSHOOT)
        return next((min(max(share, 0), 1) * length for share in sound), None)

    def _relation(self, source: Element) -> Relation | None:
        keys = [source.ref(f"element{side}") for side in "AB"]
        if not any(key in self.pieces for key in keys):
            return None
        for side, key in zip("AB", keys, strict=True):
            if key not in self.everything:
                raise source.fault(
                    phrase("element{side}: there is no netElement {key}", side=side, key=quote(key))
                )
            if key not in self.pieces:
                return None
            if source.number(position := f"positionOn{side}") not in (0, 1):
                raise source.fault(
                    phrase(
                        "{key} is {given}, not 0 or 1",
                        key=position,
                        given=quote(source.get(position)),
                    )
                )
        if (way := source.word("navigability")) not in _NAVIGABLE:
            raise source.fault(
                phrase("navigability is {given}, not Both, AB, BA or None", given=quote(way))
            )
        one, other = (
            Tip(key, int(source.number(f"positionOn{side}") or 0))
            for side, key in zip("AB", keys, strict=True)
        )
        if one == other:
            raise source.fault(phrase("it joins an end to itself"))
        return Relation(source, (one, other), _NAVIGABLE[way])


def _micro(document: Document, everything: dict[str, Element]) -> dict[str, Element]:
    listed: dict[str, set[str]] = defaultdict(set)
    for level in document.any("level"):
        refs = (resource.get("ref") for resource in level.all("networkResource"))
        listed[level.word("descriptionLevel")].update(refs)
    coarse = (listed["meso"] | listed["macro"]) - listed["micro"]
    pieces = {
        key: piece
        for key, piece in everything.items()
        if key not in coarse and (key in listed["micro"] or not piece.ref("elementPart"))
    }
    if not everything:
        raise LayoutError(phrase("the file describes no track: it has no netElement"))
    if not pieces:
        raise LayoutError(
            phrase(
                "the file describes no track: it has only lines and stations, with no micro level"
            )
        )
    return pieces


def _measures(piece: Element) -> dict[str, dict[float, float]]:
    """For each positioning system, the mileage at some shares of the piece's length."""
    found: dict[str, dict[float, float]] = defaultdict(dict)
    for point in piece.within("intrinsicCoordinate"):
        for coordinate in point.all("linearCoordinate"):
            share, measure = point.number("intrinsicCoord"), coordinate.number("measure")
            if share is not None and measure is not None:
                found[coordinate.get("positioningSystemRef")][share] = measure
    return {system: known for system, known in found.items() if 0 in known and 1 in known}


def _length(piece: Element) -> float | None:
    if (stated := piece.number("length") or 0) > 0:
        return stated
    return next((abs(known[1] - known[0]) for known in _measures(piece).values()), None)


def _share(piece: Element, coordinate: Element) -> float | None:
    known = _measures(piece).get(coordinate.get("positioningSystemRef"))
    measure = coordinate.number("measure")
    if not known or measure is None or known[0] == known[1]:
        return None
    return (measure - known[0]) / (known[1] - known[0])


def _fault(item: Element, spot: Element, cause: Phrase) -> LayoutError:
    return LayoutError(about(item, cause), line=spot.line)
