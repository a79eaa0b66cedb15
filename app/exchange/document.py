"""A TOML file read into pydantic models, with every complaint put on its line."""

import json
import re
import tomllib
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.exchange.library_text import reworded
from app.exchange.problems import Report, quote
from app.exchange.text import hidden_character, tidy
from app.exchange.toml_lines import Place, find_lines
from app.railway.phrases import Phrase, about, phrase

ModelT = TypeVar("ModelT", bound=BaseModel)

_MAX_DEPTH = 20
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_ENDLESS_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}){{100}}", re.MULTILINE)
"""tomllib's time and memory grow as the square of a dotted key's parts."""
_POSITION = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_CAUSES = {
    "missing": phrase("this is required"),
    "extra_forbidden": phrase("unknown key"),
    "unexpected_keyword_argument": phrase("unknown key"),
    "dataclass_type": phrase("should be a table"),
    "dict_type": phrase("should be a table"),
    "model_type": phrase("should be a table"),
    "string_type": phrase("should be text in quotes"),
    "int_type": phrase("should be a whole number"),
    "float_type": phrase("should be a number"),
    "bool_type": phrase("should be true or false"),
}


class Document:
    def __init__(self, text: str, data: dict[str, Any], report: Report) -> None:
        self.data = data
        self._text = text
        self._report = report
        self._unread: set[Place] = set()

    def read(self, model: type[ModelT], place: Place = ()) -> ModelT | None:
        try:
            return _validate(model, self._value_at(place))
        except ValidationError as error:
            self.reject(place, error)
            return None

    def salvage(self, model: type[ModelT], place: Place, **stand_ins: object) -> ModelT:
        """Reads a table's sound keys, so that they can be checked though others are wrong."""
        if (whole := self.read(model, place)) is not None:
            return whole
        spoilt = {bad[: len(place) + 1] for bad in self._unread if len(bad) > len(place)}
        self._unread |= {bad for bad in spoilt if bad[:-1] == place}
        sound = {k: v for k, v in self._value_at(place).items() if (*place, k) not in spoilt}
        return _validate(model, stand_ins | sound)

    def reject(self, place: Place, error: ValidationError) -> None:
        causes: dict[Place, Phrase] = {}
        for detail in error.errors(include_url=False):
            where = self._written((*place, *detail["loc"]))
            if detail["type"] == "missing":
                where = (*where, detail["loc"][-1])
            causes.setdefault(where, _cause(detail))
        # Each member of a union complains; the one that got furthest is the one that was meant.
        outer = {where[:-1] for where in causes if where}
        for where, cause in causes.items():
            if where not in outer:
                self.add(where, about(_name(where), cause))
        self._unread.update(causes)

    def add(self, place: Place, message: Phrase, *, error: bool = True) -> None:
        """Says nothing more about a value that could not be read."""
        if place not in self._unread:
            self._report.add(self.line(place), message, error=error)

    def sound_items(self, place: Place) -> Iterator[tuple[Place, Any]]:
        """The items of an array, if its table has it, that have been read without complaint."""
        if any(place[:length] in self._unread for length in range(1, len(place) + 1)):
            return
        spoilt = {bad[: len(place) + 1] for bad in self._unread}
        for index, item in enumerate(self._value_at(place[:-1]).get(place[-1], ())):
            if (*place, index) not in spoilt:
                yield (*place, index), item

    def line(self, place: Place) -> int:
        return self._lines.get(self._written(place), 1)

    def check_characters(self) -> None:
        for place, value in _walk(self.data):
            for text in (*place[-1:], value):
                if isinstance(text, str) and (complaint := hidden_character(text)):
                    self.add(place, about(_name(place), complaint))

    @cached_property
    def _lines(self) -> dict[Place, int]:
        return find_lines(self._text)

    def _written(self, place: Place) -> Place:
        """Without the steps that the file lacks: absent keys, and pydantic's names for types."""
        found: Place = ()
        for key in place:
            if (*found, key) in self._lines:
                found = (*found, key)
        return found

    def _value_at(self, place: Place) -> Any:
        value: Any = self.data
        for key in place:
            value = value[key]
        return value


class Unique:
    """Values that may each appear once in a document."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._first: dict[Hashable, Place] = {}

    def claim(self, value: Hashable, place: Place, what: Phrase | str) -> None:
        if (first := self._first.setdefault(value, place)) != place:
            line = self._document.line(first)
            self._document.add(
                place, phrase("{what} is already used on line {line}", what=what, line=line)
            )


def parse_document(text: str, report: Report) -> Document | None:
    text = tidy(text)
    try:
        if _ENDLESS_KEY.search(text):
            raise RecursionError
        data = tomllib.loads(text)
        for _, value in _walk(data):
            if isinstance(value, int) and value.bit_length() > 64:
                raise ValueError
    except tomllib.TOMLDecodeError as error:
        position = _POSITION.search(str(error))
        line, column = position.groups() if position else (None, None)
        cause = reworded(_plain(_POSITION.sub("", str(error))))
        where = phrase("at column {column}", column=column) if column else phrase("at the end")
        report.add(
            int(line or text.rstrip().count("\n") + 1),
            phrase("not valid TOML: {cause} {where}", cause=cause, where=where),
        )
    except RecursionError:
        report.add(
            1, phrase("tables and arrays are nested more than {limit} deep", limit=_MAX_DEPTH)
        )
    except ValueError:
        report.add(1, phrase("a whole number in this file is longer than TOML's 64 bits"))
    else:
        return Document(text, data, report)
    return None


def _cause(detail: ErrorDetails) -> Phrase:
    kind, given = detail["type"], detail["input"]
    if kind == "value_error":
        raised = detail["ctx"]["error"].args
        if raised and isinstance(raised[0], Phrase):
            return raised[0]
    cause = _CAUSES.get(kind) or reworded(_plain(detail["msg"]))
    if kind.endswith(("_type", "enum", "literal_error")) and not isinstance(given, dict | list):
        return phrase("{cause}, not {given}", cause=cause, given=quote(given))
    return cause


def _validate(model: type[ModelT], value: object) -> ModelT:
    # Strict JSON mode takes arrays for tuples and text for enums, but never `true` for 1.
    # No key takes a date, so one is passed on as a value that fits no type.
    return model.model_validate_json(json.dumps(value, default=lambda _: [[]]), strict=True)


def _walk(value: object, place: Place = ()) -> Iterator[tuple[Place, object]]:
    if len(place) > _MAX_DEPTH:
        raise RecursionError
    yield place, value
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _walk(item, (*place, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _walk(item, (*place, index))


def _name(place: Place) -> str:
    """`nodes[3].at`, counting from 1 as people do."""
    parts = (f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in place)
    return "".join(parts).removeprefix(".")


def _plain(message: str) -> str:
    message = message.removeprefix("Value error, ").removeprefix("Input ")
    return message[:1].lower() + message[1:] if message[1:2].islower() else message
