"""A TOML text made to hold new values, with its comments, order and spelling otherwise kept."""

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Integer

from app.exchange.text import BOM, tidy
from app.exchange.toml_lines import Place

_HEADER = r"(?P<header>[ \t]*\[\[?[^\n=,#]+\][ \t]*?(?:#[^\n]*?)??)"
_LED_HEADER = re.compile(rf"^(?P<lead>\n{{0,9}}(?:[ \t]*#[^\n]*\n){{0,99}}){_HEADER}$", re.M)
_MARK = " #\ue000"
_MARKED_HEADER = re.compile(rf"^\n{{0,9}}{_HEADER}(?:{_MARK}(?P<number>\d+))?$", re.M)
_LONG_LIST = 4


class NotWritable(ValueError):
    """TOML has no way to say these values, or this text cannot be made to."""


def with_values(text: str, values: Mapping[str, Any]) -> str:
    """`text` must be valid TOML. The result reads back as exactly `values`."""
    plain = tidy(text)
    if _same(tomllib.loads(plain), values):
        return text
    folded, leads = _fold(plain if plain.endswith("\n") or not plain else f"{plain}\n")
    try:
        document = tomlkit.parse(folded)
        _merge_table(document, tomllib.loads(folded), values, (), inline=False)
        result = _unfold(document.as_string(), leads)
        faithful = _same(tomllib.loads(result), values)
    except (TOMLKitError, ValueError, RecursionError) as error:
        raise NotWritable from error
    if not faithful:
        raise NotWritable
    result = result.replace("\n", "\r\n") if "\r\n" in text else result
    return BOM + result if text.startswith(BOM) else result


def _fold(text: str) -> tuple[str, dict[str, str]]:
    """Takes out the comments above each header, and marks the header with their number.

    tomlkit counts them to the table before, so they would not move or go with their own.
    """
    leads: dict[str, str] = {}

    def mark(found: re.Match[str]) -> str:
        number = str(len(leads))
        leads[number] = found["lead"] if found.start() else f"\n{found['lead']}"
        return f"{found['header']}{_MARK}{number}"

    return _LED_HEADER.sub(mark, text), leads


def _unfold(text: str, leads: Mapping[str, str]) -> str:
    def restore(found: re.Match[str]) -> str:
        lead = leads.get(found["number"], "\n")
        return lead + found["header"]

    return _MARKED_HEADER.sub(restore, text).lstrip("\n")


def _same(one: object, other: object) -> bool:
    """As `==`, except that true is not 1."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    return one == other and isinstance(one, bool) == isinstance(other, bool)


def _merge_table(
    table: Any, old: Mapping[str, Any], new: Mapping[str, Any], place: Place, *, inline: bool
) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        if key in old:
            _merge(table, old[key], value, (*place, key), inline=inline)
        else:
            table[key] = _fresh(value, (*place, key), inline=inline)


def _merge(parent: Any, old: object, new: object, place: Place, *, inline: bool) -> None:
    if _same(old, new):
        return
    item = parent[place[-1]]
    if isinstance(old, dict) and isinstance(new, dict) and new:
        _merge_table(item, old, new, place, inline=inline or isinstance(item, InlineTable))
    elif isinstance(old, list) and isinstance(new, list) and _can_hold(item, new):
        _merge_list(item, old, new, place)
    elif isinstance(item, Integer) and item.as_string().startswith("0x"):
        parent[place[-1]] = _in_hex(new)
    else:
        parent[place[-1]] = _fresh(new, place, inline=inline)


def _can_hold(array: object, items: list[Any]) -> bool:
    return isinstance(array, Array) or _are_tables(items)


def _are_tables(items: list[Any]) -> bool:
    return bool(items) and all(isinstance(item, dict) for item in items)


def _merge_list(array: Any, old: list[Any], new: list[Any], place: Place) -> None:
    inline = not isinstance(array, AoT)
    sources = _sources(old, new)
    standing: list[int | None] = list(range(len(old)))
    for gone in sorted(set(range(len(old))).difference(sources), reverse=True):
        del array[gone], standing[gone]
    for index, (source, value) in enumerate(zip(sources, new, strict=True)):
        if source is None:
            array.insert(index, _fresh(value, (*place, index), inline=inline))
            standing.insert(index, None)
            continue
        if (present := standing.index(source, index)) != index:
            array.insert(index, array.pop(present))
            standing.insert(index, standing.pop(present))
        _merge(array, old[source], value, (*place, index), inline=inline)


def _sources(old: list[Any], new: list[Any]) -> list[int | None]:
    """The old entry that each new one is: an equal one, or its namesake, or the one in its spot."""
    likenesses: tuple[Callable[[int, Any], object], ...] = (
        lambda _, item: json.dumps(item, sort_keys=True, default=str),
        lambda _, item: _identity(item),
        lambda index, item: None if _identity(item) and len(old) != len(new) else index,
    )
    free = dict(enumerate(old))
    found: dict[int, int] = {}
    for likeness in likenesses:
        waiting: dict[object, list[int]] = {}
        for index, item in reversed(free.items()):
            waiting.setdefault(likeness(index, item), []).append(index)
        waiting.pop(None, None)
        for index, item in enumerate(new):
            if index not in found and (alike := waiting.get(likeness(index, item))):
                found[index] = alike.pop()
                del free[found[index]]
    return [found.get(index) for index in range(len(new))]


def _identity(item: object) -> str | None:
    name = item.get("id", item.get("name")) if isinstance(item, dict) else None
    return name if isinstance(name, str) else None


def _fresh(value: Any, place: Place, *, inline: bool) -> Any:
    if isinstance(value, dict):
        nested = any(isinstance(item, dict) for item in value.values())
        inline = inline or not (len(place) <= 2 or isinstance(place[-1], int) or nested)
        table = tomlkit.inline_table() if inline else tomlkit.table()
        _merge_table(table, {}, value, place, inline=inline)
        return table
    if isinstance(value, list):
        array = tomlkit.aot() if _are_tables(value) and not inline else tomlkit.array()
        _merge_list(array, [], value, place)
        long = not inline and len(value) > _LONG_LIST
        return array.multiline(long) if isinstance(array, Array) else array
    return _in_hex(value) if place[0] == "stations" and place[-1] == "address" else value


def _in_hex(value: object) -> object:
    return tomlkit.value(f"0x{value:04X}") if type(value) is int and value >= 0 else value
