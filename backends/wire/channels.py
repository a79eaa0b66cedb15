"""Messages about the communication channels between KPs."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

from app.railway.impulses import set_bits
from backends.wire.header import Header, MessageType
from backends.wire.messages import Message


@dataclass(frozen=True, slots=True)
class ChannelStatus(Message):
    """A gateway's word on which joints (стыки, four to a KP) have carried data lately."""

    type: ClassVar = MessageType.DIAGNOSTICS
    elements: tuple[int, ...] = ()
    """As on the wire: a KP's address with one bit for each joint in its lowest four."""

    @classmethod
    def of(cls, header: Header, joints: Mapping[int, Collection[int]]) -> Self:
        elements = []
        for address, numbers in joints.items():
            if address & 0xF or not set(numbers) <= {0, 1, 2, 3}:
                raise ValueError(f"No element can hold joints {numbers} of KP {address:#06x}")
            elements.append(address | sum(1 << number for number in set(numbers)))
        return cls(header, tuple(elements))

    @property
    def joints(self) -> dict[int, frozenset[int]]:
        """Working joints by KP address. Of a joint that is missing there is merely no news."""
        masks: dict[int, int] = {}
        for element in filter(None, self.elements):
            address = element & 0xFFF0
            masks[address] = masks.get(address, 0) | element & 0xF
        return {address: frozenset(set_bits(mask)) for address, mask in masks.items()}


@dataclass(frozen=True, slots=True)
class DigitalChannels(Message):
    """The network nodes that a KP's two channel controllers can hear."""

    type: ClassVar = MessageType.DIGITAL_CHANNELS
    low_sees: int
    high_sees: int
    low_selector: int
    high_selector: int


class NodeAddresses(NamedTuple):
    """The network addresses of a KP's four channel controllers."""

    low_main: int
    low_reserve: int
    high_main: int
    high_reserve: int

    @classmethod
    def of(cls, kp_address: int) -> Self:
        base = ((kp_address & 0x00F0) >> 3) + 3
        low, high = 0x40 | base, 0x80 | base
        return cls(low, low + 1, high, high + 1)
