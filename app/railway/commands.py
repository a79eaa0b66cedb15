"""A station's commands: what each acts on, and what shows it carried out."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from app.railway import expressions
from app.railway.expressions import Expression
from app.railway.findings import Findings
from app.railway.measurements import MEASURE
from app.railway.objects import StationObject
from app.railway.phrases import phrase
from app.railway.project import Station
from app.railway.tables import TuRow
from app.railway.vocabulary import Duty, Instruction, Vocabulary, fold

_parse = lru_cache(maxsize=256)(expressions.parse)
"""A word's expectation is parsed once for all the commands that it names."""


@dataclass(frozen=True, slots=True)
class Command:
    name: str
    code: int
    object: str | None
    meaning: Instruction | None
    expects: Expression | None
    """Over the roles of `object`."""
    preliminary: str
    confirmed_by: str
    is_preliminary: bool

    @property
    def action(self) -> str:
        return self.meaning.action if self.meaning else ""

    @property
    def duty(self) -> Duty:
        return self.meaning.duty if self.meaning else Duty.TRAFFIC

    @property
    def responsible(self) -> bool:
        """True also for one that only looks responsible: with no partner it cannot be sent."""
        return bool(self.preliminary or (self.meaning and self.meaning.preliminary))

    def title(self, language: str) -> str:
        return self.meaning.title(language) if self.meaning else ""


def find_commands(
    station: Station,
    objects: Mapping[str, StationObject],
    vocabulary: Vocabulary,
    findings: Findings,
) -> dict[str, Command]:
    by_hand = _bound_by_hand(station, objects, vocabulary, findings)
    by_hand |= {circuit.command: (None, MEASURE) for circuit in station.measurements.circuits}
    preliminaries = {row.preliminary for row in station.tu}
    of_routes = {route.command for route in station.plan.routes}
    finder = _ObjectFinder(objects)
    commands = {}
    for entry, row in enumerate(station.tu):
        is_preliminary = row.name in preliminaries or (
            row.name not in by_hand and _looks_preliminary(row.name, vocabulary)
        )
        object_id, meaning = by_hand.get(row.name, (None, None))
        sets_route = row.name in of_routes and not vocabulary.commands.readings(row.name)
        if not (is_preliminary or meaning or sets_route):
            object_id, meaning = _read(row, entry, finder, vocabulary, findings)
        command = commands[row.name] = Command(
            row.name,
            row.code,
            object_id,
            meaning,
            _expectation(meaning, objects.get(object_id or "")),
            row.preliminary,
            row.confirmed_by,
            is_preliminary,
        )
        if command.responsible and not row.preliminary:
            message = phrase(
                "{name} looks responsible but has no preliminary, so it cannot be sent",
                name=row.name,
            )
            findings.warn("tu", entry, message)
    return commands


def _looks_preliminary(name: str, vocabulary: Vocabulary) -> bool:
    exactly_plain = any(match.exact for match in vocabulary.commands.readings(name))
    return not exactly_plain and bool(vocabulary.preliminaries.readings(name))


class _ObjectFinder:
    def __init__(self, objects: Mapping[str, StationObject]) -> None:
        self._objects = objects
        self._folded: dict[str, list[str]] = {}
        for object_id in objects:
            self._folded.setdefault(fold(object_id), []).append(object_id)

    def find(self, object_id: str) -> str | None:
        if object_id in self._objects:
            return self._objects[object_id].id
        near = self._folded.get(fold(object_id), [])
        if not near and object_id.startswith("section:"):
            # TU tables drop the П of a section between two points: 14/28.БПир for 14/28П.БП.
            near = self._folded.get(fold(object_id + "П"), [])
        return near[0] if len(near) == 1 else None


def _read(
    row: TuRow, entry: int, finder: _ObjectFinder, vocabulary: Vocabulary, findings: Findings
) -> tuple[str | None, Instruction | None]:
    readings = vocabulary.commands.readings(row.name)
    # In doubt, the reading that needs more care wins.
    readings = [match for match in readings if match.word.preliminary][:1] or readings
    if len(readings) != 1:
        findings.warn(
            "tu",
            entry,
            phrase("{name} is not in the vocabulary; it acts on no object", name=row.name),
        )
        return None, None
    match = readings[0]
    if not match.exact:
        findings.warn(
            "tu",
            entry,
            phrase(
                "{name} is read as {reading}", name=row.name, reading=match.fill(match.word.pattern)
            ),
        )
    wanted = match.fill(match.word.object)
    object_id = finder.find(wanted) if wanted else None
    if object_id and object_id != wanted:
        findings.warn(
            "tu",
            entry,
            phrase("{name} is taken to act on {object}", name=row.name, object=object_id),
        )
    elif wanted and not object_id and not wanted.startswith("lamp:"):
        findings.warn(
            "tu",
            entry,
            phrase(
                "{name} acts on {object}, which the TS table does not show",
                name=row.name,
                object=wanted,
            ),
        )
    return object_id, match.word


def _bound_by_hand(
    station: Station,
    objects: Mapping[str, StationObject],
    vocabulary: Vocabulary,
    findings: Findings,
) -> dict[str, tuple[str | None, Instruction | None]]:
    names = {row.name for row in station.tu}
    bound: dict[str, tuple[str | None, Instruction | None]] = {}
    for entry, item in enumerate(station.plan.objects):
        for action, name in item.commands.items():
            meaning = vocabulary.action(item.id.partition(":")[0], action)
            if meaning is None:
                findings.error(
                    "objects",
                    entry,
                    phrase("{object} has no action {action}", object=item.id, action=repr(action)),
                )
            elif name not in names:
                findings.error(
                    "objects",
                    entry,
                    phrase("{object}: {name} is not in the TU table", object=item.id, name=name),
                )
            elif item.id not in objects:
                findings.error(
                    "objects",
                    entry,
                    phrase("{object} has commands but no impulses", object=item.id),
                )
            else:
                bound[name] = item.id, meaning
    return bound


def _expectation(meaning: Instruction | None, target: StationObject | None) -> Expression | None:
    if meaning is None or target is None or not meaning.expects:
        return None
    expression = _parse(meaning.expects)
    return expression if any(map(target.has, expressions.names_in(expression))) else None
