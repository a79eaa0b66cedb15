"""What one KP says of its own equipment, and the faults that the link can see for itself."""

from collections.abc import Iterator
from dataclasses import replace

from app.link import Fault, FaultKind
from app.railway.clock import Instant
from app.railway.diagnostics import Condition, Heard, Unit
from app.railway.impulses import set_bits
from app.railway.phrases import Phrase, phrase
from app.railway.project import Station
from backends.common.counters import Counters
from backends.common.options import MessageOptions
from backends.common.ordering import Series
from backends.wire import Diagnostics, KpStatus, Module

# Seconds. The gap between the two keeps a clock on the edge from raising a fault every second.
_SKEW_BEGINS = 5.0
_SKEW_ENDS = 3.0

DUMP_NAME = "KP diagnostics (0x0503)"


class Health:
    def __init__(self, station: Station, options: MessageOptions, counters: Counters) -> None:
        self.dumps: dict[str, Heard[bytes]] = {}
        self._station = station.id
        self._lasts = options.diagnostics_stale_after
        self._diagnostics = Series[Diagnostics](options, counters)
        self._status: Heard[KpStatus] | None = None
        self._units: tuple[Unit, ...] = ()
        """Built when first asked for, and kept while the status says the same."""
        self._fitted = dict.fromkeys(Module, 0)
        """The USO ever seen healthy. A clear bit alone does not tell failed from not fitted."""
        self._statuses = Series[KpStatus](options, counters)
        self._faults: dict[str, Fault] = {}
        self._skewed = False

    def check_modules(self, stream: int, status: KpStatus, now: Instant) -> list[Fault]:
        if not self._statuses.accept_news(stream, status, now):
            return []
        before, self._status = self._status, Heard(status, now.steady, self._lasts)
        if before and replace(before.value, header=status.header) == status:
            return []
        self._units = ()
        for module, uso in status.uso.items():
            self._fitted[module] |= int.from_bytes(uso, "little")
        old = self._faults
        self._faults = {
            subject: Fault(FaultKind.MODULE_FAILED, self._station, subject, True, text=text)
            for subject, text in self._failures(status)
        }
        ended = [replace(f, active=False) for key, f in old.items() if key not in self._faults]
        return ended + [fault for key, fault in self._faults.items() if key not in old]

    def keep(self, stream: int, message: Diagnostics, now: Instant) -> None:
        if self._diagnostics.accept_news(stream, message, now):
            self.dumps = {DUMP_NAME: Heard(message.data, now.steady, self._lasts)}

    def units(self) -> Heard[tuple[Unit, ...]] | None:
        if (heard := self._status) is None:
            return None
        self._units = self._units or tuple(self._unit(module, heard.value) for module in Module)
        return Heard(self._units, heard.at, heard.lasts)

    def check_clock(self, kp_time: int, now: Instant) -> list[Fault]:
        skew = kp_time - int(now.wall)
        skewed = abs(skew) > (_SKEW_ENDS if self._skewed else _SKEW_BEGINS)
        if skewed == self._skewed:
            return []
        self._skewed = skewed
        return [Fault(FaultKind.CLOCK_SKEW, self._station, "clock", skewed, f"{skew:+d} s")]

    def _failures(self, status: KpStatus) -> Iterator[tuple[str, Phrase | None]]:
        """One for each cause: a dead bus is not also a fault of each module on it."""
        buses = _by_bus(status)
        dead = [bus for bus, answering in buses.items() if not answering]
        for bus, answering in buses.items():
            if bus in dead:
                yield bus, phrase("No module of the KP answers on bus {bus}.", bus=bus)
                continue
            for module in status.working & ~answering:
                text = phrase("No answer on bus {bus}: {module}.", bus=bus, module=module.label)
                yield f"{module.label}, {bus}", text
        if status.working or len(dead) < len(buses):
            yield from ((module.label, None) for module in status.failed)
        for module, uso in status.uso.items():
            for n in set_bits(self._fitted[module] & ~int.from_bytes(uso, "little")):
                text = phrase(
                    "USO {number} has failed: {module}.", number=n + 1, module=module.label
                )
                yield f"{module.label}, USO {n + 1}", text

    def _unit(self, module: Module, status: KpStatus) -> Unit:
        buses = {bus: module in answering for bus, answering in _by_bus(status).items()}
        uso = status.uso.get(module, b"")
        healthy, fitted = int.from_bytes(uso, "little"), self._fitted[module]
        boards = tuple(_board(healthy >> n & 1, fitted >> n & 1) for n in range(len(uso) * 8))
        if module not in status.working:
            condition = Condition.FAILED if module in status.failed else Condition.OFF
        elif all(buses.values()) and Condition.FAILED not in boards:
            condition = Condition.GOOD
        else:
            condition = Condition.DEGRADED
        return Unit(module.label, condition, buses, boards)


def _by_bus(status: KpStatus) -> dict[str, Module]:
    return {"CAN-A": status.can_a, "CAN-B": status.can_b}


def _board(healthy: int, fitted: int) -> Condition:
    return Condition.GOOD if healthy else Condition.FAILED if fitted else Condition.OFF
