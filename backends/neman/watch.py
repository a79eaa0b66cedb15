"""One line set's reports, as faults and as diagnostics."""

from collections.abc import Iterator
from dataclasses import replace

from app.link import Fault, FaultKind
from app.railway.clock import Instant
from app.railway.diagnostics import (
    Changeover,
    ComputerSet,
    Condition,
    Heard,
    Matrix,
    StationDiagnostics,
    Unit,
)
from app.railway.impulses import set_bits
from app.railway.phrases import Phrase, phrase
from app.railway.project import Station
from backends.common.counters import Counters
from backends.common.options import MessageOptions
from backends.common.ordering import Series
from backends.neman.matrix import COLUMNS, LINES, ROWS, Blocks
from backends.neman.report import REASONS, SETS, Device, Report, Stock

CHANGEOVERS = "changeovers"


class SetWatch:
    def __init__(self, station: Station, options: MessageOptions, counters: Counters) -> None:
        self.blocks = Blocks(station)
        self._station = station.id
        self._lasts = options.stale_after
        self._counters = counters
        self._reports = Series[Report](options, counters)
        self._last: Heard[Report] | None = None
        self._silent = 0
        """The blocks that did not answer when a set could last ask them."""
        self._faults: dict[str, Fault] = {}

    def hear(self, stream: int, report: Report, now: Instant) -> list[Fault]:
        """The faults that have begun, changed or ended."""
        if not self._reports.accept_news(stream, report, now):
            return []
        before, self._last = self._last, Heard(report, now.steady, self._lasts)
        if before and replace(before.value, header=report.header) == report:
            return []
        if before:
            self._counters[CHANGEOVERS] += max(report.changes - before.value.changes, 0)
        if report.answering is not None:
            self._silent = self.blocks.fitted & ~report.answering
        found = (*self._of_sets(report), *self._of_matrix())
        old, self._faults = self._faults, {fault.subject: fault for fault in found}
        ended = [replace(f, active=False) for key, f in old.items() if key not in self._faults]
        return ended + [fault for key, fault in self._faults.items() if old.get(key) != fault]

    def describe(self, station: StationDiagnostics) -> StationDiagnostics:
        places = {name: divmod(place, len(COLUMNS)) for place, name in self.blocks.names.items()}
        matrix = Matrix(ROWS, COLUMNS, places)
        if (heard := self._last) is None:
            return replace(station, matrix=matrix)
        report = heard.value
        sets = tuple(self._set(number, report) for number in range(len(SETS)))
        reason = REASONS.get(report.reason)
        change = Changeover(report.changed_at, reason) if reason else None
        units = (*sets[0].devices, *sets[1].devices, *sets[report.active].blocks)
        return replace(
            station,
            units=Heard(units, heard.at, heard.lasts),
            matrix=replace(matrix, sets=Heard(sets, heard.at, heard.lasts), changeover=change),
        )

    def _set(self, number: int, report: Report) -> ComputerSet:
        stock = report.sets[number]
        devices = (Unit(_name(number, each), _of_device(stock, each)) for each in stock.fitted)
        blocks = (Unit(name, _of_block(stock, at)) for at, name in self.blocks.names.items())
        active = number == report.active
        return ComputerSet(SETS[number], active, stock.total, tuple(devices), tuple(blocks))

    def _of_sets(self, report: Report) -> Iterator[Fault]:
        for number, stock in enumerate(report.sets):
            for device in stock.fitted:
                if _of_device(stock, device) is Condition.FAILED:
                    blinding = number == report.active and device is Device.ADAPTER
                    yield self._fault(_name(number, device), None, None if blinding else 0)

    def _of_matrix(self) -> Iterator[Fault]:
        """A line on which every block is silent, and there are several, is one fault."""
        left = self._silent
        for line, places in LINES.items():
            served = places & self.blocks.fitted
            if served.bit_count() > 1 and not served & ~self._silent and served & left:
                left &= ~served
                text = phrase("No block answers on line {line} of the matrix.", line=line)
                yield self._fault(line, text, served)
        for place in set_bits(left):
            name = self.blocks.names[place]
            yield self._fault(name, phrase("Block {name} does not answer.", name=name), 1 << place)

    def _fault(self, subject: str, text: Phrase | None, places: int | None) -> Fault:
        blinds = self.blocks.impulses(places)
        kind = FaultKind.MODULE_FAILED
        return Fault(kind, self._station, subject, True, text=text, blinds=blinds)


def _name(number: int, device: Device) -> str:
    return f"{device.label} of {SETS[number]}"


def _of_device(stock: Stock, device: Device) -> Condition:
    if device in stock.working:
        return Condition.GOOD
    checked = device is Device.COMPUTER or Device.COMPUTER in stock.working
    return Condition.FAILED if checked else Condition.UNKNOWN


def _of_block(stock: Stock, place: int) -> Condition:
    if stock.answering is None:
        return Condition.UNKNOWN
    return Condition.GOOD if stock.answering >> place & 1 else Condition.FAILED
