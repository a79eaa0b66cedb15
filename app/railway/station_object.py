"""One object of a station, and how its roles follow from its impulses."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from app.railway import expressions
from app.railway.expressions import Expression
from app.railway.kinds import KINDS, ObjectState
from app.railway.names import Names
from app.railway.tables import intern_number, numbers
from app.railway.vocabulary import Indication


class Binding(NamedTuple):
    """One reason for a role to be on. A role with several is on when any holds."""

    role: str
    expression: Expression
    meaning: Indication | None


@dataclass(frozen=True, slots=True, eq=False)
class _Form:
    """What objects that are wired alike share. Its bindings call their impulses "0", "1", ..."""

    kind: str
    bindings: tuple[Binding, ...]
    size: int
    """The number of its impulses."""
    roles: frozenset[str]
    sighted: bool


@lru_cache(maxsize=4096)
def _form(kind: str, bindings: tuple[Binding, ...], size: int) -> _Form:
    roles = frozenset(binding.role for binding in bindings)
    return _Form(kind, bindings, size, roles, KINDS[kind].sighted(roles))


@lru_cache(maxsize=8192)
def _roles(form: _Form, lit: int) -> frozenset[str]:
    """Bit i of `lit` is the object's impulse i."""
    on = {str(i) for i in range(lit.bit_length()) if lit >> i & 1}
    return frozenset(b.role for b in form.bindings if expressions.holds(b.expression, on))


@lru_cache(maxsize=8192)
def _state(form: _Form, lit: int) -> ObjectState:
    return KINDS[form.kind].judge(_roles(form, lit), sighted=form.sighted)


def _renamed(bindings: Iterable[Binding], names: Mapping[str, str]) -> tuple[Binding, ...]:
    return tuple(Binding(role, expressions.renamed(e, names), word) for role, e, word in bindings)


class Register:
    """Where the impulses of a station's objects are in its table, one object after another."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.positions = numbers(len(names))


class StationObject:
    """A railway has half a million, so each keeps only its id and where its impulses are."""

    __slots__ = ("_form", "_register", "_start", "id")

    def __init__(
        self,
        object_id: str,
        bindings: Sequence[Binding],
        register: Register,
        index: Mapping[str, int],
    ) -> None:
        """`index` gives the position of each name in the station's table."""
        own = dict.fromkeys(n for b in bindings for n in expressions.names_in(b.expression))
        numbered = _renamed(bindings, {name: str(i) for i, name in enumerate(own)})
        self.id = object_id
        self._form = _form(object_id.partition(":")[0], numbered, len(own))
        self._register, self._start = register, intern_number(len(register.positions))
        register.positions.extend(index[name] for name in own)

    @property
    def positions(self) -> Sequence[int]:
        """Of its impulses, in the station's table."""
        return self._register.positions[self._start : self._start + self._form.size]

    @property
    def kind(self) -> str:
        return self._form.kind

    @property
    def name(self) -> str:
        return self.id.partition(":")[2]

    @property
    def sighted(self) -> bool:
        """False when the table lacks an impulse that the object's resting state depends on."""
        return self._form.sighted

    @property
    def variety(self) -> str:
        """`entry`, `exit`, `shunt` or `repeater`; `track`, `points` or `plain`; else empty."""
        return next((b.meaning.variety for b in self._form.bindings if b.meaning), "")

    @property
    def impulses(self) -> tuple[str, ...]:
        return tuple(self._register.names.at(self.positions))

    @property
    def bindings(self) -> tuple[Binding, ...]:
        return _renamed(self._form.bindings, {str(i): n for i, n in enumerate(self.impulses)})

    def meanings(self) -> Iterator[tuple[str, Indication]]:
        """Each role that a word of the vocabulary explains. Quicker than `bindings`."""
        return ((role, meaning) for role, _, meaning in self._form.bindings if meaning)

    def has(self, role: str) -> bool:
        return role in self._form.roles

    def roles(self, on: Container[str]) -> frozenset[str]:
        return _roles(self._form, sum(1 << i for i, n in enumerate(self.impulses) if n in on))

    def roles_in(self, on: int) -> frozenset[str]:
        """The same, from `Impulses.on`."""
        return _roles(self._form, self._lit(on))

    def state_in(self, on: int) -> ObjectState:
        return _state(self._form, self._lit(on))

    def _lit(self, on: int) -> int:
        lit, start = 0, self._start
        for position in reversed(self._register.positions[start : start + self._form.size]):
            lit = lit << 1 | on >> position & 1
        return lit

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, StationObject):
            return NotImplemented
        return self.id == other.id and self.bindings == other.bindings

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        return f"StationObject({self.id!r}, {self.bindings})"


class Dependents(Mapping[str, tuple[StationObject, ...]]):
    """An impulse's name to the objects whose state it bears on."""

    def __init__(self, names: Names, objects: Iterable[StationObject]) -> None:
        self._names = names
        self._first: list[StationObject | None] = [None] * len(names)
        self._further: dict[int, tuple[StationObject, ...]] = {}
        """Only objects that are bound by hand share an impulse."""
        for item in objects:
            for position in item.positions:
                if self._first[position] is None:
                    self._first[position] = item
                else:
                    self._further[position] = (*self._further.get(position, ()), item)

    def at(self, position: int) -> tuple[StationObject, ...]:
        """By the impulse's position, which is far quicker than by its name."""
        first = self._first[position]
        return () if first is None else (first, *self._further.get(position, ()))

    def __getitem__(self, name: str) -> tuple[StationObject, ...]:
        position = self._names.position(name)
        if position is None or not (found := self.at(position)):
            raise KeyError(name)
        return found

    def __iter__(self) -> Iterator[str]:
        return (name for name, first in zip(self._names, self._first, strict=True) if first)

    def __len__(self) -> int:
        return sum(first is not None for first in self._first)
