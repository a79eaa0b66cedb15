"""Each link against its backend, and the links against each other."""

from collections.abc import Iterator

from pydantic import ValidationError

from app.exchange.document import Document
from app.link import LinkError, LinkOptions
from app.plugins import find_backend
from app.railway.model import ProjectModel
from app.railway.phrases import phrase, text_of
from app.railway.project import LinkSettings, Project

_EVERY_HOST = {"0.0.0.0", "[::]"}


def check_links(model: ProjectModel, document: Document) -> None:
    project = model.project
    listening: list[tuple[str, str]] = []
    for name, link in project.links.items():
        options = _options(name, link, document)
        own = {station.id for station in project.stations_on(name)}
        if not is_for_stations(link):
            _refuse_stations(name, project, document)
        elif not own:
            document.add(
                ("links", name), phrase("no station is on link {link}", link=name), error=False
            )
        for place, station in (options.named_stations() if options else {}).items():
            if station not in own:
                document.add(
                    ("links", name, *place),
                    phrase("link {link} has no station {station}", link=name, station=station),
                )
        carried = [each for each in model.stations.values() if each.id in own]
        for objection in options.objections(carried) if options else ():
            document.add(("links", name), objection)
        for place, misfit in options.misfits(project.stations_on(name)) if options else ():
            document.add(("links", name, *place), misfit)
        for position, address in enumerate(_listen_addresses(options) if options else ()):
            for other, taken in listening:
                if _clash(address, taken):
                    message = phrase(
                        "cannot listen on {address}: link {link} listens on {taken}",
                        address=address,
                        link=other,
                        taken=taken,
                    )
                    document.add(("links", name, "listen", position), message)
            listening.append((name, address))
    _check_zones(project, document)


def _check_zones(project: Project, document: Document) -> None:
    """Only a warning: a server without a zone still runs the whole project."""
    for name, link in project.links.items():
        if not link.zone and len(project.zones) > 1:
            message = phrase("link {link} names no zone, so no zone's server runs it", link=name)
            document.add(("links", name), message, error=False)


def is_for_stations(link: LinkSettings) -> bool:
    try:
        return find_backend(link.backend).options_type.for_stations
    except LinkError:
        return True


def _refuse_stations(name: str, project: Project, document: Document) -> None:
    for place, station in enumerate(project.stations):
        if station.link == name:
            message = phrase("link {link} is a train's feed, and carries no station", link=name)
            document.add(("stations", place, "link"), message)


def _options(name: str, link: LinkSettings, document: Document) -> LinkOptions | None:
    try:
        return find_backend(link.backend).options_type.model_validate(link.options)
    except LinkError as error:
        document.add(("links", name, "backend"), text_of(error))
    except ValidationError as error:
        document.reject(("links", name), error)
    return None


def _listen_addresses(options: LinkOptions) -> Iterator[str]:
    """A backend that opens ports names them in `listen`, as one `host:port` or a list."""
    listen = options.model_dump(mode="json").get("listen") or []
    return map(str, listen if isinstance(listen, list) else [listen])


def _clash(one: str, other: str) -> bool:
    hosts, _, ports = zip(*(_spelt_out(a).rpartition(":") for a in (one, other)), strict=True)
    return ports[0] == ports[1] and (hosts[0] == hosts[1] or not _EVERY_HOST.isdisjoint(hosts))


def _spelt_out(address: str) -> str:
    return address.lower().replace("localhost:", "127.0.0.1:")
