"""The options that say how KPs are joined into rings."""

from collections.abc import Sequence
from itertools import groupby
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from app.railway.project import Station

JointOrder = Literal["low_first", "high_first"]
JointTimeout = Annotated[float, Field(ge=10, le=600, strict=True)]


class RingOptions(BaseModel, frozen=True, extra="forbid"):
    stations: tuple[str, ...] = Field(
        min_length=1, max_length=16, description="Ids; each one's high side faces the next"
    )
    closed: bool = Field(default=True, description="Whether the last leads back to the post")


class JointOptions(BaseModel, frozen=True, extra="forbid"):
    """One KP's departures from the link's own settings."""

    joint_order: JointOrder | None = None
    joint_timeout: JointTimeout | None = None


def lay_rings(
    rings: Sequence[RingOptions] | None, stations: Sequence[Station]
) -> list[tuple[list[Station], bool]]:
    """The stations of each ring, and whether it is closed."""
    if rings is not None:
        by_id = {station.id: station for station in stations}
        return [([by_id[s] for s in ring.stations if s in by_id], ring.closed) for ring in rings]
    # A node's address takes only bits 7 to 4 of its KP's, so the rest must tell rings apart.
    # An element of the channel status has no room for an address that uses bits 3 to 0.
    ordered = sorted((s for s in stations if not s.address & 0xF), key=lambda s: s.address)
    return [(list(ring), True) for _, ring in groupby(ordered, lambda s: s.address >> 8)]
