"""From a station's impulses over time to its measurements. Fed alike live and by the archive."""

from dataclasses import dataclass
from typing import NamedTuple

from app.railway.impulses import Impulses, ImpulseTable
from app.railway.measurements import Channel, Circuit, Verdict
from app.railway.model import StationModel

LONGEST_CONNECTION = 120.0
"""Seconds. A relay that holds longer is stuck; so no reading depends on anything older."""
_RELEASE_MS = 3000
"""The result may fall away a TS cycle before the circuit is shown disconnected."""


class Measurement(NamedTuple):
    at: float
    circuit: Circuit
    """As the project of that time had it."""
    counts: int

    @property
    def value(self) -> float:
        return self.circuit.value(self.counts)

    @property
    def verdict(self) -> Verdict:
        return self.circuit.judge(self.value)


class Meter:
    """A reading is the result that had settled when its circuit was seen to disconnect.

    Mere silence never makes one, since a link that has just died is silent too.
    """

    def __init__(self, model: StationModel) -> None:
        declared = model.station.measurements
        self._channels = [
            _ChannelMeter(channel, declared.on_channel(channel.id), model.table)
            for channel in declared.channels
        ]

    def feed(self, at: float, impulses: Impulses | None) -> list[Measurement]:
        """Takes each change of the station. None stands for a gap."""
        ms = round(at * 1000)  # As the archive keeps it.
        taken = (channel.feed(ms, impulses or Impulses()) for channel in self._channels)
        return [measurement for measurement in taken if measurement]


@dataclass(slots=True)
class _Connection:
    circuit: Circuit
    began: int
    level: int
    """The result with which the present still stretch began, at `since`."""
    since: int
    counts: int
    settled: int | None = None
    """The last result of the latest stretch that was long enough, which ended at `until`."""
    until: int = 0


class _ChannelMeter:
    def __init__(self, channel: Channel, circuits: list[Circuit], table: ImpulseTable) -> None:
        self._channel = channel
        self._bits = [table.index[name] for name in channel.result]
        self._circuits = {table.mask([circuit.connected]): circuit for circuit in circuits}
        self._relays = sum(self._circuits)
        self._mask = self._relays | table.mask(channel.result)
        self._closed: int | None = None
        """Which relays were closed at the last change; None if that is not known."""
        self._connection: _Connection | None = None

    def feed(self, ms: int, impulses: Impulses) -> Measurement | None:
        if impulses.known & self._mask != self._mask:
            self._closed = self._connection = None
            return None
        before, closed = self._closed, impulses.on & self._relays
        self._closed = closed
        counts = sum((impulses.on >> bit & 1) << power for power, bit in enumerate(self._bits))
        if closed == before:
            self._follow(ms, counts)
            return None
        # With two circuits connected at once, the result belongs to neither.
        taken = None if before is None or closed & before else self._finish(ms)
        circuit = None if before is None else self._circuits.get(closed)
        self._connection = _Connection(circuit, ms, counts, ms, counts) if circuit else None
        return taken

    def _follow(self, ms: int, counts: int) -> None:
        if connection := self._connection:
            if abs(counts - connection.level) > self._channel.jitter:
                self._end_stretch(connection, ms)
                connection.level, connection.since = counts, ms
            connection.counts = counts

    def _end_stretch(self, connection: _Connection, ms: int) -> None:
        if ms - connection.since >= self._channel.settle * 1000:
            connection.settled, connection.until = connection.counts, ms

    def _finish(self, ms: int) -> Measurement | None:
        connection = self._connection
        if connection is None or ms - connection.began > LONGEST_CONNECTION * 1000:
            return None
        self._end_stretch(connection, ms)
        if connection.settled is None or ms - connection.until > _RELEASE_MS:
            return None
        return Measurement(ms / 1000, connection.circuit, connection.settled)
