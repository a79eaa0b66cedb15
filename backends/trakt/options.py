"""The `[links.NAME]` table of a link with `backend = "trakt"`."""

from typing import Any, Self

from pydantic import (
    BaseModel,
    Field,
    field_validator,
    model_validator,
)

from app.link import LinkOptions
from app.railway.phrases import phrase
from backends.common.options import HostPort, MessageOptions, Seconds, check_ends
from backends.common.streams import NAMES
from backends.common.ways import UdpWay
from backends.trakt.wiring import JointOptions, JointOrder, JointTimeout, RingOptions
from backends.wire import MAX_SIZE


class Rate(BaseModel, frozen=True, extra="forbid"):
    count: int = Field(default=100, ge=1, le=10_000, description="N: composites")
    seconds: Seconds = Field(default=1.0, description="Tn: in any span this long")


class _Ends(LinkOptions, frozen=True):
    """Apart, so that these come first in the administrator's form."""

    listen: tuple[HostPort, ...] = Field(
        description="Our host:port for each gateway, in the order of `gateways`"
    )
    gateways: tuple[HostPort, ...] = Field(description="One or two host:port, the main one first")


class TraktOptions(MessageOptions, _Ends, frozen=True):
    max_size: int = Field(
        default=1400, ge=48, le=MAX_SIZE, description="Smt: bytes in an outgoing composite"
    )
    max_age: float = Field(
        default=0.05, ge=0, le=1, description="Tmt: seconds that a composite may spend gathering"
    )
    rate: Rate = Field(default=Rate(), description="The limit on outgoing composites")
    rings: tuple[RingOptions, ...] | None = Field(
        default=None, description="By default, one for each high byte of the KPs' addresses"
    )
    joint_order: JointOrder = Field(default="low_first", description="The side on joints 0 and 1")
    joint_timeout: JointTimeout = Field(
        default=10.0, description="Seconds without its bit after which a joint is down"
    )
    kps: dict[str, JointOptions] = Field(
        default={}, description="`joint_order` and `joint_timeout` for single stations, by id"
    )

    @field_validator("listen", "gateways", mode="before")
    @classmethod
    def _one_or_two(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) not in (1, 2):
            raise ValueError(
                phrase('give a list of one or two addresses, such as ["127.0.0.1:47501"]')
            )
        return value

    @field_validator("rate", mode="before")
    @classmethod
    def _bare_rate_is_per_second(cls, value: Any) -> Any:
        return {"count": value} if isinstance(value, int | float) else value

    @field_validator("rings")
    @classmethod
    def _one_place_each(
        cls, rings: tuple[RingOptions, ...] | None
    ) -> tuple[RingOptions, ...] | None:
        members = [station for ring in rings or () for station in ring.stations]
        for station in members:
            if members.count(station) > 1:
                raise ValueError(
                    phrase("station {station} is given twice in rings", station=station)
                )
        return rings

    @model_validator(mode="after")
    def _endpoints_pair_up(self) -> Self:
        check_ends(self.listen, self.gateways)
        return self

    def ways(self) -> list[UdpWay]:
        ends = zip(NAMES, self.listen, self.gateways, strict=False)
        return [UdpWay(name=name, listen=listen, peer=gateway) for name, listen, gateway in ends]

    def named_stations(self) -> dict[tuple[str | int, ...], str]:
        named: dict[tuple[str | int, ...], str] = {("kps", key): key for key in self.kps}
        for number, ring in enumerate(self.rings or ()):
            named |= {("rings", number, "stations", n): s for n, s in enumerate(ring.stations)}
        return named

    def joint_options(self, station: str) -> tuple[JointOrder, float]:
        own = self.kps.get(station, JointOptions())
        return own.joint_order or self.joint_order, own.joint_timeout or self.joint_timeout
