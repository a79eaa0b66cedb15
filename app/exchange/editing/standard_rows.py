"""The impulses that a station built to the standard vocabulary has for each thing on its plan."""

import re
from collections.abc import Collection, Iterator
from enum import IntEnum
from typing import NamedTuple

from app.railway.findings import Findings
from app.railway.plan import NodeKind, Plan, RouteKind
from app.railway.track import Port, Step, TrackGraph, points_of

_SHUNT_NAME = re.compile(r"М\d")
_PLAIN_NAME = re.compile(r"[НЧМ].*|.*/.*|П|.*[^П]")
_FIXTURES = {
    "crossing": ("*.ПЕиз *.ПЕа *.ПЕн *.ПЕпз *.ПЕпо", "*.ПЕпз *.ПЕз~*.ПЕпз *.ПЕпо *.ПЕо~*.ПЕпо"),
    "footpath": ("*.ППз *.ППа *.ППн *.ППпз *.ППпо", "*.ППпз *.ППз~*.ППпз *.ППпо *.ППо~*.ППпо"),
}


class Need(IntEnum):
    """What a station that is short of inputs gives up last comes first."""

    VITAL = 0
    LOCKING = 1
    EXTRA = 2


class Kit(NamedTuple):
    """Rows that come and go together."""

    need: Need
    ts: tuple[tuple[str, str], ...] = ()
    """The steady and the flashing impulse of each input."""
    tu: tuple[tuple[str, str], ...] = ()
    """Each command, and its preliminary if it is a responsible one."""


class WayIn(NamedTuple):
    """From a boundary to the first signal or point."""

    boundary: str
    steps: list[Step]
    entry: str | None
    """The signal there, if it faces arriving trains."""


def _kit(need: Need, stem: str, ts: str, tu: str = "") -> Kit:
    """From words such as `*.СПз~*.СПир`: a flashing impulse or a preliminary follows the tilde."""

    def pairs(words: str) -> tuple[tuple[str, str], ...]:
        split = (word.partition("~") for word in words.split())
        return tuple((a.replace("*", stem), b.replace("*", stem)) for a, _, b in split)

    return Kit(need, pairs(ts), pairs(tu))


def station_kits(plan: Plan) -> Iterator[Kit]:
    """Cancelling, artificial release, station control, and each throat's responsible commands."""
    yield _kit(Need.VITAL, "", "ОТг ОТп", "ОТг")
    yield _kit(Need.VITAL, "", "ГРИп ГРИ~ГРИм", "ГРИп ГРИ~ГРИп")
    yield _kit(Need.VITAL, "", "ВСУИ ВСУ КРУ", "СУ ВСУ СУо")
    if any(map(points_of, plan.nodes)):
        for throat in "НЧ":
            yield _kit(Need.VITAL, throat, "*.САп *.СА", "*.САп *.СА~*.САп")
            locking = "*.ЗСпз *.ЗСз~*.ЗСпз *.ЗСпр *.ЗСр~*.ЗСпр"
            yield _kit(Need.EXTRA, throat, "*.ЗСпз *.ЗСпр *.ЗСз *.ЗСр", locking)


def object_kits(plan: Plan, shunting: Collection[str]) -> dict[str, list[Kit]]:
    """By object id. An object's first kit is the least that it works with."""
    graph = TrackGraph(plan, Findings())
    kits = {
        point: [_kit(Need.VITAL, point.partition(":")[2], "*.пк *.мк", "*.пу *.му")]
        for node in plan.nodes
        for point in points_of(node)
    }
    entries = {way.entry: way.steps for way in ways_in(graph) if way.entry}
    two_way = {step.edge.detector for steps in entries.values() for step in steps}
    kits |= _signals(plan, entries, shunting)
    roads = (f.object for f in plan.fixtures if f.object.startswith("crossing:"))
    kits |= {road: [_kit(Need.VITAL, road.partition(":")[2], "*.ПЕиз *.ПЕа")] for road in roads}
    for track in plan.tracks:
        if track.section:
            kits[f"section:{track.section}"] = _section(track.section)
        elif track.approach:
            kits[f"approach:{track.approach}"] = [_kit(Need.VITAL, track.approach, "*.ПУз")]
        elif track.line:
            kits[f"line:{track.line}"] = _line(track.line, f"line:{track.line}" in two_way)
    for fixture in plan.fixtures:
        kind, _, name = fixture.object.partition(":")
        if name and kind in _FIXTURES:
            kits[fixture.object] = [_kit(Need.VITAL, name, *_FIXTURES[kind])]
    return kits


def ways_in(graph: TrackGraph) -> Iterator[WayIn]:
    for node in graph.nodes.values():
        step = graph.leave(Port(node.id, "end")) if node.kind is NodeKind.BOUNDARY else None
        steps, entry = [], None
        while step and not entry:
            steps.append(step)
            plain = graph.nodes[step.head.node].kind is NodeKind.JOINT
            following = graph.follow(step, {}) if plain else None
            entry = graph.signals.get(following.tail) if following else None
            step = None if step.head in graph.signals else following
        if steps:
            yield WayIn(node.id, steps, entry)


def _signals(
    plan: Plan, entries: Collection[str], shunting: Collection[str]
) -> dict[str, list[Kit]]:
    trains = {route.entry for route in plan.routes if route.kind is RouteKind.TRAIN}
    shunts = {route.entry for route in plan.routes if route.kind is RouteKind.SHUNT}
    named = {signal.name for signal in plan.signals if _SHUNT_NAME.match(signal.name)}
    dwarfs = {*shunting, *named, *shunts} - trains
    kits = {}
    for name in (signal.name for signal in plan.signals):
        if name in dwarfs:
            own = [_kit(Need.VITAL, name, "*.МС", "*.МС"), _kit(Need.EXTRA, name, "*.МСо")]
        elif f"signal:{name}" in entries and name not in shunts:
            own = [
                _kit(Need.VITAL, name, "*.ВС", "*.ВС"),
                _kit(Need.EXTRA, name, "*.ВСко~*.ВСком"),
                _kit(Need.EXTRA, name, "*.ВСп *.ВСпп", "*.ВСпп *.ВСп~*.ВСпп"),
            ]
        else:
            own = [_kit(Need.VITAL, name, "*.С", "*.С"), _kit(Need.EXTRA, name, "*.Со")]
            if name in shunts or (dwarfs and not plan.routes):
                own.append(_kit(Need.VITAL, name, "*.См", "*.См"))
        kits[f"signal:{name}"] = own
    return kits


def _section(name: str) -> list[Kit]:
    if name.endswith("СП") and name != "СП":
        stem = f"{name.removesuffix('СП')}.СП"
    elif _PLAIN_NAME.fullmatch(name):
        stem = f"{name}.БП"
    else:
        stem = f"{name.removesuffix('П')}.П"
        return [_kit(Need.VITAL, stem, "*"), _kit(Need.LOCKING, stem, "*з")]
    return [_kit(Need.VITAL, stem, "*"), _kit(Need.LOCKING, stem, "*з~*ир", "*ир")]


def _line(name: str, two_way: bool) -> list[Kit]:
    kits = [_kit(Need.VITAL, name, "*.КПз")]
    if two_way:
        forced = "*.КПпас *.КПасо~*.КПпас *.КПасп~*.КПпас"
        kits.append(_kit(Need.VITAL, name, "*.КПо *.КПп", "*.КПсн"))
        kits.append(_kit(Need.EXTRA, name, "*.КПпас", forced))
    return kits
