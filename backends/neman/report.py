"""What a line set says of its two computer sets, as the data of a 0x0503. The layout is ours."""

from dataclasses import dataclass
from enum import Flag, IntEnum
from struct import Struct
from typing import NamedTuple

from backends.wire import Diagnostics, Header, Message

MARK = b"NEM1"
SETS = ("set A", "set B")
LAYOUT = Struct("<4sBBHIBBIBBI")


class Device(Flag):
    """What each set has of its own."""

    COMPUTER = 0x01
    ADAPTER = 0x02
    UPS = 0x04
    MODEM_PORT_1 = 0x08
    MODEM_PORT_2 = 0x10

    @property
    def label(self) -> str:
        return "UPS" if self is Device.UPS else str(self.name).lower().replace("_", " ")


PORTS = (Device.MODEM_PORT_1, Device.MODEM_PORT_2)


class Reason(IntEnum):
    NONE = 0
    RULE = 1
    COMMAND = 2


REASONS = {Reason.RULE: "by the 11 s rule", Reason.COMMAND: "by command"}


class Stock(NamedTuple):
    """One set's equipment."""

    fitted: Device
    working: Device
    blocks: int
    """The places that answer it; for the passive set, those that it last knew to."""

    @property
    def total(self) -> int:
        return len(self.working) + self.blocks.bit_count()

    @property
    def answering(self) -> int | None:
        """None when the set cannot reach the matrix at all."""
        return self.blocks if Device.COMPUTER | Device.ADAPTER in self.working else None


@dataclass(frozen=True, slots=True)
class Report(Message):
    active: int
    reason: Reason
    """Of the last change-over."""
    changes: int
    changed_at: int
    """Unix seconds."""
    sets: tuple[Stock, ...]

    @property
    def answering(self) -> int | None:
        return self.sets[self.active].answering

    def written(self) -> Diagnostics:
        stocks = [n for s in self.sets for n in (s.fitted.value, s.working.value, s.blocks)]
        state = self.active, self.reason, self.changes & 0xFFFF, self.changed_at
        return Diagnostics(self.header, LAYOUT.pack(MARK, *state, *stocks))


def read_report(header: Header, data: bytes) -> Report | None:
    """None for any other layout, and for one that makes no sense."""
    if len(data) < LAYOUT.size:
        return None
    mark, active, reason, changes, at, *rest = LAYOUT.unpack_from(data)
    if mark != MARK or active >= len(SETS):
        return None
    try:
        sets = tuple(Stock(Device(a), Device(b), blocks) for a, b, blocks in (rest[:3], rest[3:]))
        return Report(header, active, Reason(reason), changes, at, sets)
    except ValueError:
        return None
