"""From the adapter's bytes to readings, and to what a maintainer sees. No I/O."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from app.link import LinkState, Reading
from app.railway.diagnostics import (
    Diagnostics,
    Heard,
    Probe,
    Reception,
    StationDiagnostics,
    Stream,
    Sweep,
    Trace,
)
from app.railway.phrases import N_
from app.railway.project import Station
from backends.common.counters import Counters
from backends.neva.counters import NevaCount
from backends.neva.cycle import SILENCE, Cycle, Window
from backends.neva.groups import Group, GroupReader
from backends.neva.options import NevaOptions
from backends.neva.slices import PERIOD, samples
from backends.neva.station import Assembly

_STREAM = "main"
_LEVELS = bytes.maketrans(b"?.01", bytes([0, 10, 50, 90]))
_KEY = N_("Active tone at 90%, passive at 50%, pause at 10%, a lost slice at 0")
_WHOLE, _ONE = N_("Cycle of sub-channel"), N_("Group in sub-channel / slot")


class Receiver:
    def __init__(
        self, options: NevaOptions, stations: Sequence[Station], counters: Counters
    ) -> None:
        self._options = options
        self._counters = counters
        self._cycle = Cycle(options, counters)
        self._reader = GroupReader(options)
        self._stations = [Assembly(s, options) for s in stations if s.id in options.stations]
        self._due: dict[int, list[tuple[int, Assembly, int]]] = defaultdict(list)
        """By slot: the sub-channel, the station, and which of its groups."""
        for station in self._stations:
            for number, (sub_channel, slot) in enumerate(station.places):
                self._due[slot].append((sub_channel, station, number))
        self._windows: dict[int, Window] = {}
        self._last_cycle: list[Window] = []

    def receive(self, data: bytes, now: float) -> list[Reading]:
        return [each for window in self._cycle.feed(data, now) for each in self._read(window)]

    def is_alive(self, now: float) -> bool:
        return now - self._cycle.heard <= SILENCE

    def state(self, now: float) -> tuple[LinkState, str | None]:
        if not self.is_alive(now):
            return LinkState.DOWN, None
        heard = max((s.reading.heard for s in self._stations if s.reading), default=-inf)
        fresh = now - heard < self._options.stale_after
        return LinkState.UP if fresh else LinkState.DEGRADED, _STREAM

    def diagnostics(self) -> Diagnostics:
        options, heard = self._options, self._cycle.heard
        last = Heard(True, heard, SILENCE) if heard > -inf else None
        stations = {s.id: self._reception(s.reading) for s in self._stations if s.reading}
        streams = (Stream(_STREAM, options.port, last),)
        return Diagnostics(streams, stations, probes=dict(self._probes()))

    def _read(self, window: Window) -> Iterator[Reading]:
        self._windows[window.slot] = window
        if window.slot == self._options.slots:
            self._last_cycle = list(self._windows.values())
        for sub_channel, station, number in self._due[window.slot]:
            group = self._reader.read(samples(window.slices, sub_channel))
            if isinstance(group, Group):
                believed = station.take(number, group, window)
                self._counters[NevaCount.GROUPS if believed else NevaCount.UNCONFIRMED] += 1
            else:
                self._counters[group] += 1
        for station in self._stations:
            if station.last_slot == window.slot and (reading := station.finish(window.cycle)):
                yield reading

    def _reception(self, reading: Reading) -> StationDiagnostics:
        arrival = Heard(True, reading.heard, self._options.stale_after)
        rate = 1 / self._options.pace().cycle
        return StationDiagnostics(Reception(_STREAM, {_STREAM: arrival}, rate))

    def _probes(self) -> Iterator[tuple[str, Probe]]:
        places = [(station.id, *place) for station in self._stations for place in station.places]
        for station, sub_channel, slot in places:
            if window := self._windows.get(slot):
                sweep = self._sweep([window], sub_channel)
                probe = Probe(_ONE, station, sweep, f"{sub_channel} / {slot}")
                yield f"{sub_channel}.{slot:02}", probe
        for sub_channel in {place[1] for place in places} if self._last_cycle else ():
            sweep = self._sweep(self._last_cycle, sub_channel)
            yield str(sub_channel), Probe(_WHOLE, None, sweep, str(sub_channel))

    def _sweep(self, windows: Sequence[Window], sub_channel: int) -> Heard[Sweep]:
        heard = samples(b"".join(window.slices for window in windows), sub_channel)
        sweep = Sweep(heard, (Trace(_KEY, 0, heard.translate(_LEVELS)),), round(1 / PERIOD), 100)
        return Heard(sweep, windows[-1].at, self._options.pace().cycle + 2 * SILENCE)
