"""What an import makes of a station, for people to judge before they rely on it."""

from collections.abc import Iterator
from typing import NamedTuple

from app.railway.model import StationModel
from app.railway.project import Station
from app.railway.tables import Array
from app.railway.track import points_of


class Change(NamedTuple):
    table: str
    name: str
    before: str
    """Its bit or code, and whatever else decides its meaning. Empty if it was not there."""
    after: str


def changes(old: Station, new: Station) -> list[Change]:
    before, after = dict(_addresses(old)), dict(_addresses(new))
    found = (Change(*key, before.get(key, ""), after.get(key, "")) for key in before | after)
    return [change for change in found if change.before != change.after]


def objects_by_kind(model: StationModel) -> dict[str, list[str]]:
    kinds: dict[str, list[str]] = {}
    for item in model.objects.values():
        if item.kind != "lamp" or any(binding.meaning for binding in item.bindings):
            kinds.setdefault(item.kind, []).append(item.name)
    return kinds


def unrecognised(model: StationModel) -> dict[str, list[str]]:
    lamps = (item for item in model.objects.values() if item.kind == "lamp")
    of_routes = {route.command for route in model.station.plan.routes}
    commands = (c for c in model.commands.values() if c.name not in of_routes)
    return {
        "ts": [lamp.name for lamp in lamps if not any(b.meaning for b in lamp.bindings)],
        "tu": [c.name for c in commands if not (c.meaning or c.is_preliminary)],
    }


def lost_objects(old: StationModel, new: StationModel) -> list[str]:
    """Drawn objects that are left with no impulses, or too few to show a state."""
    plan = new.station.plan
    drawn = (
        *(point for node in plan.nodes for point in points_of(node)),
        *(track.detector for track in plan.tracks if track.detector),
        *(f"signal:{signal.name}" for signal in plan.signals),
        *(fixture.object for fixture in plan.fixtures),
    )
    return [key for key in dict.fromkeys(drawn) if _sight(new, key) < _sight(old, key)]


def _sight(model: StationModel, object_id: str) -> int:
    item = model.objects.get(object_id)
    return 0 if item is None else 1 + item.sighted


def _addresses(station: Station) -> Iterator[tuple[tuple[str, str], str]]:
    for row in station.ts:
        at = f"{row.bit}{' extra' * (row.array is Array.EXTRA)}{' inverted' * row.inverted}"
        at += _wired(row.block, row.terminal)
        if row.name:
            yield ("ts", row.name), at
        if row.flashing:
            yield ("ts", row.flashing), f"{at} ☼"
    for command in station.tu:
        pair = f" ← {command.preliminary}, {command.confirmed_by}" if command.preliminary else ""
        yield ("tu", command.name), f"{command.code}{_wired(command.block, command.key)}{pair}"


def _wired(block: str, position: str) -> str:
    return f" ({block}/{position})" if block or position else ""
