"""A station's objects, found from its impulse names or bound by hand."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import lru_cache
from sys import intern

from app.railway import expressions
from app.railway.expressions import ExpressionError, Not
from app.railway.findings import Findings
from app.railway.impulses import ImpulseTable, name_positions
from app.railway.kinds import KINDS, UNKNOWN
from app.railway.phrases import about, all_of, one_of, phrase, text_of
from app.railway.plan import BoundObject
from app.railway.project import Station
from app.railway.station_object import Binding, Register, StationObject
from app.railway.vocabulary import Vocabulary, fold

__all__ = ["Binding", "StationObject", "find_objects"]


def find_objects(
    station: Station, vocabulary: Vocabulary, findings: Findings, table: ImpulseTable | None = None
) -> dict[str, StationObject]:
    """Every impulse but a measuring one is in some object: a name that fits nothing is a lamp."""
    rows = {name: i for i, row in enumerate(station.ts) for name in (row.name, row.flashing)}
    rows.pop("", None)
    by_hand = {
        bound.id: list(_bind_by_hand(bound, i, rows, vocabulary, findings))
        for i, bound in enumerate(station.plan.objects)
        if _well_named(bound, i, findings)
    }
    taken = {n for group in by_hand.values() for b in group for n in expressions.names_in(b[1])}
    found: dict[str, list[Binding]] = defaultdict(list)
    spellings: dict[str, str] = {}
    measuring = station.measurements.impulses
    for name, row in rows.items():
        if name in measuring:
            continue
        object_id, binding = _read(name, row, vocabulary, findings, quiet=name in taken)
        object_id = _one_spelling(object_id, spellings, row, findings)
        if any(own.role == binding.role for own in by_hand.get(object_id, ())):
            object_id, binding = f"lamp:{name}", Binding("on", name, None)
        if name not in taken or not object_id.startswith("lamp:"):
            found[intern(object_id)].append(binding)
    for object_id, bindings in by_hand.items():
        found[object_id] += bindings
    register = Register((table or ImpulseTable(station.ts)).names)
    index = name_positions(station.ts)
    objects = {
        key: StationObject(key, _completed(key, bindings), register, index)
        for key, bindings in found.items()
        if bindings
    }
    for item in objects.values():
        if not item.sighted and KINDS[item.kind].blind == UNKNOWN:
            needs = all_of(map(one_of, KINDS[item.kind].needs))
            message = phrase(
                "{object} needs impulses for {roles}; without them it may show as unknown",
                object=item.id,
                roles=needs,
            )
            findings.warn("ts", rows[item.impulses[0]], message)
    return objects


def _read(
    name: str, row: int, vocabulary: Vocabulary, findings: Findings, *, quiet: bool
) -> tuple[str, Binding]:
    readings = vocabulary.indications.readings(name)
    if len(readings) != 1:
        if readings and not quiet:
            options = one_of(match.fill(match.word.pattern) for match in readings)
            findings.warn(
                "ts",
                row,
                phrase(
                    "{name} could be {options}, so it is shown as a lamp",
                    name=name,
                    options=options,
                ),
            )
        elif not quiet:
            findings.warn(
                "ts",
                row,
                phrase("{name} is not in the vocabulary, so it is shown as a lamp", name=name),
            )
        return f"lamp:{name}", Binding("on", name, None)
    match = readings[0]
    if not match.exact:
        findings.warn(
            "ts",
            row,
            phrase(
                "{name} is read as {reading}", name=name, reading=match.fill(match.word.pattern)
            ),
        )
    object_id = match.fill(match.word.object) or f"lamp:{name}"
    return object_id, Binding(match.word.role or "on", name, match.word)


def _one_spelling(object_id: str, spellings: dict[str, str], row: int, findings: Findings) -> str:
    """`H1.С` typed with a Latin H belongs to the same signal as `Н1.Со`."""
    if object_id.startswith("lamp:"):
        return object_id
    kind, _, name = object_id.partition(":")
    first = spellings.setdefault(f"{kind}:" + "".join(map(_in_one_alphabet, name)), object_id)
    if first != object_id:
        findings.warn(
            "ts",
            row,
            phrase(
                "{object} mixes look-alike letters; it is read as {reading}",
                object=object_id,
                reading=first,
            ),
        )
    return first


@lru_cache(maxsize=1024)
def _in_one_alphabet(letter: str) -> str:
    """Case and dots tell objects apart, so only the alphabet is forgiven here."""
    return fold(letter).upper() if letter.isupper() else fold(letter) or letter


def _well_named(bound: BoundObject, entry: int, findings: Findings) -> bool:
    kind, _, name = bound.id.partition(":")
    if kind not in KINDS or not name:
        message = phrase(
            "write the id {id} as KIND:NAME, with a kind from {choices}",
            id=repr(bound.id),
            choices=", ".join(KINDS),
        )
        findings.error("objects", entry, message)
    return kind in KINDS and bool(name)


def _bind_by_hand(
    bound: BoundObject,
    entry: int,
    impulses: Container[str],
    vocabulary: Vocabulary,
    findings: Findings,
) -> Iterator[Binding]:
    kind = bound.id.partition(":")[0]
    for role, text in bound.roles.items():
        place = phrase("{object}, role {role}", object=bound.id, role=role)
        meaning = vocabulary.role(kind, role)
        if meaning is None and (kind, role) != ("lamp", "on"):
            findings.error(
                "objects",
                entry,
                phrase("{place}: a {kind} has no such role", place=place, kind=kind),
            )
            continue
        try:
            expression = text if text in impulses else expressions.parse(text)
        except ExpressionError as error:
            findings.error("objects", entry, about(place, text_of(error)))
            continue
        if missing := [n for n in expressions.names_in(expression) if n not in impulses]:
            findings.error(
                "objects",
                entry,
                phrase("{place}: {name} is not in the TS table", place=place, name=missing[0]),
            )
        else:
            yield Binding(role, expression, meaning)


def _completed(object_id: str, bindings: list[Binding]) -> list[Binding]:
    kind = KINDS[object_id.partition(":")[0]]
    unreported = set(kind.opposites or ()) - {b.role for b in bindings}
    if len(unreported) == 1:
        [other] = unreported
        # Any other lamp that gives a state, such as a flashing one, rules the opposite out too.
        telling = {role for rule in kind.rules for role in rule}
        lit = expressions.AnyOf(tuple(b.expression for b in bindings if b.role in telling))
        bindings.append(Binding(other, Not(lit.terms[0] if len(lit.terms) == 1 else lit), None))
    return bindings
