"""The `[links.NAME]` table of a link with `backend = "trakt"`."""

from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    Field,
    PlainSerializer,
    PlainValidator,
    field_validator,
    model_validator,
)

from app.link import LinkOptions, Verdict
from app.railway.packets import Peer
from backends.trakt.wiring import JointOptions, JointOrder, JointTimeout, RingOptions
from backends.wire import DEFAULT_CRC, MAX_SIZE, BitOrder, ByteOrder, Codec, CrcParameters


class Endpoint(Peer):
    """A peer as configured: its host may be a name."""


def parse_endpoint(value: object) -> Endpoint:
    host, _, port = str(value).rpartition(":")
    bracketed = host.startswith("[") and host.endswith("]")
    host = host[1:-1] if bracketed else host
    if host.split() != [host] or (":" in host and not bracketed) or not port.isdecimal():
        raise ValueError(f"{value!r} is not host:port, such as 127.0.0.1:47501")
    if not 1 <= int(port) <= 65535:
        raise ValueError(f"the port of {value!r} must be from 1 to 65535")
    return Endpoint(host, int(port))


_Endpoint = Annotated[
    Endpoint, PlainValidator(parse_endpoint, json_schema_input_type=str), PlainSerializer(str, str)
]
_Address = Annotated[int, Field(ge=0, le=0xFFFF, strict=True)]
_Seconds = Annotated[float, Field(gt=0, le=60, strict=True)]


class Rate(BaseModel, frozen=True, extra="forbid"):
    count: int = Field(default=100, ge=1, le=10_000, description="N: composites")
    seconds: _Seconds = Field(default=1.0, description="Tn: in any span this long")


class Status(BaseModel, frozen=True, extra="forbid"):
    text: str = Field(min_length=1)
    verdict: Verdict


DEFAULT_STATUSES = {
    1: Status(text="received", verdict=Verdict.PROGRESS),
    2: Status(text="queued", verdict=Verdict.PROGRESS),
    3: Status(text="executing", verdict=Verdict.PROGRESS),
    4: Status(text="done", verdict=Verdict.DONE),
    -1: Status(text="not in the table", verdict=Verdict.FAILED),
    -2: Status(text="buffer overflow", verdict=Verdict.FAILED),
    -3: Status(text="refused by conditions", verdict=Verdict.FAILED),
    -4: Status(text="no preliminary", verdict=Verdict.FAILED),
    -5: Status(text="window expired", verdict=Verdict.FAILED),
    -6: Status(text="module fault", verdict=Verdict.FAILED),
    -7: Status(text="too old", verdict=Verdict.FAILED),
    -8: Status(text="wrong control mode", verdict=Verdict.FAILED),
}


class TraktOptions(LinkOptions, frozen=True):
    listen: tuple[_Endpoint, ...] = Field(
        description="Our host:port for each gateway, in the order of `gateways`"
    )
    gateways: tuple[_Endpoint, ...] = Field(description="One or two host:port, the main one first")
    address: _Address = Field(default=0x0200, description="This server's protocol address")
    dispatcher_address: _Address = Field(default=0x0100, description="The sender of every TU")
    control_interval: _Seconds = Field(
        default=3.0, description="Ta: seconds without a TS after which a stream is given up"
    )
    stale_after: _Seconds = Field(
        default=6.0, description="Seconds of silence after which a station is unknown"
    )
    max_size: int = Field(
        default=1400, ge=48, le=MAX_SIZE, description="Smt: bytes in an outgoing composite"
    )
    max_age: float = Field(
        default=0.05, ge=0, le=1, description="Tmt: seconds that a composite may spend gathering"
    )
    rate: Rate = Field(default=Rate(), description="The limit on outgoing composites")
    byte_order: ByteOrder = Field(default="little", description="Of every number but the CRC")
    bit_order: BitOrder = Field(default="lsb", description="Which bit of byte 0 is input 0")
    crc: str | CrcParameters = Field(
        default=DEFAULT_CRC, description="A crcmod name, or {poly, init, reverse, xor_out}"
    )
    crc_byte_order: ByteOrder = Field(default="little", description="Of the CRC")
    statuses: dict[int, Status] = Field(
        default=DEFAULT_STATUSES, description="The meaning of each status of a reaction"
    )
    diagnostics_stale_after: float = Field(
        default=15.0, gt=0, le=600, description="Seconds after which a diagnostic is unknown"
    )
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
            raise ValueError('give a list of one or two addresses, such as ["127.0.0.1:47501"]')
        return value

    @field_validator("rate", mode="before")
    @classmethod
    def _bare_rate_is_per_second(cls, value: Any) -> Any:
        return {"count": value} if isinstance(value, int | float) else value

    @field_validator("crc")
    @classmethod
    def _crc_exists(cls, crc: str | CrcParameters) -> str | CrcParameters:
        Codec(crc=crc)
        return crc

    @field_validator("statuses")
    @classmethod
    def _negative_is_failure(cls, statuses: dict[int, Status]) -> dict[int, Status]:
        for code, status in statuses.items():
            if code < 0 and status.verdict is not Verdict.FAILED:
                raise ValueError(f"status {code} is negative, so its verdict must be 'failed'")
        return statuses

    @field_validator("rings")
    @classmethod
    def _one_place_each(
        cls, rings: tuple[RingOptions, ...] | None
    ) -> tuple[RingOptions, ...] | None:
        members = [station for ring in rings or () for station in ring.stations]
        for station in members:
            if members.count(station) > 1:
                raise ValueError(f"station {station} is given twice in rings")
        return rings

    @model_validator(mode="after")
    def _endpoints_pair_up(self) -> Self:
        if len(self.listen) != len(self.gateways):
            raise ValueError("listen and gateways must be equally long: each gateway has its port")
        endpoints = self.listen + self.gateways
        for endpoint in endpoints:
            if endpoints.count(endpoint) > 1:
                raise ValueError(f"{endpoint} is given twice in listen and gateways")
        return self

    @property
    def switch_after(self) -> float:
        """Ta, cut down where a station would go stale before the reserve was tried."""
        if self.control_interval < self.stale_after:
            return self.control_interval
        return self.stale_after / 2

    def named_stations(self) -> dict[tuple[str | int, ...], str]:
        named: dict[tuple[str | int, ...], str] = {("kps", key): key for key in self.kps}
        for number, ring in enumerate(self.rings or ()):
            named |= {("rings", number, "stations", n): s for n, s in enumerate(ring.stations)}
        return named

    def joint_options(self, station: str) -> tuple[JointOrder, float]:
        own = self.kps.get(station, JointOptions())
        return own.joint_order or self.joint_order, own.joint_timeout or self.joint_timeout

    def codec(self) -> Codec:
        return Codec(
            byte_order=self.byte_order,
            bit_order=self.bit_order,
            crc=self.crc,
            crc_byte_order=self.crc_byte_order,
        )

    def status(self, code: int) -> Status:
        """An unlisted code shows by number and counts by sign; it never means done."""
        verdict = Verdict.FAILED if code < 0 else Verdict.PROGRESS
        return self.statuses.get(code) or Status(text=str(code), verdict=verdict)
