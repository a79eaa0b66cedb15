"""Receipts that come as TS. One names no command, so only one command may be unanswered."""

from collections.abc import Sequence

from app.link import Reaction, Reading, Verdict
from app.railway.impulses import Impulses, ImpulseTable, Inputs
from app.railway.project import Station
from backends.common.policies import Acknowledged
from backends.mpc2.options import Mpc2Options

# Accepted is not done: the indications say that.
_ACCEPTED = 1, Verdict.PROGRESS, "received"
_REFUSED = -3, Verdict.FAILED, "refused by conditions"


class _Lamps:
    def __init__(self, table: ImpulseTable, options: Mpc2Options) -> None:
        self.accepted = table.mask(table.index.keys() & {options.accepted})
        self.refused = table.mask(table.index.keys() & {options.refused})
        self.lit = 0
        self.since = 0.0
        self._table = table
        self._inputs, self._impulses = Inputs(), Impulses()

    def risen(self, reading: Reading) -> int:
        """The receipts that were known to be off and are now on."""
        before = self._impulses
        self._impulses = self._table.advance(before, self._inputs, reading.inputs)
        self._inputs = reading.inputs
        lit = self._impulses.on & (self.accepted | self.refused)
        if lit != self.lit:
            self.lit, self.since = lit, reading.heard
        return lit & before.known & ~before.on


class Receipts(Acknowledged):
    """A station whose table has neither impulse is not waited for."""

    def __init__(self, options: Mpc2Options, stations: Sequence[Station]) -> None:
        super().__init__(options.receipt_timeout)
        lamps = {station.id: _Lamps(ImpulseTable(station.ts), options) for station in stations}
        self._lamps = {key: own for key, own in lamps.items() if own.accepted | own.refused}

    def allows(self, station: str, now: float) -> bool:
        if (lamps := self._lamps.get(station)) is None:
            return True
        # The last receipt must go out before the next can be seen, unless it has stuck.
        is_clear = not lamps.lit or now - lamps.since >= self._timeout
        return is_clear and super().allows(station, now)

    def read(self, reading: Reading) -> list[Reaction]:
        lamps = self._lamps.get(reading.station)
        if lamps is None or not (risen := lamps.risen(reading)):
            return []
        flight = self.flights.pop(reading.station, None)
        if flight is None or self._is_overdue(flight, reading.heard):
            return []
        meaning, order = _REFUSED if risen & lamps.refused else _ACCEPTED, flight.order
        return [Reaction(order.station, order.ticket, order.code, *meaning)]
