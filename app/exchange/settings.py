"""project.toml: its keys and their types. Whether the values make sense is for the checks."""

from typing import Any

from pydantic import BaseModel, Field

from app.exchange.document import Document
from app.railway.phrases import phrase
from app.railway.plan import Part
from app.railway.project import (
    FORMAT,
    District,
    Line,
    LineEnd,
    LinkSettings,
    Project,
    Rules,
    Station,
)
from app.railway.train_colours import USUAL_RANGES, Colour, NumberRange
from app.railway.vocabulary import STANDARD, Indication, Instruction, Vocabulary, WordT

_Table = dict[str, Any]


class _Top(BaseModel, extra="forbid"):
    format: int
    name: str
    timezone: str
    links: dict[str, _Table] = {}
    stations: tuple[_Table, ...] = ()
    lines: tuple[_Table, ...] = ()
    rules: _Table = {}
    vocabulary: _Table = {}
    train_colours: tuple[_Table, ...] = ()


class _Link(BaseModel):
    backend: str


class _District(Part, frozen=True):
    id: str
    name: str
    objects: tuple[str, ...]


class _Station(Part, frozen=True):
    id: str
    name: str
    link: str
    address: int
    km: float | None = Field(default=None, allow_inf_nan=False)
    row: int | None = None
    hub: str = ""
    autonomous: bool = False
    esr: str = ""
    districts: tuple[_District, ...] = ()


class _Line(Part, frozen=True, populate_by_name=False):
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    length: float | None = None


class _Rules(Part, frozen=True):
    approval: bool = Rules().approval
    responsible_window: float = Rules().responsible_window
    throw_time: float = Rules().throw_time
    shift_start: int = Rules().shift_start


class _Range(Part, frozen=True):
    first: int
    last: int
    colour: Colour


class _Vocabulary(Part, frozen=True):
    indications: tuple[_Table, ...] = ()
    commands: tuple[_Table, ...] = ()


class _Form(BaseModel):
    name: str
    timezone: str
    rules: _Rules = Field(default_factory=_Rules)
    stations: tuple[_Station, ...] = ()
    lines: tuple[_Line, ...] = ()


def settings_schema() -> dict[str, Any]:
    """The JSON Schema of what forms edit. A link's is its backend's."""
    return _Form.model_json_schema()


def read_settings(document: Document) -> Project | None:
    """The project without its stations' own files. Entries keep their places in the file."""
    written = document.data.get("format")
    if type(written) is int and written != FORMAT:
        message = (
            phrase(
                "format {written} is newer than this release reads ({format}); upgrade trakt-arm",
                written=written,
                format=FORMAT,
            )
            if written > FORMAT
            else phrase(
                "there is no format {written}; write format = {format}",
                written=written,
                format=FORMAT,
            )
        )
        document.add(("format",), message)
        return None
    top = document.salvage(_Top, (), format=FORMAT, name="", timezone="")
    return Project(
        top.name,
        top.timezone,
        {name: _link(document, name) for name in top.links},
        tuple(_station(document, entry) for entry in range(len(top.stations))),
        tuple(_line(document, entry) for entry in range(len(top.lines))),
        _vocabulary(document) if top.vocabulary else STANDARD,
        Rules(**dict(document.salvage(_Rules, ("rules",)))) if top.rules else Rules(),
        train_colours=(*_ranges(document, len(top.train_colours)), *USUAL_RANGES),
    )


def _link(document: Document, name: str) -> LinkSettings:
    backend = document.salvage(_Link, ("links", name), backend="").backend
    written = document.data["links"][name]
    return LinkSettings(backend, {key: value for key, value in written.items() if key != "backend"})


def _station(document: Document, entry: int) -> Station:
    station = document.salvage(_Station, ("stations", entry), id="", name="", link="", address=0)
    districts = tuple(District(d.id, d.name, d.objects) for d in station.districts)
    return Station(**{**dict(station), "districts": districts})


def _line(document: Document, entry: int) -> Line:
    line = document.salvage(_Line, ("lines", entry), **{"from": "", "to": ""})
    start, end = (LineEnd(*text.partition(":")[::2]) for text in (line.start, line.end))
    return Line(start, end) if line.length is None else Line(start, end, line.length)


def _ranges(document: Document, count: int) -> list[NumberRange]:
    ranges = []
    for entry in range(count):
        if found := document.read(_Range, ("train_colours", entry)):
            if found.last < found.first:
                document.add(
                    ("train_colours", entry, "last"), phrase("the range ends before it starts")
                )
            ranges.append(NumberRange(**dict(found)))
    return ranges


def _vocabulary(document: Document) -> Vocabulary:
    words = document.salvage(_Vocabulary, ("vocabulary",))
    return STANDARD.extended(
        _words(document, Indication, "indications", len(words.indications)),
        _words(document, Instruction, "commands", len(words.commands)),
    )


def _words(document: Document, model: type[WordT], group: str, count: int) -> list[WordT]:
    words = (document.read(model, ("vocabulary", group, entry)) for entry in range(count))
    return [word for word in words if word]
