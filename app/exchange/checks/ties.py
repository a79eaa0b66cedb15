"""What project.toml says about things in the stations' own files."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from app.exchange.document import Document, Unique
from app.exchange.problems import quote, suggestion
from app.exchange.station_files import StationFiles
from app.railway.model import ProjectModel
from app.railway.phrases import Phrase, phrase
from app.railway.plan import NodeKind
from app.railway.project import LineEnd


class Outline(NamedTuple):
    """All that is needed here of a station's files, which are too large to keep for every one."""

    complete: bool
    boundaries: list[str] | None
    """None if the plan could not be read."""

    @classmethod
    def of(cls, files: StationFiles) -> Self:
        plan = files.plan
        ends = [n.id for n in plan.nodes if n.kind is NodeKind.BOUNDARY] if plan else None
        return cls(files.complete, ends)


def check_ties(model: ProjectModel, files: Mapping[str, Outline], document: Document) -> None:
    _check_districts(model, files, document)
    joined = Unique(document)
    for entry, line in enumerate(model.project.lines):
        for key, end in (("from", line.start), ("to", line.end)):
            place = ("lines", entry, key)
            if fault := _end_fault(end, files):
                document.add(place, fault)
            else:
                joined.claim(
                    end,
                    place,
                    phrase("the boundary {station}:{node}", station=end.station, node=end.node),
                )


def _end_fault(end: LineEnd, files: Mapping[str, Outline]) -> Phrase | None:
    if not end.node:
        return phrase("write the end of a line as STATION:NODE, not {end}", end=quote(end.station))
    if end.station not in files:
        return phrase(
            "there is no station {station}{hint}",
            station=end.station,
            hint=suggestion(end.station, files),
        )
    boundaries = files[end.station].boundaries
    if boundaries is None or end.node in boundaries:
        return None
    listed = ", ".join(boundaries) or phrase("none")
    return phrase(
        "{node} is not a boundary node of station {station}, which has {listed}",
        node=end.node,
        station=end.station,
        listed=listed,
    )


def _check_districts(model: ProjectModel, files: Mapping[str, Outline], document: Document) -> None:
    for entry, station in enumerate(model.project.stations):
        if not files[station.id].complete:
            continue
        objects = model.stations[station.id].objects
        for number, district in enumerate(station.districts):
            for position, item in enumerate(district.objects):
                if item not in objects:
                    place = ("stations", entry, "districts", number, "objects", position)
                    document.add(
                        place,
                        phrase(
                            "station {station} has no object {object}",
                            station=station.id,
                            object=item,
                        ),
                    )
