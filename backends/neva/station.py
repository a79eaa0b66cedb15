"""Puts one station's groups together: its inputs, then its flashing flags, then its extra TS."""

from collections.abc import Sequence

from app.link import Reading
from app.railway.impulses import Bits, ImpulseTable, Inputs
from app.railway.project import Station
from backends.neva.cycle import Window
from backends.neva.groups import Group
from backends.neva.options import NevaOptions


def split(inputs: Inputs, impulses: int, count: int) -> list[int]:
    """The values of the groups that a line set sends."""
    whole = 0
    for array in reversed(inputs):
        whole = whole << array.size | array.value
    return [whole >> n * impulses & (1 << impulses) - 1 for n in range(count)]


class Assembly:
    """A change is reported only from a cycle that brought every group.

    Groups of two cycles could show what never was, such as a point in both positions. They may
    only renew what has been reported, while none gainsays it, and the oldest gives its age.
    """

    def __init__(self, station: Station, options: NevaOptions) -> None:
        table = ImpulseTable(station.ts)
        self.id = station.id
        self.places = options.stations[station.id].places()
        self.last_slot = max(slot for _, slot in self.places)
        self.reading: Reading | None = None
        self._sizes = table.main_size, table.flashing_size, table.extra_size
        self._impulses, self._confirm = options.impulses, options.confirm
        self._reported: list[int] = []
        self._agreed: list[float] = []
        """When each group last had the value that has been reported."""
        self._seen: dict[int, int] = {}
        self._believed: dict[int, tuple[int, Window]] = {}

    def take(self, number: int, group: Group, window: Window) -> bool:
        """Whether the group is believed."""
        before, self._seen[number] = self._seen.get(number), group.value
        unchanged = bool(self._reported) and group.value == self._reported[number]
        if unchanged:
            self._agreed[number] = window.at
        if unchanged or group.value == before or (group.clean and not self._confirm):
            self._believed[number] = group.value, window
            return True
        return False

    def finish(self, cycle: int) -> Reading | None:
        """After the last of its slots. None if there is no news, even of its age."""
        groups = [self._believed[number] for number in sorted(self._believed)]
        self._believed.clear()
        if len(groups) == len(self.places) and all(w.cycle == cycle for _, w in groups):
            self._reported = [value for value, _ in groups]
            self._agreed = [window.at for _, window in groups]
        elif not self._reported or any(self._reported[n] != v for n, v in self._seen.items()):
            return None
        reading = Reading(self.id, self._join(self._reported), min(self._agreed))
        if reading == self.reading:
            return None
        self.reading = reading
        return reading

    def _join(self, values: Sequence[int]) -> Inputs:
        whole = sum(value << n * self._impulses for n, value in enumerate(values))
        left, arrays = len(values) * self._impulses, []
        for wanted in self._sizes:
            size = min(wanted, left)
            arrays.append(Bits(whole & (1 << size) - 1, size))
            whole, left = whole >> size, left - size
        return Inputs(*arrays)
