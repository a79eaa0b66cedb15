"""The `[links.NAME]` table of a link with `backend = "neva"`."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, isclose
from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, StrictBool, field_validator, model_validator

from app.link import Pace
from app.railway.impulses import ImpulseTable
from app.railway.phrases import Phrase, phrase
from app.railway.project import Station
from backends.common.options import ChannelOptions, Seconds, SerialPath
from backends.common.ways import SerialWay
from backends.neva.slices import PERIOD, POSITIONS

ELEMENT = 5
"""Slices: 8 ms."""
_LEAST_GUARD = 10
_WORD_GAP = 2
"""Elements of silence after a TU word."""
_NEVA_WORD = "1" + "S" * 6 + "C" * 13
_WORDS = {"neva": _NEVA_WORD, "minsk": _NEVA_WORD, "luch": ""}

Count = Annotated[int, Field(ge=1, le=64, strict=True)]
Milliseconds = Annotated[float, Field(ge=0, le=POSITIONS * PERIOD * 1000 - 2, strict=True)]
Elements = Annotated[str, Field(pattern="^[01]{0,4}$")]


class Run(BaseModel, frozen=True, extra="forbid"):
    """Groups in slots that follow each other."""

    sub_channel: int = Field(ge=1, le=8, strict=True)
    slot: Count
    count: Count = 1


class LineSet(BaseModel, frozen=True, extra="forbid"):
    groups: tuple[Run, ...] = Field(min_length=1)
    number: int = Field(ge=0, strict=True)
    """What the TU word calls it."""
    tu_channel: int = Field(default=1, ge=1, le=2, strict=True)

    def places(self) -> list[tuple[int, int]]:
        """The sub-channel and slot of each group, in the order of their impulses."""
        return [(run.sub_channel, run.slot + n) for run in self.groups for n in range(run.count)]


class NevaOptions(ChannelOptions, frozen=True):
    port: SerialPath = Field(description="The adapter's serial port")
    stations: dict[str, LineSet] = Field(
        description="Each station's groups, and its number in the TU word"
    )
    system: Literal["neva", "minsk", "luch"] = Field(
        default="neva", description="The system of the line sets"
    )
    baud: Literal[38400, 57600, 115200] = Field(
        default=57600, description="Bits a second on the adapter's line"
    )
    stale_after: Seconds = Field(
        default=18.0, description="Seconds for which a station's oldest group is believed"
    )
    confirm: StrictBool = Field(
        default=False, description="Believe a change only when two cycles agree on it"
    )
    cycle_ms: Milliseconds = Field(default=5376, description="The length of the TS cycle")
    slots: Count = Field(default=24, description="Slots in a cycle")
    slot_ms: Milliseconds = Field(default=224, description="The length of a slot")
    lead_ms: Milliseconds = Field(
        default=0, description="From the cycle's synchronisation to the first slot"
    )
    impulses: Count = Field(default=20, description="Impulses in a group")
    start: Elements = Field(default="1", description="The elements that open a group")
    stop: Elements = Field(default="1", description="The elements that close a group")
    tu_word: str = Field(
        default="", description="A letter for each element: 0, 1, S (station) or C (code)"
    )
    tu_element_ms: int = Field(
        default=48, ge=1, le=127, strict=True, description="The length of a TU element"
    )

    @field_validator("cycle_ms", "slot_ms", "lead_ms")
    @classmethod
    def _whole_slices(cls, milliseconds: float) -> float:
        if not isclose(_slices(milliseconds) * PERIOD * 1000, milliseconds):
            raise ValueError(phrase("it must be a whole number of slices of 1.6 ms"))
        return milliseconds

    @field_validator("tu_word")
    @classmethod
    def _spelt_right(cls, word: str) -> str:
        if word and (len(word) > 64 or set(word) - set("01") != set("SC")):
            raise ValueError(phrase("a TU word is up to 64 of 0, 1, S and C, with an S and a C"))
        return word

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if problem := next(self._timing_problems(), None) or next(self._map_problems(), None):
            raise ValueError(problem)
        return self

    @property
    def cycle(self) -> int:
        """In slices, as are `slot`, `lead` and `group`."""
        return _slices(self.cycle_ms)

    @property
    def slot(self) -> int:
        return _slices(self.slot_ms)

    @property
    def lead(self) -> int:
        return _slices(self.lead_ms)

    @property
    def group(self) -> int:
        return (len(self.start) + self.impulses + len(self.stop)) * ELEMENT

    @property
    def word(self) -> str:
        return self.tu_word or _WORDS[self.system]

    @property
    def three_phase(self) -> bool:
        return self.system == "luch"

    def ways(self) -> list[SerialWay]:
        return [SerialWay(name="main", path=self.port, baud=self.baud)]

    def pace(self) -> Pace:
        return Pace(self.cycle * PERIOD, (len(self.word) + _WORD_GAP) * self.tu_element_ms / 1000)

    def named_stations(self) -> Mapping[tuple[str | int, ...], str]:
        return {("stations", station): station for station in self.stations}

    def misfits(self, stations: Sequence[Station]) -> Iterator[tuple[tuple[str, ...], Phrase]]:
        for station in stations:
            line_set, table = self.stations.get(station.id), ImpulseTable(station.ts)
            if line_set is None:
                yield ("stations",), phrase("station {id} is given no groups", id=station.id)
                continue
            size = table.main_size + table.flashing_size + table.extra_size
            if (needed := ceil(size / self.impulses)) > len(line_set.places()):
                text = phrase("too few groups: the TS table needs {count}", count=needed)
                yield ("stations", station.id, "groups"), text
            code = max((row.code for row in station.tu), default=0)
            if self.word and code >> self.word.count("C"):
                text = phrase("TU code {code} needs more of C in tu_word", code=code)
                yield ("stations", station.id), text

    def _timing_problems(self) -> Iterator[Phrase]:
        if self.group + _LEAST_GUARD > self.slot:
            least = f"{(self.group + _LEAST_GUARD) * PERIOD * 1000:g}"
            yield phrase("slot_ms must be {least} or more to hold a group", least=least)
        if self.lead + self.slots * self.slot > self.cycle:
            yield phrase("lead_ms and the slots together are longer than cycle_ms")
        if self.stale_after <= 2 * self.cycle * PERIOD:
            yield phrase("stale_after must be longer than two cycles")
        if not self.word and not self.view_only:
            yield phrase("the TU word of «Луч» is not known: give tu_word, or set view_only")

    def _map_problems(self) -> Iterator[Phrase]:
        owners: dict[tuple[int, int], str] = {}
        numbers: dict[tuple[int, int], str] = {}
        for station, line_set in self.stations.items():
            for sub_channel, slot in line_set.places():
                if slot > self.slots:
                    yield phrase("a group of {id} lies past the last slot", id=station)
                if other := owners.get((sub_channel, slot)):
                    yield phrase(
                        "slot {slot} of sub-channel {sub_channel} is given to {other} and to {id}",
                        slot=slot,
                        sub_channel=sub_channel,
                        other=other,
                        id=station,
                    )
                owners[sub_channel, slot] = station
            other = numbers.setdefault((line_set.tu_channel, line_set.number), station)
            if other != station:
                yield phrase(
                    "{other} and {id} have one number on one TU channel", other=other, id=station
                )
            if self.word and line_set.number >> self.word.count("S"):
                yield phrase("the number of {id} needs more of S in tu_word", id=station)


def _slices(milliseconds: float) -> int:
    return round(milliseconds / 1000 / PERIOD)
