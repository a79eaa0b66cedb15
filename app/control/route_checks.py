"""Whether a route can be set, from the indications alone: a chain of vetoes, each with its reason.

These spare the dispatcher a useless command. The station's interlocking keeps trains safe.
"""

from functools import cache

from app.control.refusals import Cause
from app.control.situation import name_of
from app.railway.kinds import UNKNOWN, UNKNOWN_STATE
from app.railway.phrases import N_, phrase
from app.railway.picture import Picture
from app.railway.plan import RouteKind
from app.railway.routes import ASPECTS, Route


def lies_for(route: Route, picture: Picture) -> bool:
    return all(picture.state(point) == lie for point, lie in route.points.items())


def is_set(route: Route, picture: Picture) -> bool:
    return picture.shows(route.signal, ASPECTS[route.kind]) and lies_for(route, picture)


def is_locked(route: Route, picture: Picture) -> bool:
    """Its signal may have closed, but the start of the route is still held."""
    held = bool(route.sections) and picture.shows(route.sections[0], "locked")
    return held and lies_for(route, picture)


def protected_parts(route: Route) -> list[str]:
    return [route.signal, *route.points, *route.sections, *route.outside]


def obstacle(route: Route, picture: Picture) -> Cause | None:
    for veto in (_unknown, _signal, _sections, _points, _line, _commands):
        if cause := veto(route, picture):
            return cause
    return None


def _cause(reason: str, template: str, object_id: str) -> Cause:
    return Cause(reason, phrase(template, name=name_of(object_id)), object_id)


def _unknown(route: Route, picture: Picture) -> Cause | None:
    for part in protected_parts(route):
        if picture.state(part) == UNKNOWN:
            return _cause("unknown_state", N_("The state of {name} is unknown."), part)
    return None


def _signal(route: Route, picture: Picture) -> Cause | None:
    if picture.state(route.signal) != "closed":
        return _cause("signal_open", N_("Signal {name} is already open."), route.signal)
    return None


def _sections(route: Route, picture: Picture) -> Cause | None:
    for section in route.sections:
        # Shunting may end on a track where wagons stand.
        may_be_occupied = (
            route.kind is RouteKind.SHUNT
            and section == route.sections[-1]
            and picture.model.objects[section].variety != "points"
        )
        if _is(section, "occupied", picture) and not may_be_occupied:
            return _cause("occupied", N_("Section {name} is occupied."), section)
        if _held(section, picture):
            return _cause("locked", N_("Section {name} is locked in another route."), section)
    return None


def _points(route: Route, picture: Picture) -> Cause | None:
    for point, lie in route.points.items():
        if picture.state(point) == lie:
            continue
        # A coupled point has a second end, in a section off the route.
        for section in picture.model.sections_of(point):
            if _held(section, picture) or _is(section, "occupied", picture):
                return _cause("point_locked", N_("Point {name} is locked or occupied."), point)
        if picture.state(_locking_of(point)) == "locked":
            return _cause("point_locked", N_("Point {name} is locked by command."), point)
    return None


def _line(route: Route, picture: Picture) -> Cause | None:
    if route.kind is not RouteKind.TRAIN or not route.outside:
        return None
    if line := route.line:
        item = picture.model.objects[line]
        directed = item.has("sending") or item.has("receiving")
        sending = picture.shows(line, "sending") or not item.has("sending")
        if directed and (not sending or picture.shows(line, "receiving")):
            return _cause("line_direction", N_("Line {name} is not set for sending."), line)
        if picture.shows(line, "key_staff_out"):
            return _cause("key_staff", N_("The key staff of line {name} is out."), line)
    for part in route.outside:
        if picture.state(part) in ("occupied", "fault"):
            return _cause("line_occupied", N_("The line is occupied at {name}."), part)
    return None


def _commands(route: Route, picture: Picture) -> Cause | None:
    needed: list[tuple[str, str]] = [
        (p, lie) for p, lie in route.points.items() if picture.state(p) != lie
    ]
    for object_id, action in (
        () if route.command else (*needed, (route.signal, ASPECTS[route.kind]))
    ):
        if picture.model.command_for(object_id, action) is None:
            return _cause("no_command", N_("The station has no command for {name}."), object_id)
    return None


def _held(section: str, picture: Picture) -> bool:
    return _is(section, "locked", picture) or _is(section, "releasing", picture)


def _is(section: str, condition: str, picture: Picture) -> bool:
    """From the state already judged, which is far quicker than asking the impulses again."""
    state, flags = picture.states.get(section, UNKNOWN_STATE)
    return condition == state or condition in flags


@cache
def _locking_of(point: str) -> str:
    """Points are locked by throat, and odd numbers lie in the odd throat."""
    digits = "".join(c for c in name_of(point).partition("/")[0] if c.isdecimal())
    return "" if not digits else "locking:Н" if int(digits) % 2 else "locking:Ч"
