"""The types that requests are made of."""

import json
from datetime import UTC, datetime
from typing import Annotated, ClassVar, NamedTuple

from fastapi import Depends, Query, Request
from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    Field,
    StringConstraints,
    model_validator,
)

from app.control.records import Record
from app.control.refusals import Invalid
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.web.auth import SignedIn
from app.web.forwarding.archive import archived_until
from app.web.services import System

_HOUR = 3600.0
EARLIEST, LATEST = datetime(1971, 1, 1, tzinfo=UTC), datetime(2200, 1, 1, tzinfo=UTC)


def _restore_plus(value: object) -> object:
    """An offset's `+` arrives as a space from a query that did not escape it."""
    if isinstance(value, str) and "T" in value:
        return value.replace(" ", "+")
    return value


def _in_range(value: datetime) -> datetime:
    if not EARLIEST <= value <= LATEST:
        raise ValueError("the time must lie between the years 1971 and 2200")
    return value


Time = Annotated[AwareDatetime, BeforeValidator(_restore_plus), AfterValidator(_in_range)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]+$")]
Text = Annotated[str, StringConstraints(max_length=2000, pattern=r"^[^\x00]*$")]


class Body(BaseModel, extra="forbid"):
    """A slip in a field's name is an error, never a silent default."""

    any_text: ClassVar[bool] = False

    @model_validator(mode="before")
    @classmethod
    def _writable(cls, data: object) -> object:
        """JSON can spell half a character, which no answer, file or database could hold."""
        try:
            json.dumps(data, ensure_ascii=cls.any_text, default=str).encode()
        except UnicodeEncodeError:
            raise ValueError("a text holds half of a surrogate pair") from None
        except RecursionError:
            raise ValueError("it is nested too deeply") from None
        return data

    def asked_for(self, record: Record, *apart_from: str) -> bool:
        """Whether the record holds what this body does, so that the one may answer the other."""
        fields = self.model_dump(exclude=set(apart_from))
        return record.model_dump(include=set(fields)) == fields


class Saving(Body):
    seen: dict[str, str] = Field(default_factory=dict)


async def _viewed(station: str, session: SignedIn, system: System) -> StationModel:
    model = system.situation.station(station)
    system.situation.require_view(session.user, station)
    return model


Viewed = Annotated[StationModel, Depends(_viewed)]
"""The station named in the path, which the user may see."""


async def _all_viewed(stations: str, session: SignedIn, system: System) -> list[str]:
    named = dict.fromkeys(filter(None, stations.split(",")))
    return [(await _viewed(station, session, system)).id for station in named]


AllViewed = Annotated[list[str], Depends(_all_viewed)]
"""The query's `stations=a,b`, all of which the user may see."""


class Interval(NamedTuple):
    start: float
    end: float


def require_in_order(start: float | None, end: float | None) -> None:
    if start is not None and end is not None and end < start:
        raise Invalid("bad_range", phrase("The interval ends before it starts."))


async def _archived(
    request: Request,
    session: SignedIn,
    system: System,
    start: Annotated[Time | None, Query(alias="from")] = None,
    end: Annotated[Time | None, Query(alias="to")] = None,
) -> Interval:
    if start and end:
        require_in_order(start.timestamp(), end.timestamp())
    wanted = end.timestamp() if end else system.clock().wall
    last = await archived_until(request, session, system, wanted)
    first = start.timestamp() if start else last - _HOUR
    return Interval(first, max(first, last))


Archived = Annotated[Interval, Depends(_archived)]
"""The query's `from` and `to`, by default the last hour. The future is cut off."""
