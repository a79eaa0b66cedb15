"""The printed form: a block to a column (two for TS), with terminal numbers under the names."""

import re
from collections.abc import Iterator, Sequence

from app.exchange.problems import quote
from app.exchange.spreadsheets.grids import Row
from app.exchange.table_import.cells import Reader, whole
from app.exchange.table_import.columns import NOTE, meaning
from app.exchange.table_import.parts import Entry, Part
from app.exchange.table_import.wiring import parse_block
from app.railway.phrases import phrase

_USUALLY_FLASHES = re.compile(r".*\.([МП]?Со|В?С(ям|н)|Сп|[СБ]Пир|ВСком|КП.м)|(ГРИ|ОТ.)м")


def matrix_kind(row: Row) -> str:
    """The table of which this row is the header; empty if it is no header."""
    blocks = _blocks(row)
    if not blocks or len(row.texts) < 2:
        return ""
    first = min(blocks)
    labels = [text for column, text in row.texts.items() if column < first]
    mostly_blocks = 2 * len(blocks) > len(row.texts) - len(labels)
    return blocks[first][1] if mostly_blocks and all(whole(t) is None for t in labels) else ""


def read_matrix(kind: str, header: Row, body: Sequence[Row], reader: Reader) -> Part:
    blocks = _blocks(header)
    first = min(blocks)
    if not body:
        reader.fail(header.cell(first).place, phrase("no name stands under this header"))
    aside = {c for c, text in header.texts.items() if meaning(text) in (NOTE, "key", "group")}
    for column, text in header.texts.items():
        if column > first and column not in blocks and column not in aside:
            message = phrase("{text} is not a block such as 13ТС or 11ТУ", text=quote(text))
            reader.fail(header.cell(column).place, message)
    owners = {column: column for column in blocks}
    if kind == "ts":
        owners = {c + 1: c for c in blocks if c + 1 not in aside} | owners
    notes = {column for column in aside if meaning(header.texts[column]) == NOTE and column > first}
    kept = (Row(r.place, {c: t for c, t in r.texts.items() if c not in notes}) for r in body)
    rows = list(_inside([row for row in kept if row.texts], owners, aside, reader))
    entries = (_inputs if kind == "ts" else _commands)(header, rows, owners, reader)
    columns = [(header.cell(column), "block") for column in blocks]
    return Part(kind, "matrix", columns, list(entries), frozenset(n for n, _ in blocks.values()))


def _blocks(row: Row) -> dict[int, tuple[int, str]]:
    parsed = ((column, parse_block(text)) for column, text in row.texts.items())
    return {column: block for column, block in parsed if block and block[1]}


def _inside(
    body: Sequence[Row], owners: dict[int, int], aside: set[int], reader: Reader
) -> Iterator[Row]:
    """The rows that are not captions. To the left of the blocks stand groups or keys."""
    first = min(owners)
    for row in body:
        if max(row.texts) < first and not row.texts[min(row.texts)][0].isdigit():
            for cell in row.cells():
                reader.skip(cell)
            continue
        for column, text in row.texts.items():
            if column not in owners and (
                (column > first and column not in aside) or reader.fits(text)
            ):
                reader.stray(row.cell(column))
        yield row


def _is_terminals(row: Row, owners: dict[int, int]) -> bool:
    texts = [text for column, text in row.texts.items() if column in owners]
    numbers = sum(whole(text) is not None for text in texts)
    return numbers > 0 and 2 * numbers >= max(len(texts), len(owners) // 2)


def _inputs(
    header: Row, body: Sequence[Row], owners: dict[int, int], reader: Reader
) -> Iterator[Entry]:
    names: list[Row] = []
    previous = header
    for row in body:
        if not _is_terminals(row, owners):
            names.append(row)
            continue
        _unplaced(names[:-2], owners, reader)
        levels = _levels(names[-2:], previous, owners, reader)
        for column, owner in sorted(owners.items()):
            entry = {level: each.cell(column) for level, each in levels.items()}
            if any(cell.text for cell in entry.values()):
                yield entry | {"block": header.cell(owner), "terminal": row.cell(column)}
        names, previous = [], row
    _unplaced(names, owners, reader)


def _levels(names: list[Row], above: Row, owners: dict[int, int], reader: Reader) -> dict[str, Row]:
    """Steady names stand over flashing ones. A lone row under an empty one could be either."""
    if len(names) == 1 and names[0].place.line > above.place.line + 1:
        [row] = names
        if row.texts.keys() <= owners.keys():
            place = row.cells()[0].place
            if all(map(_USUALLY_FLASHES.fullmatch, row.texts.values())):
                reader.warn(place, phrase("this row, under an empty one, is taken as flashing"))
                return {"flashing": row}
            reader.warn(place, phrase("this row, under an empty one, is taken as steady"))
    return dict(zip(("name", "flashing"), names, strict=False))


def _unplaced(rows: Sequence[Row], owners: dict[int, int], reader: Reader) -> None:
    for row in rows:
        if columns := row.texts.keys() & owners.keys():
            text = phrase("no row of terminal numbers stands under this name")
            reader.fail(row.cell(min(columns)).place, text)


def _commands(
    header: Row, body: Sequence[Row], owners: dict[int, int], reader: Reader
) -> Iterator[Entry]:
    labels = [column for column in header.texts if column < min(owners)]
    keys = [column for column, text in header.texts.items() if meaning(text) == "key"]
    key = (keys or labels or [max(0, min(owners) - 1)])[0]
    for row in body:
        if key in row.texts or not _is_terminals(row, owners):
            for column in sorted(row.texts.keys() & owners.keys()):
                yield {"name": row.cell(column), "block": header.cell(column), "key": row.cell(key)}
