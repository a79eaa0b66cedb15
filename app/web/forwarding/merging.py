"""The zones' answers made into the one that a single server would give."""

from collections.abc import Sequence
from datetime import datetime

from app.control.access import User
from app.live.frames import Json
from app.live.system import LiveSystem
from app.web.present import ALARM_PAGE, PRIORITIES, Presenter, listing

_HOLDER = ("controller", "capacity")


def merged(parts: Sequence[Json], system: LiveSystem) -> Json:
    """Lists are joined and counts added. Of the times, the earliest holds for all."""
    whole = dict(parts[0])
    if "channels" in whole:
        shown = max(parts, key=lambda part: (part["frame"] is not None, bool(part["channel"])))
        return shown | {"channels": [channel for part in parts for channel in part["channels"]]}
    for key, value in whole.items():
        if isinstance(value, list):
            whole[key] = [item for part in parts for item in part[key]]
        elif isinstance(value, int):
            whole[key] = sum(part[key] for part in parts)
        elif value is not None:
            whole[key] = min(part[key] for part in parts)
    if "alarms" in whole:
        whole["alarms"] = sorted(whole["alarms"], key=_urgency)[:ALARM_PAGE]
    if "stations" in whole:
        order = {station: place for place, station in enumerate(system.model.stations)}
        whole["stations"].sort(key=lambda station: order.get(station["id"], len(order)))
    return whole


def alarm_page(parts: Sequence[Json], start: int) -> Json:
    alarms = sorted((alarm for part in parts for alarm in part["items"]), key=_urgency)
    end = start + ALARM_PAGE
    more = end < len(alarms) or any(part["next"] for part in parts)
    return listing(alarms[start:end], end if more else None)


def stations(parts: Sequence[Json], user: User, system: LiveSystem, present: Presenter) -> Json:
    """`fresh` is of this server's own picture, like the station's state."""
    kept = {item["id"]: item for part in parts for item in part["items"]}
    system.catch_up()

    def shown(station: str) -> Json:
        own = present.station(station)
        if station in kept:
            return {**kept[station], "fresh": own["fresh"]}
        districts = [_unheld(district) for district in own["districts"]]
        return _unheld(own) | {"mode": "unknown", "districts": districts}

    return listing(map(shown, system.situation.visible_to(user)))


def _unheld(place: Json) -> Json:
    """A null `controller` would say that nobody controls it."""
    return {key: value for key, value in place.items() if key not in _HOLDER}


def _urgency(alarm: Json) -> tuple[bool, bool, int, float]:
    """The order of `open_alarms`."""
    raised = datetime.fromisoformat(alarm["raised_at"]).timestamp()
    priority = PRIORITIES.index(alarm["priority"])
    return alarm["shelved_until"] is not None, alarm["acknowledged"], priority, -raised
