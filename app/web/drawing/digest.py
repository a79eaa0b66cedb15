"""Stands in for the overview of a section whose plans are too many to read on one screen."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from markupsafe import Markup

from app.railway.model import ProjectModel, StationModel
from app.railway.objects import StationObject
from app.web.drawing.order import in_natural_order
from app.web.drawing.overview import section_overview

AT_ONCE = 250
"""Pieces of track in an overview. More are painted a few stations to a frame."""
READABLE = 600
"""More would be too small to read, and slow to paint."""
BEARABLE = 3000
"""So many are still drawn on asking, for a wall of screens or for zooming."""
_SUMMARY = 20
"""What a station with no plan counts for."""
_LAMPS = 12


class Digest(NamedTuple):
    id: str
    name: str
    tracks: list[StationObject]
    more: int
    """Tracks that have no lamp. The card's counts include them."""


def pieces(models: Iterable[StationModel]) -> int:
    return sum(len(model.station.plan.tracks) or _SUMMARY for model in models)


def bearable_overview(project: ProjectModel, language: str, stations: Collection[str]) -> Markup:
    """Empty where the plans are too many to be drawn together."""
    if len(stations) > 1 and pieces(project.stations[key] for key in stations) > BEARABLE:
        return Markup()
    return section_overview(project, language, stations)


def station_digest(model: StationModel) -> Digest:
    tracks = in_natural_order(item for item in model.objects.values() if item.variety == "track")
    shown = tracks if len(tracks) <= _LAMPS else tracks[: _LAMPS - 1]
    return Digest(model.id, model.station.name, shown, len(tracks) - len(shown))
