"""A drawing with its states written in: what static/js/plan/station.js does in a browser."""

import json
import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, fromstring, tostring

from markupsafe import Markup

from app.railway.kinds import UNKNOWN_STATE, ObjectState

States = Mapping[str, ObjectState]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DETECTED = ("plus", "minus")


def still(drawing: Markup, stations: Mapping[str, States]) -> Markup:
    """`drawing` is the product's own markup, in which every value is escaped."""
    if not drawing:
        return drawing
    root = fromstring(_NOT_XML.sub("\ufffd", drawing))
    for element in root.iter():
        element.attrib.pop("href", None)
        if (station := element.get("data-station")) is not None:
            _show(element, stations[station])
    return Markup(tostring(root, encoding="unicode", method="html"))


def _show(station: Element, states: States) -> None:
    idle: set[str] = set()
    for element in station.iter():
        if (object_id := element.get("data-object")) is not None:
            state, flags = states.get(object_id, UNKNOWN_STATE)
            element.attrib |= {"data-state": state, "data-flags": " ".join(flags)}
            for part in element.iterfind(".//*[@data-when]"):
                _switch(part, "data-on", on=part.get("data-when") in (state, *flags))
        if (point := element.get("data-blade")) is not None:
            lie = states.get(point, UNKNOWN_STATE).state
            _switch(element, "data-on", on=element.get("data-lie") == lie)
        if paths := element.get("data-paths"):
            idle |= _idle_edges(json.loads(paths), states)
    for edge in station.iterfind(".//*[@data-edge]"):
        _switch(edge, "data-idle", on=edge.get("data-edge") in idle)


def _idle_edges(paths: list[tuple[list[int], dict[str, str]]], states: States) -> set[str]:
    """Those of a section that its points lead away from. Doubt lights the track."""

    def allows(point: str, position: str) -> bool:
        state = states.get(point, UNKNOWN_STATE).state
        return state == position or state not in _DETECTED

    lit = {e for edges, lie in paths if all(map(allows, lie, lie.values())) for e in edges}
    return {str(e) for edges, _ in paths for e in edges if lit and e not in lit}


def _switch(element: Element, name: str, *, on: bool) -> None:
    if on:
        element.set(name, "")
    else:
        element.attrib.pop(name, None)
