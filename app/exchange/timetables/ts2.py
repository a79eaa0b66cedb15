"""The services of a ts2 simulation."""

import json
from collections.abc import Callable
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from app.exchange.layouts.layout import LayoutError
from app.exchange.layouts.names import plain_text
from app.exchange.layouts.ts2_file import read_simulation
from app.exchange.problems import quote
from app.exchange.spreadsheets.notes import GridError, Note, Place, refusal
from app.exchange.timetable import read_time
from app.exchange.timetables.stops import Stops
from app.exchange.timetables.trains import Reading, Train, Visit, interpolated, over_midnight
from app.railway.phrases import N_, phrase

_Text = Annotated[str, BeforeValidator(lambda value: "" if value is None else value)]
_Time = Annotated[int | None, BeforeValidator(lambda value: read_time(str(value or "").strip()))]


class _Part(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, str_strip_whitespace=True)


class _Line(_Part):
    place: _Text = Field(alias="placeCode")
    track: _Text = Field("", alias="trackCode")
    arrival: _Time = Field(None, alias="scheduledArrivalTime")
    departure: _Time = Field(None, alias="scheduledDepartureTime")


class _Service(_Part):
    lines: list[_Line] = []


class _Item(_Part):
    kind: str = Field(alias="__type__")
    code: _Text = Field("", alias="placeCode")
    name: _Text = ""


class _Simulation(_Part):
    items: dict[str, _Item] = Field(alias="trackItems")
    services: dict[str, _Service] = {}


def read_services(
    file: str, data: bytes, stops: Stops, drawn_at: Callable[[str], list[str]], notes: list[Note]
) -> Reading:
    """`drawn_at` gives the stations whose plans have a label, as the layout's import left it."""
    simulation = _parse(file, data)
    names = {i.code: plain_text(i.name) for i in simulation.items.values() if i.kind == "Place"}
    trains, untimed = [], 0
    for number, service in simulation.services.items():
        visits = []
        for position, line in enumerate(service.lines):
            place = Place(file, f"services.{number}.lines.{position}")
            name = names.get(line.place, "")
            match = stops.find(line.place, name, drawn=drawn_at(name))
            tracks = (f"{line.place[:3]}-{line.track}", line.track) if line.track else ()
            station = stops.require(match, place, notes)
            visits.append(Visit(place, station, line.arrival, line.departure, tracks))
        timed = [visit for visit in interpolated(over_midnight(visits, notes)) if visit.times]
        untimed += len(visits) - len(timed)
        place = Place(file, f"services.{number}")
        if not timed:
            notes.append(Note(place, phrase("this service has no times, and is left out"), False))
        trains.append(Train(place, number, timed, {"days": "daily"}))
    facts = {N_("Calls left out for want of a time"): str(untimed)} if untimed else {}
    return Reading(N_("ts2 services"), trains, facts)


def _parse(file: str, data: bytes) -> _Simulation:
    try:
        read_simulation(data)
        return _Simulation.model_validate(json.loads(data))
    except LayoutError as error:
        raise refusal(Place(file, line=error.line), error.causes[0]) from None
    except ValidationError as error:
        raise GridError(
            Note(
                Place(file, ".".join(map(str, detail["loc"]))),
                phrase("this value is missing")
                if detail["type"] == "missing"
                else phrase("{text} cannot stand here", text=quote(detail["input"])),
            )
            for detail in error.errors()
        ) from None
