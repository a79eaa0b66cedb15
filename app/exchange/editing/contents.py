"""A project file as the values that a form or a grid edits, and its problems by their places."""

import csv
import json
import re
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import fields
from itertools import takewhile
from typing import Any, Self, TypeAlias

from pydantic import BaseModel, model_validator

from app.exchange.document import parse_document
from app.exchange.editing.csv_edits import read_grid, with_grid
from app.exchange.editing.toml_edits import NotWritable, with_values
from app.exchange.problems import ProjectError, Report
from app.exchange.text import tidy
from app.exchange.toml_lines import Place, find_lines
from app.railway.phrases import phrase
from app.railway.tables import TsRow, TuRow

Content: TypeAlias = dict[str, Any] | str
"""A table's `columns` and `rows`, a TOML file's values, or any file's plain text."""

_ROWS = {"ts.csv": TsRow, "tu.csv": TuRow}
_EXACT_IN_JSON = 2**53
_NAMED = re.compile(r"(\w[^\s:]*): ")
_STEP = re.compile(r"\[(\d+)\]|([^.[]+)")
_ROLE = re.compile(r", role (.+?): ")


class _Cells(BaseModel, extra="forbid"):
    columns: list[str]
    rows: list[list[str]]

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError("every row must have a cell for each column")
        return self


def content_of(file: str, text: str) -> Content:
    """The text itself where it cannot be taken apart. Of a plan, only its `objects`."""
    if columns := _columns(file):
        try:
            grid = read_grid(text, columns)
        except csv.Error:
            return text
        return {"columns": grid.columns, "rows": grid.rows}
    values = _values(file, text)
    if values is None:
        return text
    own = {key: value for key, value in values.items() if _is_edited(file, key)}
    return own if _survives_json(own) else text


def with_content(file: str, text: str, content: Content) -> str:
    if isinstance(content, str):
        return content
    try:
        if _columns(file):
            cells = _Cells.model_validate(content)
            return with_grid(text, cells.columns, cells.rows)
        values = _values(file, text)
        if values is None or not all(_is_edited(file, key) for key in content):
            raise NotWritable
        rest = {key: value for key, value in values.items() if not _is_edited(file, key)}
        return with_values(text, rest | content)
    except (ValueError, csv.Error):
        message = phrase(
            "these values cannot be written into the file as it stands; edit it as text"
        )
        raise ProjectError.about(file, message) from None


def locator(file: str, text: str) -> Callable[[int, str], Place]:
    """Gives the place in the content for a line and a message. It is empty for the whole file."""
    if isinstance(content_of(file, text), str):
        return lambda _line, _message: ()
    if columns := _columns(file):
        starts = read_grid(text, columns).lines
        return lambda line, _: ("rows", row - 1) if (row := bisect_right(starts, line)) else ()
    lines = find_lines(tidy(text))
    on_line: dict[int, list[Place]] = {}
    for place, number in lines.items():
        on_line.setdefault(number, []).append(place)

    def locate(line: int, message: str) -> Place:
        places = on_line.get(line, [])
        if named := _NAMED.match(message):
            steps = tuple(key or int(entry) - 1 for entry, key in _STEP.findall(named[1]))
            if steps in lines or steps[:-1] in places:
                return steps
        parents = {place[:-1] for place in places}
        levels = zip(*(place for place in places if place not in parents), strict=False)
        shared = tuple(keys[0] for keys in takewhile(lambda keys: len(set(keys)) == 1, levels))
        role = _ROLE.search(message)
        return (*shared[:2], "roles", role[1]) if role and shared[:1] == ("objects",) else shared

    return locate


def _columns(file: str) -> list[str]:
    row = _ROWS.get(file.rpartition("/")[2])
    return [field.name for field in fields(row)] if row else []


def _values(file: str, text: str) -> dict[str, Any] | None:
    document = parse_document(text, Report(file, []))
    return document.data if document else None


def _is_edited(file: str, key: str) -> bool:
    return key == "objects" or not file.endswith("/plan.toml")


def _survives_json(values: dict[str, Any]) -> bool:
    """Dates, infinities and very long numbers would come back from a browser changed."""
    numbers: list[str] = []
    try:
        json.loads(json.dumps(values, allow_nan=False), parse_int=numbers.append)
    except (TypeError, ValueError):
        return False
    return all(abs(int(number)) <= _EXACT_IN_JSON for number in numbers)
