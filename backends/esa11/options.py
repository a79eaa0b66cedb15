"""The `[links.NAME]` table of a link with `backend = "esa11"`."""

from typing import ClassVar, Self

from pydantic import Field, model_validator

from app.link import LinkOptions
from backends.common.options import Baud, MessageOptions, Seconds, SerialPath
from backends.common.streams import NAMES
from backends.common.ways import SerialWay
from backends.wire import BitOrder


class _Ports(LinkOptions, frozen=True):
    ts_ports: tuple[SerialPath, ...] = Field(
        min_length=1, max_length=2, description="The TS line of each set, the main one first"
    )
    tu_ports: tuple[SerialPath, ...] = Field(
        min_length=1, max_length=2, description="The TU line of each set, in the same order"
    )
    ts_baud: Baud = Field(default=115200, description="Bits a second on a TS line")
    tu_baud: Baud = Field(default=9600, description="Bits a second on a TU line")

    @model_validator(mode="after")
    def _lines_pair_up(self) -> Self:
        if len(self.ts_ports) != len(self.tu_ports):
            raise ValueError("ts_ports and tu_ports must be equally long: each set has two lines")
        return self


class Esa11Options(MessageOptions, _Ports, frozen=True):
    equal_streams: ClassVar[bool] = True

    control_interval: Seconds = Field(
        default=1.0, description="Ta: seconds without a TS after which a stream is given up"
    )
    bit_order: BitOrder = Field(default="msb", description="Which bit of byte 0 is input 0")

    def ways(self) -> list[SerialWay]:
        return [
            SerialWay(name=name, path=path, baud=self.ts_baud, stop_bits=2, speaks=False)
            for name, path in zip(NAMES, self.ts_ports, strict=False)
        ] + [
            SerialWay(name=f"{name} TU", path=path, baud=self.tu_baud, stop_bits=2, hears=False)
            for name, path in zip(NAMES, self.tu_ports, strict=False)
        ]
