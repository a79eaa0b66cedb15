"""The `[links.NAME]` table of a link with `backend = "mpc2"`."""

from typing import ClassVar, Literal

from pydantic import Field

from app.link import LinkOptions
from backends.common.options import Baud, MessageOptions, Seconds, SerialPath
from backends.common.streams import NAMES
from backends.common.ways import Parity, SerialWay


class _Ports(LinkOptions, frozen=True):
    ports: tuple[SerialPath, ...] = Field(
        min_length=1, max_length=2, description="The serial port of each set, the main one first"
    )
    baud: Baud = Field(default=57600, description="Bits a second")
    parity: Parity = Field(default="none", description="The parity bit")
    stop_bits: Literal[1, 2] = Field(default=1, description="After each byte")


class Mpc2Options(MessageOptions, _Ports, frozen=True):
    equal_streams: ClassVar[bool] = True

    flashing_interval: Seconds = Field(
        default=6.0, description="Seconds of silence after which the flashing flags are unknown"
    )
    extra_interval: Seconds = Field(
        default=6.0, description="Seconds of silence after which the extra TS is unknown"
    )
    clock_interval: float = Field(
        default=30.0, ge=1, le=59, description="Seconds without a TU after which code 0 is sent"
    )
    accepted: str = Field(
        default="ТУ.принята", description="The TS impulse by which a station accepts a command"
    )
    refused: str = Field(
        default="ТУ.отклонена", description="The TS impulse by which a station refuses a command"
    )
    receipt_timeout: Seconds = Field(
        default=5.0, description="Seconds that the next command waits for the last one's receipt"
    )

    def ways(self) -> list[SerialWay]:
        return [
            SerialWay(
                name=name, path=path, baud=self.baud, parity=self.parity, stop_bits=self.stop_bits
            )
            for name, path in zip(NAMES, self.ports, strict=False)
        ]

    def array_intervals(self) -> tuple[float, float]:
        return self.flashing_interval, self.extra_interval
