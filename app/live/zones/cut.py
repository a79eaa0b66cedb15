"""The project as one zone's server runs it."""

from dataclasses import replace

from app.live.reach import Reach
from app.railway.model import ProjectModel
from app.railway.project import Project
from app.railway.timetable import Timetable


class ZoneReach(Reach):
    def __init__(self, zone: str) -> None:
        super().__init__()
        self._zone = zone

    def cut(self, model: ProjectModel) -> ProjectModel:
        project = cut_to_zone(model.project, self._zone)
        own = ProjectModel(project, (model.stations[station.id] for station in project.stations))
        self.elsewhere = {s.id: s.name for s in model.project.stations if s.id not in own.stations}
        return own


def cut_to_zone(project: Project, zone: str) -> Project:
    """A line to another zone becomes an open end, by which timetabled trains come and go.

    A hub in another zone stays: it is only a name among a user's stations.
    """
    links = {name: link for name, link in project.links.items() if link.zone == zone}
    stations = tuple(station for station in project.stations if station.link in links)
    kept = {station.id for station in stations}
    services = (
        replace(service, calls=tuple(call for call in service.calls if call.station in kept))
        for service in project.timetable.services
    )
    return replace(
        project,
        links=links,
        stations=stations,
        lines=tuple(x for x in project.lines if {x.start.station, x.end.station} <= kept),
        timetable=Timetable(tuple(service for service in services if service.calls)),
    )
