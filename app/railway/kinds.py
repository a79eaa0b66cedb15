"""The kinds of object, and how each turns the roles that are on into a state."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

UNKNOWN = "unknown"
UNLIT = "unlit"
"""The station is heard, but none of the impulses that would give a state is on."""


class ObjectState(NamedTuple):
    state: str
    flags: tuple[str, ...] = ()


UNKNOWN_STATE = ObjectState(UNKNOWN)


@dataclass(frozen=True, slots=True)
class Kind:
    rules: tuple[tuple[str, ...], ...]
    """Strongest first: a state, then the roles that give it. A state alone is its own role."""
    otherwise: str = UNLIT
    needs: tuple[tuple[str, ...], ...] = ()
    """`otherwise` is only claimed when the station reports one role from each of these groups."""
    blind: str = UNLIT
    """The state in place of `otherwise` when it does not."""
    opposites: tuple[str, str] | None = None
    """Where the station reports only one of these roles, the other is its negation."""

    def sighted(self, bound: Collection[str]) -> bool:
        return all(any(role in bound for role in group) for group in self.needs)

    def judge(self, on: frozenset[str], *, sighted: bool) -> ObjectState:
        for state, *roles in self.rules:
            if on.issuperset(shown := roles or [state]):
                return ObjectState(state, tuple(sorted(on.difference(shown))))
        return ObjectState(self.otherwise if sighted else self.blind, tuple(sorted(on)))

    @property
    def states(self) -> tuple[str, ...]:
        named = (*(rule[0] for rule in self.rules), self.otherwise, self.blind, UNKNOWN)
        return tuple(dict.fromkeys(named))


def _each(*states: str) -> tuple[tuple[str], ...]:
    return tuple((state,) for state in states)


KINDS = {
    "point": Kind(
        (("conflict", "plus", "minus"), *_each("plus", "minus")),
        otherwise="lost",
        needs=_each("plus", "minus"),
        blind=UNKNOWN,
    ),
    "section": Kind(
        _each("releasing", "occupied", "locked"), "free", _each("occupied"), blind=UNKNOWN
    ),
    "signal": Kind(
        _each("call_on", "open", "shunt"), "closed", (("open", "shunt"),), blind=UNKNOWN
    ),
    "line": Kind(
        (*_each("fault", "occupied", "free"), ("free", "free_flashing")),
        opposites=("free", "occupied"),
    ),
    "approach": Kind(_each("occupied", "free"), opposites=("free", "occupied")),
    "crossing": Kind(_each("failure", "barred", "closed"), "open", _each("closed")),
    "footpath": Kind(_each("failure", "closed"), "open", _each("closed")),
    "detector": Kind(_each("tripped", "fault", "healthy")),
    "locking": Kind(_each("locked", "released"), opposites=("locked", "released")),
    "feeder": Kind(_each("off", "loaded", "available"), "dead", _each("available")),
    "generator": Kind(_each("failure", "loaded", "running"), "stopped", _each("running")),
    "battery": Kind(_each("off", "discharging", "charging", "healthy")),
    "mode": Kind(_each("reserve", "station", "offered"), "dispatcher", (("station", "reserve"),)),
    "lamp": Kind(_each("on"), "off"),
}
