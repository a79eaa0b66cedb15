"""On a web node: which zone a request is for."""

import json
from collections.abc import Iterator

from fastapi import Request

from app.control.refusals import Invalid, Refusal
from app.live.frames import Json
from app.live.promptly import promptly
from app.live.system import LiveSystem
from app.railway.phrases import phrase
from app.railway.project import Project
from app.storage.whereabouts import Whereabouts
from app.web.auth import Session
from app.web.forwarding.archive import have_written
from app.web.forwarding.rules import API

_TRAINS = ("train", "thread_id")


async def zone_for(request: Request, session: Session, system: LiveSystem) -> str:
    """By what the request names; else by `?zone=`; else where the user works."""
    project, path = system.model.project, request.path_params
    if "station" in path:
        return project.zone_of(system.situation.station(path["station"]).id)
    asked = asked_zone(request, project)
    if len(project.zones) == 1:
        return project.zones[0]
    fields = dict(request.query_params) | _fields(await request.body())
    found = set(_named(fields, project))
    if path and not found:
        found = await _of_id(request, session, system)
    if not found and asked is not None:
        return asked
    stored, name = Whereabouts(system.store.db), session.user.name
    found = found or await promptly(lambda: _of_earlier(stored, name, fields))
    if not found:
        held = await promptly(lambda: stored.holds(name))
        if request.scope["path"] != f"{API}/handovers" or not held:
            return _usual(held, session, system)
        found = held
    if len(found) > 1:
        text = phrase(
            "This concerns several zones ({zones}), so nothing was done. "
            "Do it for the stations of one zone at a time.",
            zones=", ".join(sorted(found)),
        )
        raise Refusal("several_zones", text)
    return found.pop()


def asked_zone(request: Request, project: Project) -> str | None:
    zone = request.query_params.get("zone")
    if zone is not None and zone not in project.zones:
        raise Invalid("unknown_zone", phrase("The project has no zone {name}.", name=zone))
    return zone


def _fields(body: bytes) -> Json:
    """Whatever is wrong with a body, the keeper will say."""
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError):
        return {}
    return fields if isinstance(fields, dict) else {}


def _named(fields: Json, project: Project) -> Iterator[str]:
    stations = {station.id: project.zone_of(station.id) for station in project.stations}
    links = {name: link.zone for name, link in project.links.items()}
    places = fields.get("places")
    parts = [fields, *(places if isinstance(places, list) else ())]
    # A mishap's `place` is a station or a link.
    for key, zones in {"station": stations, "link": links, "place": links | stations}.items():
        names = (part.get(key) for part in parts if isinstance(part, dict))
        yield from (zones[name] for name in names if isinstance(name, str) and name in zones)


async def _of_id(request: Request, session: Session, system: LiveSystem) -> set[str]:
    stored, project = Whereabouts(system.store.db), system.model.project
    key, value = next(iter(request.path_params.items()))
    if not value.isprintable():
        return set()

    def look() -> set[str]:
        if key == "event_id":
            stations = stored.event(int(value)) if value.isdecimal() and len(value) < 10 else ()
            return {project.zone_of(s) for s in stations if s in system.model.stations}
        return stored.train(value) if key in _TRAINS else stored.record(value)

    if not (found := await promptly(look)):
        # It may be so new that only its keeper knows of it.
        await have_written(request, session, system, project.zones)
        found = await promptly(look)
    return found


def _of_earlier(stored: Whereabouts, user: str, fields: Json) -> set[str]:
    """A repeated request goes where the first went, and a correction where its order is."""
    request_id, corrects = fields.get("request_id"), fields.get("corrects")
    valid = isinstance(request_id, str) and request_id.isprintable()
    found = stored.request(user, str(request_id)) if valid else set()
    return found or (stored.order(corrects, user) if isinstance(corrects, int) else set())


def _usual(held: set[str], session: Session, system: LiveSystem) -> str:
    """It does not depend on who answers just now, so that asking again asks the same zone."""
    project = system.model.project
    own = {project.zone_of(s.id) for s in project.stations if session.user.covers(s.id)}
    return min(project.zones, key=lambda zone: (zone not in held, zone not in own))
