"""A station's measuring channels: a TU connects a circuit, whose result rises, stands and goes."""

from random import Random

from app.railway.measurements import FULL_SCALE, Channel, Circuit, Measurements
from backends.simulator.agenda import Agenda

RISE = 0.75
SPARE = 1.5
"""Seconds that a result stands beyond its channel's `settle`."""
DRIFT_PERIOD = 1800.0
"""The drifting circuit sinks through its lower tolerance in 2/3 of this, and is then mended."""


class Instruments:
    def __init__(self, declared: Measurements, agenda: Agenda, random: Random) -> None:
        self._agenda = agenda
        self._random = random
        self._channels = {channel.id: channel for channel in declared.channels}
        self._circuits = {circuit.command: circuit for circuit in declared.circuits}
        self._drifting = next((c for c in declared.circuits if c.min), None)
        self._shown: dict[str, set[str]] = {}

    @property
    def impulses(self) -> set[str]:
        return set().union(*self._shown.values())

    def measure(self, command: str) -> bool:
        """False while the channel is measuring."""
        circuit = self._circuits[command]
        channel = self._channels[circuit.channel]
        if channel.id in self._shown:
            return False
        counts = min(max(round(self._value(circuit) / circuit.scale), 0), FULL_SCALE)
        self._show(channel, circuit, counts // 2)
        start = self._agenda.start
        start((channel.id, "risen"), RISE, lambda: self._show(channel, circuit, counts))
        start((channel.id, "over"), RISE + channel.settle + SPARE, lambda: self._release(channel))
        return True

    def _show(self, channel: Channel, circuit: Circuit, counts: int) -> None:
        bits = (name for power, name in enumerate(channel.result) if counts >> power & 1)
        self._shown[channel.id] = {circuit.connected, *bits}

    def _release(self, channel: Channel) -> None:
        del self._shown[channel.id]

    def _value(self, circuit: Circuit) -> float:
        low = circuit.min or 0.0
        high = circuit.value(FULL_SCALE) if circuit.max is None else circuit.max
        half = (high - low) / 2
        value = low + half * (1 + self._random.uniform(-0.12, 0.12))
        if circuit is self._drifting:
            value -= 1.5 * half * (self._agenda.now % DRIFT_PERIOD) / DRIFT_PERIOD
        return value
