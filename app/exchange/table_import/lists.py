"""A table with one row for each input or command."""

from collections.abc import Sequence

from app.exchange.problems import quote
from app.exchange.spreadsheets.grids import Row
from app.exchange.table_import.cells import Reader, whole
from app.exchange.table_import.columns import NOTE, OF_TABLE, meaning
from app.exchange.table_import.parts import Entry, Part
from app.exchange.table_import.wiring import parse_block
from app.railway.phrases import phrase

_ADDRESSES = {"ts": ("bit", "terminal"), "tu": ("code", "key")}


def read_list(kind: str, header: Row, body: Sequence[Row], reader: Reader) -> Part:
    positions = _positions(kind, header, body, reader)
    taken = {column: name for name, column in positions.items()}
    part = Part(kind, "list", [(header.cell(c), taken.get(c, "")) for c in header.texts], [])
    number, position = _ADDRESSES[kind]
    if number not in positions and not {"block", position} <= positions.keys():
        text = phrase(
            "a column is missing: give {number}, or both block and {position}",
            number=number,
            position=position,
        )
        reader.fail(header.place, text)
        return part
    for row in body:
        if _is_caption(row, positions):
            for cell in row.cells():
                reader.skip(cell)
            continue
        for column in sorted(row.texts.keys() - header.texts.keys()):
            reader.stray(row.cell(column))
        part.entries.append({name: row.cell(column) for name, column in positions.items()})
    _fill_blocks_down(part.entries, number, reader)
    return part


def _positions(kind: str, header: Row, body: Sequence[Row], reader: Reader) -> dict[str, int]:
    positions: dict[str, int] = {}
    for column, heading in header.texts.items():
        name, place = meaning(heading).replace("command", "name"), header.cell(column).place
        if name in positions:
            reader.fail(place, phrase("the column {name} is given twice", name=name))
        elif name in (*OF_TABLE[kind], "object"):
            positions[name] = column
        elif name != NOTE and any(reader.fits(row.texts.get(column, "")) for row in body):
            text = phrase(
                "the column {text} holds impulses; head it as one of {known}, or note",
                text=quote(heading),
                known=", ".join(OF_TABLE[kind]),
            )
            reader.fail(place, text)
        elif name != NOTE:
            reader.warn(place, phrase("the column {text} is not used", text=quote(heading)))
    return positions


def _is_caption(row: Row, positions: dict[str, int]) -> bool:
    """A subtitle or a signature, with nothing that could be an address."""
    if len(row.texts) > 1:
        return next(iter(row.texts.values())).lower().rstrip(":") in ("total", "итого", "всего")
    [(column, text)] = row.texts.items()
    is_name = column > 0 and column in (positions["name"], positions.get("flashing"))
    return not is_name and whole(text) is None and parse_block(text) is None


def _fill_blocks_down(entries: Sequence[Entry], number: str, reader: Reader) -> None:
    """A block is often written once, or in a merged cell, for all its rows."""
    above, told = None, False
    for entry in entries:
        if "block" not in entry or (number in entry and entry[number].text):
            continue
        if entry["block"].text:
            above = entry["block"]
        elif above:
            if not told:
                reader.warn(entry["block"].place, phrase("an empty block means the one above"))
            entry["block"], told = above, True
