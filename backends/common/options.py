"""The options that links share."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, Self

from pydantic import (
    BaseModel,
    Field,
    PlainSerializer,
    PlainValidator,
    field_validator,
    model_validator,
)

from app.link import LinkOptions, Verdict
from app.railway.phrases import phrase
from backends.common.ways import Endpoint, SerialWay, Way, parse_endpoint
from backends.wire import DEFAULT_CRC, BitOrder, ByteOrder, Codec, CrcParameters

HostPort = Annotated[
    Endpoint, PlainValidator(parse_endpoint, json_schema_input_type=str), PlainSerializer(str, str)
]
Address = Annotated[int, Field(ge=0, le=0xFFFF, strict=True)]
Seconds = Annotated[float, Field(gt=0, le=60, strict=True)]
Baud = Literal[1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200]
SerialPath = Annotated[str, Field(pattern=r"^[^\x00-\x1f]+$", max_length=200)]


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


def check_ends(listen: tuple[Endpoint, ...], gateways: tuple[Endpoint, ...]) -> None:
    if len(listen) != len(gateways):
        raise ValueError(
            phrase("listen and gateways must be equally long: each gateway has its port")
        )
    endpoints = listen + gateways
    for endpoint in endpoints:
        if endpoints.count(endpoint) > 1:
            raise ValueError(
                phrase("{endpoint} is given twice in listen and gateways", endpoint=endpoint)
            )


class ChannelOptions(LinkOptions, frozen=True):
    @abstractmethod
    def ways(self) -> Sequence[Way]:
        """A channel's number is its place here."""

    @model_validator(mode="after")
    def _ports_differ(self) -> Self:
        paths = [way.path for way in self.ways() if isinstance(way, SerialWay)]
        for path in paths:
            if paths.count(path) > 1:
                raise ValueError(phrase("the port {path} is given twice", path=path))
        return self


class MessageOptions(ChannelOptions, frozen=True):
    """Of a link that carries the gateway protocol's messages."""

    equal_streams: ClassVar[bool] = False
    """TS is taken from whichever stream has news, and not from the main one while it is correct."""

    address: Address = Field(default=0x0200, description="This server's protocol address")
    dispatcher_address: Address = Field(default=0x0100, description="The sender of every TU")
    control_interval: Seconds = Field(
        default=3.0, description="Ta: seconds without a TS after which a stream is given up"
    )
    stale_after: Seconds = Field(
        default=6.0, description="Seconds of silence after which a station is unknown"
    )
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
                raise ValueError(
                    phrase("status {code} is negative, so its verdict must be 'failed'", code=code)
                )
        return statuses

    @property
    def switch_after(self) -> float:
        """Ta, cut down where a station would go stale before the reserve was tried."""
        if self.control_interval < self.stale_after:
            return self.control_interval
        return self.stale_after / 2

    def array_intervals(self) -> tuple[float, float]:
        """Seconds for which the flashing flags, and the extra TS, hold."""
        return self.stale_after, self.stale_after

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
