"""The decoder watch: an output may pick up only for a command that has just been sent to it."""

from app.link import Fault, FaultKind
from app.railway.diagnostics import Condition, Unit
from backends.tums.options import GROUPS

# Seconds.
_BEFORE = 1.0
"""By which a report may be dated too early."""
_AFTER = 5.0
"""Past a TU's deadline: its wait in the station's buffer, and the relay's hold."""


class DecoderWatch:
    def __init__(self, station: str, outputs: int) -> None:
        self.stray = 0
        """The output that stopped all commanding, or 0."""
        self._station = station
        self._outputs = outputs
        self._windows: dict[int, tuple[float, float]] = {}

    def expect(self, output: int, now: float, deadline: float) -> None:
        start, end = self._windows.get(output, (now, now))
        self._windows[output] = min(start if now <= end else now, now - _BEFORE), deadline + _AFTER

    def is_stray(self, output: int, at: float) -> bool:
        window = self._windows.get(output)
        return bool(output) and not (window and window[0] <= at <= window[1])

    def see(self, output: int, at: float) -> list[Fault]:
        if self.stray or not self.is_stray(output, at):
            return []
        self.stray = output
        group, place = self._locate(output)
        return [Fault(FaultKind.COMMANDS_LOCKED, self._station, f"{group + 1}/{place + 1}", True)]

    def units(self) -> tuple[Unit, ...]:
        """Each group with its outputs. The one that strayed stays marked until it is cleared."""
        units = []
        for group in range(GROUPS):
            first = group * self._outputs + 1
            outputs = tuple(
                Condition.FAILED if output == self.stray else Condition.GOOD
                for output in range(first, first + self._outputs)
            )
            condition = Condition.FAILED if Condition.FAILED in outputs else Condition.GOOD
            units.append(Unit(f"decoder group {group + 1}", condition, boards=outputs))
        return tuple(units)

    def _locate(self, output: int) -> tuple[int, int]:
        return divmod(output - 1, self._outputs)
