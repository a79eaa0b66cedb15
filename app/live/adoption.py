"""What a new version of the project changes for a running server."""

from dataclasses import dataclass

from app.railway.model import ProjectModel
from app.railway.project import Project


def changed_stations(old: ProjectModel, new: ProjectModel) -> set[str]:
    """Those that are added, removed or altered, or whose link, rules or vocabulary are."""

    def basis(model: ProjectModel, station: str) -> object:
        own = model.stations.get(station)
        return own and (own.station, model.project.links.get(own.station.link))

    everything = {*old.stations, *new.stations}
    if _common_ground(old.project) != _common_ground(new.project):
        return everything
    return {station for station in everything if basis(old, station) != basis(new, station)}


def _common_ground(project: Project) -> object:
    return project.rules, project.vocabulary.indications.words, project.vocabulary.commands.words


@dataclass(frozen=True, slots=True)
class Succession:
    model: ProjectModel
    stations: set[str]
    """Unknown until they are next heard. Whatever is under way there ends."""
    links: set[str]
    """Opened anew. Their other stations stay live meanwhile, on what was last heard."""


def succession(old: ProjectModel, new: ProjectModel, *, simulated: bool) -> Succession:
    """`new` takes over the models of unchanged stations, which the running logic holds."""
    stations = changed_stations(old, new)
    for station in new.stations.keys() - stations:
        new.stations[station] = old.stations[station]
    before, after = old.project, new.project
    names = {*before.links, *after.links}
    links = {name for name in names if before.links.get(name) != after.links.get(name)}
    links |= {s.link for s in (*before.stations, *after.stations) if s.id in stations}
    # The simulator starts afresh as a whole, and so numbers its messages anew on every link.
    if simulated and (links or before.lines != after.lines):
        links = names
    return Succession(new, stations, links)
