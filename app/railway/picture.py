"""What a station shows at one moment: its impulses and the states that they give."""

from functools import lru_cache
from typing import NamedTuple

from app.railway.impulses import Impulses, set_bits
from app.railway.kinds import KINDS, UNKNOWN_STATE, ObjectState
from app.railway.model import StationModel
from app.railway.objects import StationObject


class Change(NamedTuple):
    on: list[str]
    off: list[str]
    objects: dict[str, ObjectState]
    whole: bool = False
    """Freshness, or which impulses are known, changed too: readers need the whole picture."""


class Picture:
    """Fed alike by the live link and by the archive. It starts out stale."""

    def __init__(self, model: StationModel) -> None:
        self.model = model
        self.impulses: Impulses | None = None
        self.states = dict.fromkeys(model.objects, UNKNOWN_STATE)
        self.unknown: set[str] = set()
        """Impulses that a fresh station does not report."""

    @property
    def fresh(self) -> bool:
        return self.impulses is not None

    @property
    def on(self) -> set[str]:
        """Built on each reading, so keep it for several questions."""
        return set(self.model.table.named(self.impulses.on if self.impulses else 0))

    def state(self, object_id: str) -> str:
        return self.states.get(object_id, UNKNOWN_STATE).state

    def roles(self, object_id: str) -> frozenset[str] | None:
        """The roles that are on, or None when that is not known."""
        item = self.model.objects.get(object_id)
        return self._roles(item) if item else None

    def shows(self, object_id: str, role: str) -> bool:
        return role in (self.roles(object_id) or ())

    def apply(self, impulses: Impulses | None) -> Change | None:
        """None for `impulses` makes the station stale. Returns None if nothing changed."""
        before, self.impulses = self.impulses, impulses
        if impulses == before:
            return None
        table = self.model.table
        old, new = before or Impulses(), impulses or Impulses()
        on, off = table.named(new.on & ~old.on), table.named(old.on & ~new.on)
        whole = before is None or impulses is None or old.known != new.known
        if whole:
            everything = (1 << len(table.names)) - 1
            self.unknown = set(table.named(everything & ~new.known) if impulses else ())
            touched = self.model.objects
        else:
            at, flipped = self.model.dependents.at, (new.on & ~old.on, old.on & ~new.on)
            touched = {item.id: item for mask in flipped for p in set_bits(mask) for item in at(p)}
        changed = {}
        for item in touched.values():
            roles = self._roles(item)
            state = UNKNOWN_STATE if roles is None else _judge(item.kind, roles, item.sighted)
            if state != self.states[item.id]:
                changed[item.id] = self.states[item.id] = state
        return Change(on, off, changed, whole)

    def _roles(self, item: StationObject) -> frozenset[str] | None:
        if self.impulses is None:
            return None
        on, known = self.impulses
        if self.unknown and not all(known >> position & 1 for position in item.positions):
            return None
        return item.roles_in(on)


@lru_cache(maxsize=4096)
def _judge(kind: str, roles: frozenset[str], sighted: bool) -> ObjectState:
    return KINDS[kind].judge(roles, sighted=sighted)
