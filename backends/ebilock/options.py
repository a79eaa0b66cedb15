"""The `[links.NAME]` table of a link with `backend = "ebilock"`."""

from itertools import product
from typing import ClassVar, Self

from pydantic import Field, model_validator

from app.link import LinkOptions
from backends.common.options import HostPort, MessageOptions, Seconds, check_ends
from backends.common.streams import NAMES
from backends.common.ways import UdpWay


class _Ends(LinkOptions, frozen=True):
    listen: tuple[HostPort, ...] = Field(
        description="Our host:port for each gateway, in the order of `gateways`"
    )
    gateways: tuple[HostPort, ...] = Field(
        description="The two host:port of the main set, then the two of the reserve set"
    )
    exchange_folder: str = Field(
        pattern=r"^[^\x00-\x1f]+$", description="Where all that is sent and received is kept"
    )

    @model_validator(mode="after")
    def _two_for_each_set(self) -> Self:
        if len(self.gateways) not in (2, 4):
            raise ValueError("gateways must be two or four addresses: each set has two")
        check_ends(self.listen, self.gateways)
        return self


class EbilockOptions(MessageOptions, _Ends, frozen=True):
    equal_streams: ClassVar[bool] = True

    control_interval: Seconds = Field(
        default=7.0, description="Ta: seconds without a TS after which a stream is given up"
    )
    stale_after: Seconds = Field(
        default=12.0, description="Seconds of silence after which a station is unknown"
    )
    keep_alive: float = Field(
        default=4.0, ge=0.5, le=4.9, description="Seconds between our keep-alive packets"
    )
    answer_timeout: Seconds = Field(
        default=15.0, description="Seconds that the next command waits for the last one's answer"
    )
    exchange_days: int = Field(default=10, ge=1, le=366, description="Days of exchange to keep")
    exchange_megabytes: int = Field(
        default=2000, ge=1, le=1_000_000, description="The most room that the exchange may take"
    )

    def ways(self) -> list[UdpWay]:
        ends = zip(product(NAMES, "AB"), self.listen, self.gateways, strict=False)
        return [
            UdpWay(name=f"{name} {side}", set=name, listen=listen, peer=gateway)
            for (name, side), listen, gateway in ends
        ]
