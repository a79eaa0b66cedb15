"""A station's measurements.toml as values: measuring channels, and the circuits they reach."""

from enum import StrEnum
from typing import Annotated

from pydantic import Field, StringConstraints, field_validator

from app.railway.phrases import phrase
from app.railway.plan import Name, Part
from app.railway.vocabulary import Duty, Instruction

RESULT_BITS = 12
FULL_SCALE = 2**RESULT_BITS - 1
MEASURE = Instruction(
    pattern="measure", action="measure", duty=Duty.MAINTENANCE, ru="Измерить", en="Measure"
)
"""What the TU of every circuit means, whatever it is called."""

Quantity = Annotated[float, Field(allow_inf_nan=False, ge=0, le=1e9)]


class Verdict(StrEnum):
    WITHIN = "within"
    LOW = "low"
    HIGH = "high"
    UNJUDGED = "unjudged"


class Channel(Part, frozen=True):
    """One input of a measuring block (ТИ). Relays connect one circuit to it at a time."""

    id: Name
    result: tuple[Name, ...]
    """The impulses of weights 1, 2, 4 … 2048."""
    settle: Annotated[float, Field(ge=0.5, le=60)] = 6.0
    """Seconds for which the result must stand still."""
    jitter: Annotated[int, Field(ge=0, le=100)] = 2
    """Counts by which a result that stands still may waver."""

    @field_validator("result")
    @classmethod
    def _one_for_each_weight(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if len(names) != RESULT_BITS:
            raise ValueError(
                phrase(
                    "list {needed} impulses, lowest weight first, not {count}",
                    needed=RESULT_BITS,
                    count=len(names),
                )
            )
        return names


class Circuit(Part, frozen=True):
    name: Name
    group: Name
    channel: Name
    command: Name
    connected: Name
    """The impulse that is on while the channel measures this circuit."""
    scale: Annotated[float, Field(ge=1e-6, le=1e6)]
    """Units to one count of the result."""
    unit: Annotated[str, StringConstraints(min_length=1, max_length=20)]
    min: Quantity | None = None
    max: Quantity | None = None

    def value(self, counts: int) -> float:
        # Rounded, or a value that is exactly on a tolerance could fall outside it.
        return float(f"{counts * self.scale:.12g}")

    def judge(self, value: float) -> Verdict:
        if self.min is not None and value < self.min:
            return Verdict.LOW
        if self.max is not None and value > self.max:
            return Verdict.HIGH
        return Verdict.UNJUDGED if self.min is None and self.max is None else Verdict.WITHIN


class Measurements(Part, frozen=True):
    channels: tuple[Channel, ...] = ()
    circuits: tuple[Circuit, ...] = ()

    @property
    def impulses(self) -> set[str]:
        results = (name for channel in self.channels for name in channel.result)
        return {*results, *(circuit.connected for circuit in self.circuits)}

    def on_channel(self, channel: str) -> list[Circuit]:
        return [circuit for circuit in self.circuits if circuit.channel == channel]


NO_MEASUREMENTS = Measurements()
