"""What objects and their states are called."""

from app.railway.objects import StationObject
from app.railway.phrases import N_
from app.web.i18n import translator

_KINDS = {
    "point": N_("Point {name}"),
    "section": N_("Section {name}"),
    "signal": N_("Signal {name}"),
    "line": N_("Line {name}"),
    "approach": N_("Approach {name}"),
    "crossing": N_("Crossing {name}"),
    "footpath": N_("Footpath {name}"),
    "detector": N_("Detector {name}"),
    "locking": N_("Point locking {name}"),
    "feeder": N_("Feeder {name}"),
    "generator": N_("Diesel generator"),
    "battery": N_("Station battery"),
    "mode": N_("Mode of control"),
}

# A station need not have an impulse for these states, so the vocabulary cannot name them.
_RESTING = {
    "unknown": N_("Not heard"),
    "unlit": N_("Nothing lit"),
    "dispatcher": N_("Dispatcher's control"),
    "open": N_("Open to the road"),
    "dead": N_("No voltage"),
    "stopped": N_("Not running"),
    "free": N_("Shows free"),
    "occupied": N_("Shows occupied"),
    "locked": N_("Shows locked"),
    "released": N_("Shows released"),
}


def object_title(item: StationObject, language: str) -> str:
    if template := _KINDS.get(item.kind):
        return translator(language)(template).format(name=item.name)
    meaning = role_title(item, "on", language)
    return f"{item.name}: {meaning}" if meaning else item.name


def role_title(item: StationObject, role: str, language: str) -> str:
    meanings = (b.meaning for b in item.bindings if b.role == role and b.meaning)
    return next((meaning.title(language) for meaning in meanings), "")


def state_title(item: StationObject, state: str, language: str) -> str:
    """Empty for a state that this object cannot show."""
    if state in _RESTING:
        return translator(language)(_RESTING[state])
    return role_title(item, state, language)


def tones(item: StationObject) -> dict[str, str]:
    """The object's roles that the vocabulary calls good, a warning or a fault."""
    return {b.role: b.meaning.tone for b in item.bindings if b.meaning and b.meaning.tone}
