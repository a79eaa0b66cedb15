"""The `[links.NAME]` table of a link with `backend = "neman"`."""

from typing import ClassVar

from pydantic import Field

from app.link import LinkOptions
from backends.common.options import Baud, MessageOptions, SerialPath
from backends.common.streams import NAMES
from backends.common.ways import SerialWay


class _Modems(LinkOptions, frozen=True):
    ports: tuple[SerialPath, ...] = Field(
        min_length=1, max_length=2, description="The serial port of each modem, the main one first"
    )
    baud: Baud = Field(default=19200, description="Bits a second")


class NemanOptions(MessageOptions, _Modems, frozen=True):
    equal_streams: ClassVar[bool] = True

    def ways(self) -> list[SerialWay]:
        ports = zip(NAMES, self.ports, strict=False)
        return [SerialWay(name=name, path=path, baud=self.baud) for name, path in ports]
