"""The parts of a ts2 simulation file that describe its track, with their types checked."""

import json
import re
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, BeforeValidator, Field, ValidationError, model_validator

from app.exchange.layouts.layout import MAX_ITEMS, LayoutError, not_encoded
from app.exchange.library_text import reworded
from app.exchange.problems import quote
from app.railway.phrases import Phrase, phrase

ModelT = TypeVar("ModelT", bound=BaseModel)

MAX_VALUES = 2_000_000
"""Of any sort, timetable included. Each takes far more memory than its bytes in the file."""
_MAX_ID = 100
_LINE_END = re.compile(rb"\r\n?|\n")


def _text(value: object) -> object:
    """ts2 writes null for no text, and its older versions wrote ids as numbers."""
    if type(value) is float and value.is_integer():
        value = int(value)
    return "" if value is None else str(value) if type(value) is int else value


def _number(value: object) -> object:
    return str(value) if isinstance(value, bool) else value


def _length(value: object) -> object:
    return _number(value) or 0


_Text = Annotated[str, BeforeValidator(_text)]
_Pixels = Annotated[float, Field(ge=-1e6, le=1e6, allow_inf_nan=False), BeforeValidator(_number)]
_Metres = Annotated[float, Field(ge=0, le=1e6, allow_inf_nan=False), BeforeValidator(_length)]


class Item(BaseModel, frozen=True):
    """A `Place` or a `TextItem`, and what all other items have."""

    name: _Text = ""
    x: _Pixels
    y: _Pixels

    @property
    def at(self) -> complex:
        return complex(self.x, self.y)


class Platform(Item, frozen=True):
    xf: _Pixels
    yf: _Pixels


class Linked(Item, frozen=True):
    previous: _Text = Field("", alias="previousTiId")
    next: _Text = Field("", alias="nextTiId")
    conflict: _Text = Field("", alias="conflictTiId")

    def ends(self) -> dict[str, tuple[str, complex]]:
        """By the key that names it: the item linked there, and where that end is drawn."""
        raise NotImplementedError


class End(Linked, frozen=True):
    def ends(self) -> dict[str, tuple[str, complex]]:
        links = (("previousTiId", self.previous), ("nextTiId", self.next))
        return next(({key: (other, self.at)} for key, other in links if other), {})


class Line(Linked, Platform, frozen=True):
    length: _Metres = Field(0, alias="realLength")
    place: _Text = Field("", alias="placeCode")
    track: _Text = Field("", alias="trackCode")

    def ends(self) -> dict[str, tuple[str, complex]]:
        far = complex(self.xf, self.yf)
        return {"previousTiId": (self.previous, self.at), "nextTiId": (self.next, far)}


class InvisibleLink(Line, frozen=True):
    """Joins two parts of the drawing that lie apart."""


class Points(Linked, frozen=True):
    reverse: _Text = Field("", alias="reverseTiId")
    paired: _Text = Field("", alias="pairedTiId")
    xf: _Pixels
    yf: _Pixels
    xn: _Pixels
    yn: _Pixels
    xr: _Pixels
    yr: _Pixels

    def ends(self) -> dict[str, tuple[str, complex]]:
        return {
            "previousTiId": (self.previous, self.at + complex(self.xf, self.yf)),
            "nextTiId": (self.next, self.at + complex(self.xn, self.yn)),
            "reverseTiId": (self.reverse, self.at + complex(self.xr, self.yr)),
        }


class Signal(Linked, frozen=True):
    faces_left: bool = Field(False, alias="reverse")
    type: _Text = Field("", alias="signalType")

    def ends(self) -> dict[str, tuple[str, complex]]:
        """Every signal takes ten pixels of track."""
        far = self.at + (-10 if self.faces_left else 10)
        return {"previousTiId": (self.previous, self.at), "nextTiId": (self.next, far)}


class Route(BaseModel, frozen=True):
    entry: _Text = Field(alias="beginSignal")
    exit: _Text = Field(alias="endSignal")
    directions: dict[str, Annotated[Literal["0", "1"], BeforeValidator(_text)]] = {}

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, value: Any) -> Any:
        return {k: v for k, v in value.items() if v is not None} if type(value) is dict else value


class Simulation(NamedTuple):
    title: str
    items: dict[str, Item]
    routes: dict[str, Route]


