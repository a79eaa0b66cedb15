"""A board of tiles for every object that a station's plan does not draw."""

from collections import defaultdict

from markupsafe import Markup

from app.railway.kinds import KINDS
from app.railway.model import StationModel
from app.railway.objects import StationObject
from app.railway.phrases import N_
from app.web.drawing.markup import live, tag, when
from app.web.drawing.order import in_natural_order
from app.web.drawing.plan import drawn_objects
from app.web.drawing.wording import object_title, role_title, state_title, tones
from app.web.i18n import translator

_HEADINGS = {
    "mode": N_("Control of the station"),
    "supply": N_("Power supply"),
    "track": N_("Station tracks"),
    "section": N_("Track sections"),
    "point": N_("Point machines"),
    "signal": N_("Train signals"),
    "shunt": N_("Shunting signals"),
    "line": N_("Lines to neighbours"),
    "approach": N_("Approach sections"),
    "wayside": N_("Crossings and detectors"),
    "locking": N_("Locking of points"),
    "routes": N_("Setting and cancelling"),
    "responsible": N_("Responsible command lamps"),
    "faults": N_("Fault lamps"),
    "power": N_("Power lamps"),
    "station": N_("Station lamps"),
    "equipment": N_("Equipment lamps"),
    "lamp": N_("Other lamps"),
}
_GROUPS = {
    **dict.fromkeys(("feeder", "generator", "battery"), "supply"),
    **dict.fromkeys(("crossing", "footpath", "detector"), "wayside"),
}
_WORDLESS = ("point", "section", "signal", "approach", "lamp")
"""Kinds whose state is shown by a symbol alone."""
_DIRECTIONS = ("sending", "receiving")


def station_board(model: StationModel, language: str) -> Markup:
    _ = translator(language)
    drawn = drawn_objects(model)
    groups: dict[str, list[Markup]] = defaultdict(list)
    for item in in_natural_order(model.objects.values()):
        if item.id not in drawn:
            groups[_group(item)].append(_tile(item, language))
    sections = (
        tag("section", "", tag("h3", "", _(heading)), tag("ul", "", *groups[key]), data_group=key)
        for key, heading in _HEADINGS.items()
        if key in groups
    )
    return tag("div", "board strip" if drawn else "board", *sections, data_station=model.id)


def _group(item: StationObject) -> str:
    if item.kind == "lamp":
        return next((b.meaning.group for b in item.bindings if b.meaning), "") or "lamp"
    if (item.kind, item.variety) in (("section", "track"), ("signal", "shunt")):
        return item.variety
    return _GROUPS.get(item.kind, item.kind)


def _tile(item: StationObject, language: str) -> Markup:
    title, toned, states = object_title(item, language), tones(item), KINDS[item.kind].states
    worded = item.kind not in _WORDLESS
    parts = [tag("i", "sign"), tag("b", "", title if worded else item.name)]
    if worded:
        said = [("state", state, state_title(item, state, language)) for state in states]
        said += [("direction", role, role_title(item, role, language)) for role in _DIRECTIONS]
        spans = (tag("span", sort, w, title=w, **when(token)) for sort, token, w in said if w)
        parts.append(tag("small", "", *spans))
    parts += [
        tag("em", tone, "!", title=role_title(item, role, language), **when(role))
        for role, tone in toned.items()
        if item.kind != "lamp" and tone != "good"
    ]
    classes = (item.kind, item.variety, toned.get("on", ""), "worded" * worded)
    return tag("li", " ".join(filter(None, classes)), *parts, title=title, **live(item.id))
