"""A KP's report on its modules, its two CAN buses and its USO (interface boards)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Flag
from typing import ClassVar

from backends.wire.errors import Cause, ProtocolError
from backends.wire.header import Header, MessageType
from backends.wire.messages import Message, Unknown

_LAYOUT = 0x41
_FIXED_SIZE = 6


class Module(Flag):
    """One module or a set of them. Iterating a set gives its modules in wire order."""

    OUTPUT_LOW_MAIN = 0x01
    OUTPUT_LOW_RESERVE = 0x02
    OUTPUT_HIGH_MAIN = 0x04
    OUTPUT_HIGH_RESERVE = 0x08
    RESPONSIBLE_OUTPUT_MAIN = 0x10
    RESPONSIBLE_OUTPUT_RESERVE = 0x20
    INPUT_MAIN = 0x40
    INPUT_RESERVE = 0x80

    @property
    def label(self) -> str:
        return ", ".join(str(module.name).lower().replace("_", " ") for module in self)


OUTPUT_MODULES = Module(0x0F)
INPUT_MODULES = Module.INPUT_MAIN | Module.INPUT_RESERVE


@dataclass(frozen=True, slots=True)
class KpStatus(Message):
    type: ClassVar = MessageType.KP_STATUS
    healthy: Module
    enabled: Module
    can_a: Module
    """The modules that answer on this bus."""
    can_b: Module
    uso: Mapping[Module, bytes] = field(hash=False)
    """USO health, a bit each from the lowest, for each `working` output and input module.

    An output module has one byte. The input modules have equally many.
    """

    @property
    def working(self) -> Module:
        return self.enabled & self.healthy

    @property
    def failed(self) -> Module:
        return self.enabled & ~self.healthy


def read_kp_status(header: Header, data: bytes) -> KpStatus | Unknown:
    if data[1] != _LAYOUT:
        return Unknown(header, data, MessageType.KP_STATUS)
    if not _FIXED_SIZE <= data[0] <= len(data):
        raise ProtocolError(Cause.CONTENT, f"A KP status claims {data[0]} of {len(data)} bytes")
    healthy, enabled, can_a, can_b = map(Module, data[2:_FIXED_SIZE])
    outputs, inputs = healthy & enabled & OUTPUT_MODULES, healthy & enabled & INPUT_MODULES
    rest = data[_FIXED_SIZE : data[0]]
    if len(rest) < len(outputs):
        raise ProtocolError(Cause.CONTENT, "A KP status lacks the USO of an output module")
    uso = {module: rest[place : place + 1] for place, module in enumerate(outputs)}
    rest = rest[len(outputs) :]
    if inputs:
        size, odd = divmod(len(rest), len(inputs))
        if odd:
            raise ProtocolError(Cause.CONTENT, "A KP status has input USO sets of unequal size")
        for place, module in enumerate(inputs):
            uso[module] = rest[place * size : (place + 1) * size]
    return KpStatus(header, healthy, enabled, can_a, can_b, uso)


def write_kp_status(status: KpStatus) -> bytes:
    outputs = [status.uso.get(module, b"") for module in status.working & OUTPUT_MODULES]
    inputs = [status.uso.get(module, b"") for module in status.working & INPUT_MODULES]
    if any(len(uso) != 1 for uso in outputs) or len({len(uso) for uso in inputs}) > 1:
        raise ValueError("USO health takes one byte an output module, and input sets of one size")
    masks = (status.healthy, status.enabled, status.can_a, status.can_b)
    rest = b"".join(outputs + inputs)
    return bytes([_FIXED_SIZE + len(rest), _LAYOUT, *(mask.value for mask in masks)]) + rest