_TYPES: dict[str, type[Item]] = {
    "LineItem": Line,
    "InvisibleLinkItem": InvisibleLink,
    "PointsItem": Points,
    "SignalItem": Signal,
    "EndItem": End,
    "PlatformItem": Platform,
    "Place": Item,
    "TextItem": Item,
}


def read_simulation(data: bytes) -> Simulation:
    top = _parse(data)
    if "trackItems" not in top:
        raise LayoutError(phrase("there is no trackItems, so this is not a ts2 simulation"))
    faults: list[Phrase] = []
    items = {}
    for key, value in _table(top, "trackItems").items():
        kind = value.get("__type__") if isinstance(value, dict) else None
        if len(key) > _MAX_ID or not key.isprintable():
            faults.append(
                phrase(
                    "item {key}: an id has up to {limit} printable characters",
                    key=quote(key),
                    limit=_MAX_ID,
                )
            )
        elif not isinstance(kind, str) or kind not in _TYPES:
            known = ", ".join(_TYPES)
            faults.append(
                phrase(
                    "item {key}: __type__ must be one of {known}, not {kind}",
                    key=quote(key),
                    known=known,
                    kind=quote(kind),
                )
            )
        elif item := _typed(_TYPES[kind], value, phrase("item {key}", key=quote(key)), faults):
            items[key] = item
    routes = {
        key: route
        for key, value in _table(top, "routes").items()
        if (route := _typed(Route, value, phrase("route {route}", route=quote(key)), faults))
    }
    if faults:
        raise LayoutError(*faults)
    options = top.get("options")
    title = options.get("title") if isinstance(options, dict) else ""
    return Simulation(title=title if isinstance(title, str) else "", items=items, routes=routes)


def _parse(data: bytes) -> dict[str, Any]:
    if sum(map(data.count, (b",", b"[", b"{"))) > MAX_VALUES:
        raise LayoutError(phrase("the file holds over {limit} values", limit=f"{MAX_VALUES:,}"))
    try:
        top: dict[str, Any] = json.loads(data, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError as error:
        cause = not_encoded(error.object[error.start], error.encoding)
        line = len(_LINE_END.findall(data, 0, error.start)) + 1
        raise LayoutError(cause, line=line) from None
    except json.JSONDecodeError as error:
        cause = phrase(
            "not valid JSON: {cause} at column {column}",
            cause=reworded(error.msg.removesuffix(" at")),
            column=error.colno,
        )
        raise LayoutError(cause, line=error.lineno) from None
    except RecursionError:
        raise LayoutError(phrase("objects and lists are nested too deep")) from None
    except ValueError:
        raise LayoutError(phrase("a number in the file has too many digits")) from None
    return top


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """The parser itself would keep the last of two items with one id, and say nothing."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if (first := found.setdefault(key, value)) is not value and first != value:
            raise LayoutError(
                phrase("the key {key} is given twice, with different values", key=quote(key))
            )
    return found


def _table(top: dict[str, Any], name: str) -> dict[str, Any]:
    table = top.get(name) or {}
    if not isinstance(table, dict):
        raise LayoutError(
            phrase("{name} must be an object keyed by id, as ts2 0.7 writes it", name=name)
        )
    if len(table) > MAX_ITEMS:
        raise LayoutError(
            phrase("{name} has over {limit} entries", name=name, limit=f"{MAX_ITEMS:,}")
        )
    # The order of keys means nothing in JSON, so it must not decide names and bits.
    return {key: table[key] for key in sorted(table, key=lambda key: (len(key), key))}


def _typed(model: type[ModelT], value: object, what: Phrase, faults: list[Phrase]) -> ModelT | None:
    try:
        return model.model_validate(value)
    except ValidationError as error:
        detail = error.errors(include_url=False)[0]
        key = ".".join(map(str, detail["loc"]))
        if detail["type"] == "missing":
            faults.append(phrase("{what}: {key} is missing", what=what, key=key))
        elif not key:
            faults.append(phrase("{what}: {key} must be an object", what=what, key=key))
        else:
            cause = reworded(detail["msg"].partition(" ")[2])
            faults.append(
                phrase(
                    "{what}: {key} {cause}, not {given}",
                    what=what,
                    key=key,
                    cause=cause,
                    given=quote(detail["input"]),
                )
            )
        return None
