"""What sets two projects apart, in the railway's terms."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple

from app.exchange.editing.timetable_edits import describe_trains
from app.railway.model import ProjectModel, StationModel
from app.railway.phrases import N_
from app.railway.project import Project, Station
from app.railway.routes import Route

Facts = Mapping[str, str]
"""Things of one kind by name, each with what is said of it."""

STATION, IMPULSE, COMMAND = N_("Station"), N_("Impulse’s bit"), N_("Command’s code")
_FROM_OWN_FILES = ("ts", "tu", "plan", "measurements")


class Change(NamedTuple):
    topic: str
    name: str
    before: str | None
    """None for what is added."""
    after: str | None
    """None for what is removed."""
    grave: bool = False
    """If it is a slip, the field does or shows something other than what the screen names."""


class Part(NamedTuple):
    station: str | None
    """None for what belongs to the whole project."""
    name: str
    changes: list[Change]


def difference(old: ProjectModel, new: ProjectModel) -> list[Part]:
    """Only the parts that differ, each with its grave changes first."""
    parts = [Part(None, "", list(_project_changes(old.project, new.project)))]
    same_words = _words(old.project) == _words(new.project)
    for key, model in (old.stations | new.stations).items():
        before, after = old.stations.get(key), new.stations.get(key)
        if before is None or after is None:
            size = f"TS {len(_inputs(model))}, TU {len(model.commands)}"
            sides = (size, None) if before else (None, size)
            changes = [Change(STATION, model.station.name, *sides)]
        elif same_words and before.station == after.station:
            continue
        else:
            changes = sorted(_station_changes(before, after), key=lambda change: not change.grave)
        parts.append(Part(key, model.station.name, changes))
    return [part for part in parts if part.changes]


def _compare(topic: str, before: Facts, after: Facts) -> Iterator[Change]:
    for name in {**before, **after}:
        if before.get(name) != after.get(name):
            yield Change(topic, name, before.get(name), after.get(name))


def _project_changes(old: Project, new: Project) -> Iterator[Change]:
    topics: dict[str, Callable[[Project], Facts]] = {
        N_("Project"): _settings,
        N_("Link"): _links,
        N_("Line between stations"): _lines,
        N_("Vocabulary"): _words,
        N_("Timetabled train"): lambda project: describe_trains(project.timetable),
    }
    for topic, facts in topics.items():
        yield from _compare(topic, facts(old), facts(new))
    common = {s.id for s in old.stations} & {s.id for s in new.stations}
    orders = ({"": ", ".join(s.id for s in p.stations if s.id in common)} for p in (old, new))
    yield from _compare(N_("Order of stations"), *orders)


def _settings(project: Project) -> Facts:
    rules = {f"rules.{f.name}": str(getattr(project.rules, f.name)) for f in fields(project.rules)}
    return {"name": project.name, "timezone": project.timezone} | rules


def _links(project: Project) -> Facts:
    facts = {name: link.backend for name, link in project.links.items()}
    for name, link in project.links.items():
        facts |= {f"{name}.{option}": _plain(value) for option, value in link.options.items()}
    return facts


def _lines(project: Project) -> Facts:
    return {
        f"{':'.join(line.start)} – {':'.join(line.end)}": f"length = {line.length:g}"
        for line in project.lines
    }


def _words(project: Project) -> Facts:
    words = (*project.vocabulary.indications.words, *project.vocabulary.commands.words)
    return {word.pattern: _plain(word.model_dump(exclude_defaults=True)) for word in words}


def _station_changes(old: StationModel, new: StationModel) -> Iterator[Change]:
    for change in _compare(STATION, _own_settings(old.station), _own_settings(new.station)):
        yield change._replace(grave=change.name in ("link", "address"))
    for topic, facts in ((COMMAND, _codes), (IMPULSE, _inputs)):
        before, after = facts(old), facts(new)
        taken = set(before.values())
        for change in _compare(topic, before, after):
            # A new name on an old code or input is as grave as an old name on a new one.
            moved = change.before is not None or change.after in taken
            yield change._replace(grave=change.after is not None and moved)
    for change in _compare(N_("Responsible command"), _partners(old), _partners(new)):
        yield change._replace(grave=change.before is not None and change.name in new.commands)
    yield from _compare(N_("Object"), _objects(old), _objects(new))
    yield from _compare(N_("Route"), _routes(old), _routes(new))
    yield from _compare(N_("Measurement"), _measurements(old), _measurements(new))
    for topic, part in ((N_("Drawing"), _drawing), (N_("Blocks and terminals"), _wiring)):
        if _redone(part(old), part(new)):
            yield Change(topic, "", "", "")


def _own_settings(station: Station) -> Facts:
    keys = (field.name for field in fields(station) if field.name not in _FROM_OWN_FILES)
    facts = {key: _plain(getattr(station, key)) for key in keys if key != "districts"}
    facts |= {f"districts.{d.id}": f"{d.name}: {_plain(d.objects)}" for d in station.districts}
    return facts | {"address": f"0x{station.address:04X}"}


def _codes(model: StationModel) -> Facts:
    return {row.name: str(row.code) for row in model.station.tu}


def _inputs(model: StationModel) -> Facts:
    facts: dict[str, str] = {}
    for row in model.station.ts:
        place = str(row.bit) + ", extra" * (row.array == "extra") + ", inverted" * row.inverted
        facts |= {row.name: place, row.flashing: f"{place}, flashing"}
    facts.pop("", None)
    return facts


def _partners(model: StationModel) -> Facts:
    return {r.name: f"{r.preliminary}, {r.confirmed_by}" for r in model.station.tu if r.preliminary}


def _objects(model: StationModel) -> Facts:
    facts = {key: _plain(sorted(item.impulses)) for key, item in model.objects.items()}
    # Roles that are swapped by hand leave the impulses the same.
    bound = model.station.plan.objects
    return facts | {item.id: "; ".join(map(_plain, (item.roles, item.commands))) for item in bound}


def _routes(model: StationModel) -> Facts:
    return {key: _course(route) for key, route in model.lay_track().routes.items()}


def _course(route: Route) -> str:
    signs = {"plus": "+", "minus": "−"}
    points = (signs[lie] + point.partition(":")[2] for point, lie in route.points.items())
    sections = (section.partition(":")[2] for section in route.sections)
    return "; ".join(filter(None, (" ".join(points), " ".join(sections), route.command)))


def _measurements(model: StationModel) -> Facts:
    declared = model.station.measurements
    named = {c.id: c.model_dump() for c in declared.channels}
    named |= {c.name: c.model_dump() for c in declared.circuits}
    return {name: _plain(values) for name, values in named.items()}


def _drawing(model: StationModel) -> Mapping[str, object]:
    return {"": model.station.plan.model_copy(update={"routes": (), "objects": ()})}


def _wiring(model: StationModel) -> Mapping[str, object]:
    station = model.station
    inputs = {f"ts {row.name}": (row.block, row.terminal) for row in station.ts}
    return inputs | {f"tu {row.name}": (row.block, row.key) for row in station.tu}


def _redone(before: Mapping[str, object], after: Mapping[str, object]) -> bool:
    return any(after.get(key, value) != value for key, value in before.items())


def _plain(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_plain(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_plain, value))
    return "" if value is None else str(value)
