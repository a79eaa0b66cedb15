"""The inside of a Тракт KP: two masters, and pairs of modules on two CAN buses.

Which of them does the work is settled when a fault comes or goes, so a scan pays nothing for it.
"""

from collections import Counter
from math import ceil
from typing import NamedTuple

from app.railway.commands import Command
from app.railway.model import StationModel
from backends.wire import INPUT_MODULES, Header, KpStatus, Module

MASTERS = ("main", "reserve")
BUSES = ("CAN-A", "CAN-B")
CHANNELS = (1, 2)
COPIES = 3

LOW = Module.OUTPUT_LOW_MAIN | Module.OUTPUT_LOW_RESERVE
HIGH = Module.OUTPUT_HIGH_MAIN | Module.OUTPUT_HIGH_RESERVE
RESPONSIBLE = Module.RESPONSIBLE_OUTPUT_MAIN | Module.RESPONSIBLE_OUTPUT_RESERVE

_ALL = ~Module(0)
_INPUTS_A_USO = 32
_KEYS_A_USO = 16
_USO_A_BYTE = 8


class Path(NamedTuple):
    module: Module
    bus: str


def is_guarded(command: Command) -> bool:
    return command.responsible or command.is_preliminary


class Crate:
    """Call `settle` after changing any of the sets of faults."""

    def __init__(self, model: StationModel) -> None:
        self.dead_masters: set[str] = set()
        self.failed: set[Module] = set()
        self.dead_buses: set[str] = set()
        self.noisy_buses: set[str] = set()
        self.cut: set[Path] = set()
        """A module's own connection to a bus."""
        self.dead_uso: set[tuple[Module, int]] = set()
        self.astray: set[tuple[Module, int]] = set()
        """Channels of a responsible-output module that compute wrongly. Only a command shows it."""
        self._blocked: set[Module] = set()
        codes = sorted(command.code for command in model.commands.values())
        half = ceil(len(codes) / 2)
        self._keys = {
            code: (pair, place // _KEYS_A_USO % _USO_A_BYTE)
            for pair, own in ((LOW, codes[:half]), (HIGH, codes[half:]))
            for place, code in enumerate(own)
        }
        self.uso = dict.fromkeys(INPUT_MODULES, ceil(max(model.table.main_size, 1) / _INPUTS_A_USO))
        """How many are fitted to each module that has any."""
        for pair, keys in ((LOW, half), (HIGH, len(codes) - half)):
            self.uso |= dict.fromkeys(pair, min(ceil(max(keys, 1) / _KEYS_A_USO), _USO_A_BYTE))
        self.settle()

    def settle(self) -> None:
        self._blocked &= {module for module, _ in self.astray}
        self.master = next((name for name in MASTERS if name not in self.dead_masters), None)
        self.healthy = Module(sum(module.value for module in Module if self._buses(module)))
        boards = range(self.uso[Module.INPUT_MAIN])
        # A TS has no way to say that some of its inputs are unknown.
        self.sighted = all(self.path(INPUT_MODULES, uso) for uso in boards)
        self._answering = [
            Module(sum(m.value for m in self.healthy if self._is_clean(m, bus))) for bus in BUSES
        ]
        self._boards = {m: self._uso_health(m) for m in self.healthy if m in self.uso}

    def path(self, pair: Module, uso: int | None = None) -> Path | None:
        """The main module by either bus, and only then the reserve."""
        able = (module for module in pair if (module, uso) not in self.dead_uso)
        return next((Path(module, bus) for module in able for bus in self._buses(module)), None)

    def carries(self, command: Command) -> bool:
        """Whether the command gets as far as its key."""
        if not is_guarded(command):
            return self.path(*self._keys[command.code]) is not None
        path = self.path(RESPONSIBLE)
        return path is not None and self._is_agreed(path.module, command.code)

    def status(self, header: Header) -> KpStatus:
        can_a, can_b = self._answering
        return KpStatus(header, self.healthy, _ALL, can_a, can_b, self._boards)

    def _buses(self, module: Module) -> list[str]:
        """Those that reach it, a noisy one last."""
        if module in self.failed or module in self._blocked:
            return []
        whole = (b for b in BUSES if b not in self.dead_buses and (module, b) not in self.cut)
        return sorted(whole, key=self.noisy_buses.__contains__)

    def _is_clean(self, module: Module, bus: str) -> bool:
        return bus in self._buses(module) and bus not in self.noisy_buses

    def _uso_health(self, module: Module) -> bytes:
        fitted = self.uso[module]
        healthy = sum(1 << uso for uso in range(fitted) if (module, uso) not in self.dead_uso)
        return healthy.to_bytes(ceil(fitted / _USO_A_BYTE), "little")

    def _is_agreed(self, module: Module, code: int) -> bool:
        """The copies go by both buses, once: unlike other exchange, they are never repeated."""
        copies = Counter(
            code ^ (1 << copy) if copy and bus in self.noisy_buses else code
            for bus in self._buses(module)
            for copy in range(COPIES)
        )
        ((received, matching),) = copies.most_common(1)
        if matching < COPIES:
            return False
        results = {received ^ n if (module, n) in self.astray else received for n in CHANNELS}
        if len(results) > 1:
            # The reserve takes the next command, but not this one.
            self._blocked.add(module)
            self.settle()
        return len(results) == 1
