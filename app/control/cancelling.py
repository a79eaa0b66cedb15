"""Group cancellation: for a while after ОТг, a signal's command closes instead of opening."""

from dataclasses import dataclass

from app.control.flights import SEND_WITHIN, CommandRecord, Status
from app.control.situation import Situation
from app.railway.clock import Instant
from app.railway.routes import ASPECTS

CANCELLING_FOR = 10.0
"""Seconds for which ОТг is taken to wait for a signal's command, unless a lamp tells. A guess."""
_LAMPS = ("lamp:ОТг", "lamp:ОТгм")


@dataclass(slots=True)
class _Press:
    record: CommandRecord
    at: float
    spent_by: CommandRecord | None = None


class Cancelling:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._presses: dict[str, _Press] = {}

    def is_group(self, record: CommandRecord) -> bool:
        return self._situation.station(record.station).commands[record.name].action == "cancel"

    def signals_of(self, record: CommandRecord) -> set[str | None]:
        """The signals that this command opens or, after ОТг, closes."""
        model = self._situation.station(record.station)
        if model.commands[record.name].action in ASPECTS.values():
            return {record.object}
        return {route.signal for route in model.routes.values() if route.command == record.name}

    def concerns(self, record: CommandRecord) -> bool:
        return self.is_group(record) or bool(self.signals_of(record))

    def note_sent(self, record: CommandRecord, now: Instant) -> None:
        if self.is_group(record):
            self._presses[record.station] = _Press(record, now.steady)
        elif record.cancels and (press := self._presses.get(record.station)):
            press.spent_by = record

    def lit(self, station: str) -> bool:
        return any(self._situation.pictures[station].state(lamp) == "on" for lamp in _LAMPS)

    def in_force(self, station: str, now: Instant) -> bool:
        """Whether the next signal's command would close a signal instead of opening one."""
        if self.lit(station):
            return True
        press = self._presses.get(station)
        if press is None or press.record.status in (Status.REFUSED, Status.FAILED):
            return False
        if press.spent_by and press.spent_by.status != Status.REFUSED:
            return False
        has_lamp = any(lamp in self._situation.station(station).objects for lamp in _LAMPS)
        # Even a lamp needs a TS cycle to arrive.
        lasts = SEND_WITHIN if has_lamp else CANCELLING_FOR
        return press.record.open or now.steady - press.at < lasts

    def has_lapsed(self, station: str, now: Instant) -> bool:
        """Whether a signal's command sent now could arrive after the last ОТг has run out."""
        return now.steady - self._presses[station].at >= CANCELLING_FOR - SEND_WITHIN
