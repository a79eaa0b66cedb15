"""The `[links.NAME]` table of a link with `backend = "tums"`, and what its station may have."""

from collections.abc import Iterator, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from app.railway.model import StationModel
from app.railway.phrases import Phrase, phrase
from backends.common.options import ChannelOptions, HostPort, SerialPath, check_ends
from backends.common.streams import NAMES
from backends.common.ways import SerialWay, UdpWay, Way

GROUPS = 7
MOST_INPUTS = 296


class TumsOptions(ChannelOptions, frozen=True):
    ports: tuple[SerialPath, ...] = Field(
        default=(), max_length=2, description="The serial port of each channel's modem"
    )
    listen: tuple[HostPort, ...] = Field(
        default=(), max_length=2, description="In place of ports: our host:port for each channel"
    )
    gateways: tuple[HostPort, ...] = Field(
        default=(), max_length=2, description="In place of ports: each channel's far host:port"
    )
    baud: Literal[200, 300, 600, 1200, 2400] = Field(
        default=200, description="The speed of the channels, which is kept to over UDP too"
    )
    outputs: Literal[16, 24] = Field(
        default=16, description="Outputs in each of the decoder's seven groups"
    )
    answer_timeout: float = Field(
        default=1.0, ge=0.2, le=5, description="Seconds after which an unanswered TU is repeated"
    )
    stale_after: float = Field(
        default=6.0, ge=4, le=60, description="Seconds of silence after which a station is unknown"
    )

    @model_validator(mode="after")
    def _one_transport(self) -> Self:
        if bool(self.ports) == bool(self.listen):
            raise ValueError(phrase("give either ports, or listen and gateways"))
        check_ends(self.listen, self.gateways)
        return self

    @property
    def byte_time(self) -> float:
        """Seconds: a start bit, eight of data and a stop bit."""
        return 10 / self.baud

    @property
    def codes(self) -> range:
        """A TU's code is the number of its decoder output, counted through the groups."""
        return range(1, GROUPS * self.outputs + 1)

    def ways(self) -> Sequence[Way]:
        if self.ports:
            ports = zip(NAMES, self.ports, strict=False)
            return [SerialWay(name=name, path=path, baud=self.baud) for name, path in ports]
        ends = zip(NAMES, self.listen, self.gateways, strict=False)
        return [UdpWay(name=name, listen=listen, peer=peer) for name, listen, peer in ends]

    def objections(self, stations: Sequence[StationModel]) -> Iterator[Phrase]:
        if len(stations) > 1:
            yield phrase("a ТУМС link leads to one station: give each a link of its own")
        for model in stations:
            points = sum(item.kind == "point" for item in model.objects.values())
            if points > self.outputs:
                yield phrase(
                    "{station} has {count} points, and the decoder works {outputs} (24 at most)",
                    station=model.id,
                    count=points,
                    outputs=self.outputs,
                )
            if (inputs := model.table.main_size + model.table.extra_size) > MOST_INPUTS:
                yield phrase(
                    "the TS table of {station} spans {count} inputs, and ТУМС has {most}",
                    station=model.id,
                    count=inputs,
                    most=MOST_INPUTS,
                )
            if beyond := next(
                (row for row in model.station.tu if row.code not in self.codes), None
            ):
                yield phrase(
                    "{name} at {station} has code {code}, and the decoder's outputs are 1–{last}",
                    name=beyond.name,
                    station=model.id,
                    code=beyond.code,
                    last=self.codes[-1],
                )
