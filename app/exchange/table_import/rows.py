"""From cells to a project's rows, with the bits and codes that the wiring gives."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

from app.exchange.problems import quote
from app.exchange.spreadsheets.grids import Cell
from app.exchange.spreadsheets.notes import Place
from app.exchange.table_import.cells import Reader, whole
from app.exchange.table_import.parts import Entry, Part
from app.exchange.table_import.wiring import KEYS, TERMINALS, block_name, parse_block
from app.exchange.tables import TRUTHS
from app.railway.phrases import phrase
from app.railway.tables import Array, TsRow, TuRow

T = TypeVar("T")

_ARRAYS = {
    **dict.fromkeys(("", "main", "основной"), Array.MAIN),
    **dict.fromkeys(("extra", "дополнительный"), Array.EXTRA),
}


def ts_rows(parts: Sequence[Part], old: Iterable[TsRow], reader: Reader) -> dict[TsRow, Entry]:
    """An input stays inverted unless the file has a column that says otherwise."""
    inverted = {row.name for row in old if row.inverted}
    entries = [entry for part in parts for entry in part.entries]
    wired = (parse_block(_text(entry, "block")) for entry in entries if not _text(entry, "bit"))
    numbers = {block[0] for block in wired if block}.union(*(part.blocks for part in parts))
    first_bits = {number: i * len(TERMINALS) for i, number in enumerate(sorted(numbers))}
    rows = []
    for entry in entries:
        name, flashing = _name(entry, "name", reader), _name(entry, "flashing", reader)
        if (name or flashing or _text(entry, "bit")) and (at := _input(entry, first_bits, reader)):
            array = _choice(entry, "array", _ARRAYS, reader) or Array.MAIN
            inverse = _choice(entry, "inverted", TRUTHS, reader)
            kept = "inverted" not in entry and name in inverted
            rows.append((TsRow(at[0], name, flashing, *at[1:], array, inverse or kept), entry))
    _once(((f"{r.array}{r.bit}", _address(e, "bit", "terminal")) for r, e in rows), reader)
    named = ((getattr(r, c), e.get(c)) for r, e in rows for c in ("name", "flashing"))
    _once(((name, cell) for name, cell in named if name and cell), reader)
    return dict(sorted(rows, key=lambda pair: (pair[0].array is Array.EXTRA, pair[0].bit)))


def tu_rows(parts: Sequence[Part], reader: Reader) -> dict[TuRow, Entry]:
    rows = []
    for entry in (entry for part in parts for entry in part.entries):
        if (name := _name(entry, "name", reader)) and (at := _output(entry, reader)):
            pair = (_name(entry, column, reader) for column in ("preliminary", "confirmed_by"))
            rows.append((TuRow(at[0], name, at[1], at[2], *pair), entry))
    _once(((row.code, _address(entry, "code", "key")) for row, entry in rows), reader)
    _once(((row.name, entry["name"]) for row, entry in rows), reader)
    return dict(sorted(rows, key=lambda pair: pair[0].code))


def place_of(entry: Entry, about: str = "") -> Place:
    """The cell of the name with which a message begins, or else of the row's first name."""
    cells = [entry[column] for column in ("name", "flashing") if _text(entry, column)]
    meant = [cell for cell in cells if about.startswith(f"{cell.text} ")]
    return (meant or cells or list(entry.values()))[0].place


def _text(entry: Entry, column: str) -> str:
    return entry[column].text if column in entry else ""


def _address(entry: Entry, number: str, position: str) -> Cell:
    return entry[number if _text(entry, number) else position]


def _name(entry: Entry, column: str, reader: Reader) -> str:
    name = reader.name(entry[column]) if column in entry else ""
    if name and "." not in name[1:] and _text(entry, "object") and not reader.fits(name):
        return f"{reader.name(entry['object'], of_object=True)}.{name.lstrip('.')}"
    return name


def _input(entry: Entry, first_bits: dict[int, int], reader: Reader) -> tuple[int, str, str] | None:
    if _text(entry, "bit") or not {"block", "terminal"} <= entry.keys():
        return _as_given(entry, "bit", "terminal", reader)
    block, terminal = _block(entry["block"], "ts", reader), reader.number(entry["terminal"])
    if block is None or terminal is None:
        return None
    if terminal not in TERMINALS:
        text = phrase("terminal {number} is no input: use 1–8, 13–28 or 33–40", number=terminal)
        reader.fail(entry["terminal"].place, text)
        return None
    return first_bits[block[0]] + TERMINALS.index(terminal), block_name(*block), str(terminal)


def _output(entry: Entry, reader: Reader) -> tuple[int, str, str] | None:
    if _text(entry, "code") or not {"block", "key"} <= entry.keys():
        return _as_given(entry, "code", "key", reader)
    block, key = _block(entry["block"], "tu", reader), reader.number(entry["key"])
    if block is None or key is None:
        return None
    if key >= KEYS:
        reader.fail(entry["key"].place, phrase("a key must be below {limit}", limit=KEYS))
    return block[0] * KEYS + key, block_name(*block), str(key)


def _as_given(
    entry: Entry, number: str, position: str, reader: Reader
) -> tuple[int, str, str] | None:
    value = reader.number(entry[number])
    block, at = (_label(entry, column, reader) for column in ("block", position))
    return None if value is None else (value, block, at)


def _label(entry: Entry, column: str, reader: Reader) -> str:
    text = _text(entry, column)
    return text if not text or text.isdigit() or whole(text) is None else reader.name(entry[column])


def _block(cell: Cell, kind: str, reader: Reader) -> tuple[int, str] | None:
    block = parse_block(cell.text)
    if block and block[1] in ("", kind):
        return block
    text = phrase("{text} is not a block of this table", text=quote(cell.text))
    reader.fail(cell.place, text)
    return None


def _choice(entry: Entry, column: str, choices: Mapping[str, T], reader: Reader) -> T | None:
    given = _text(entry, column)
    if given.lower() not in choices:
        known = ", ".join(filter(None, choices))
        text = phrase("{text} is not one of {known}", text=quote(given), known=known)
        reader.fail(entry[column].place, text)
    return choices.get(given.lower())


def _once(values: Iterable[tuple[Hashable, Cell]], reader: Reader) -> None:
    first: dict[Hashable, Cell] = {}
    for value, cell in values:
        if value in first:
            earlier = first[value].place.cell
            text = phrase("{text} is already in cell {cell}", text=quote(cell.text), cell=earlier)
            reader.fail(cell.place, text)
        first.setdefault(value, cell)
