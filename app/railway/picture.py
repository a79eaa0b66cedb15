"""What a station shows at one moment: its impulses and the states that they give."""

from collections.abc import Iterable
from typing import NamedTuple

from app.railway.impulses import Impulses, set_bits
from app.railway.kinds import UNKNOWN_STATE, ObjectState
from app.railway.model import StationModel
from app.railway.objects import StationObject
from app.railway.tuples import quick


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
        if item and self.impulses and self._knows(item):
            return item.roles_in(self.impulses.on)
        return None

    def shows(self, object_id: str, role: str) -> bool:
        return role in (self.roles(object_id) or ())

    def apply(self, impulses: Impulses | None) -> Change | None:
        """None for `impulses` makes the station stale. Returns None if nothing changed."""
        before, self.impulses = self.impulses, impulses
        if impulses == before:
            return None
        if before is None or impulses is None or before.known != impulses.known:
            return self._redraw(before or Impulses(), impulses or Impulses())
        on, off = [], []
        rising: list[StationObject] = []
        falling: list[StationObject] = []
        names, dependents = self.model.table.names, self.model.dependents
        for position in set_bits(before.on ^ impulses.on):
            if impulses.on >> position & 1:
                on.append(names.one(position))
                rising += dependents.at(position)
            else:
                off.append(names.one(position))
                falling += dependents.at(position)
        return quick(Change, (on, off, self._judge(rising + falling, impulses), False))

    def _redraw(self, old: Impulses, new: Impulses) -> Change:
        table = self.model.table
        everything = (1 << len(table.names)) - 1
        self.unknown = set(table.named(everything & ~new.known) if self.fresh else ())
        on, off = table.named(new.on & ~old.on), table.named(old.on & ~new.on)
        return Change(on, off, self._judge(self.model.objects.values(), new), whole=True)

    def _judge(self, items: Iterable[StationObject], impulses: Impulses) -> dict[str, ObjectState]:
        """The states that have changed."""
        changed, states = {}, self.states
        for item in items:
            state = item.state_in(impulses.on) if self._knows(item) else UNKNOWN_STATE
            if state != states[item.id]:
                changed[item.id] = states[item.id] = state
        return changed

    def _knows(self, item: StationObject) -> bool:
        if self.impulses is None or not self.unknown:
            return self.impulses is not None
        known = self.impulses.known
        return all(known >> position & 1 for position in item.positions)
