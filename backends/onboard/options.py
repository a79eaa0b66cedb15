"""The `[links.NAME]` table of a link with `backend = "onboard"`."""

from typing import Any, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from backends.common.options import ChannelOptions, HostPort, Seconds
from backends.common.streams import NAMES
from backends.common.ways import UdpWay


class OnboardOptions(ChannelOptions, frozen=True):
    for_stations: ClassVar[bool] = False

    listen: HostPort = Field(description="Our host:port, to which the train's units send")
    units: tuple[HostPort, ...] = Field(
        description="The host:port that each unit sends from, the first unit first"
    )
    stale_after: Seconds = Field(
        default=0.25, description="Seconds of silence after which a unit is given up"
    )

    @field_validator("units", mode="before")
    @classmethod
    def _one_or_two(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) not in (1, 2):
            raise ValueError('give a list of one or two addresses, such as ["127.0.0.1:47501"]')
        return value

    @model_validator(mode="after")
    def _addresses_differ(self) -> Self:
        addresses = (self.listen, *self.units)
        for address in addresses:
            if addresses.count(address) > 1:
                raise ValueError(f"{address} is given twice in listen and units")
        return self

    def ways(self) -> list[UdpWay]:
        units = zip(NAMES, self.units, strict=False)
        return [UdpWay(name=name, listen=self.listen, peer=unit) for name, unit in units]
