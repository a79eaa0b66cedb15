"""A station's tables in the forms that the import reads."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal

from app.exchange.checks.tables import check_ts, check_tu
from app.exchange.editing.drafting import read_project_file
from app.exchange.folder import PROJECT_FILE, station_file
from app.exchange.problems import Problem, ProjectError, quote
from app.exchange.station_files import read_station
from app.exchange.table_import.cells import DASH
from app.exchange.table_import.columns import OF_TABLE
from app.exchange.table_import.pairs import Pairing
from app.exchange.table_import.wiring import KEYS, SUFFIXES, TERMINALS, block_name, parse_block
from app.railway.phrases import phrase
from app.railway.tables import Array, TsRow, TuRow

Kind = Literal["ts", "tu"]
Form = Literal["list", "matrix"]
Lines = list[list[str]]

_TS_BLOCKS_A_PAGE, _TU_BLOCKS_A_PAGE = 3, 13
_GROUPS = {1: "1", 5: "2", 13: "3", 33: "4"}
_KEY_TERMINALS = dict(enumerate(map(str, TERMINALS[::2]), 1))


def export_table(files: Mapping[str, str], station: str, kind: Kind, form: Form) -> Lines:
    """What a matrix cannot show, such as an inverted input, follows it as a list."""
    project, _ = read_project_file(files.get(PROJECT_FILE, ""))
    if all(known.id != station for known in project.stations):
        raise ProjectError(
            [
                Problem(
                    PROJECT_FILE, 1, phrase("there is no station {station}", station=quote(station))
                )
            ]
        )
    problems: list[Problem] = []
    own = read_station(station, files, problems)
    if own.ts:
        check_ts(own.ts)
    if own.tu:
        check_tu(own.tu, None, project.vocabulary)
    if errors := [
        p for p in problems if p.error and p.file == station_file(station, f"{kind}.csv")
    ]:
        raise ProjectError(errors)
    ts, tu = own.ts.rows if own.ts else (), own.tu.rows if own.tu else ()
    if form == "list":
        return listed(kind, ts if kind == "ts" else tu)
    pairing = Pairing(ts, tu, project.vocabulary)
    matrix, rest = _ts_matrix(ts) if kind == "ts" else _tu_matrix(tu, pairing)
    title = [f"Таблица распределения импульсов {SUFFIXES[kind]}"]
    return [title, *matrix, *(listed(kind, rest) if rest else ())]


def listed(kind: str, rows: Sequence[TsRow | TuRow]) -> Lines:
    """Under the project's own headings."""
    columns = list(OF_TABLE[kind])
    cells = [{column: _cell(getattr(row, column)) for column in columns} for row in rows]
    for rare in {"array", "inverted"}.intersection(columns):
        if not any(row[rare] for row in cells):
            columns.remove(rare)
    return [columns, *([row[column] for column in columns] for row in cells)]


def _cell(value: object) -> str:
    return "" if value is False or value is Array.MAIN else "1" if value is True else str(value)


def _ts_matrix(rows: Sequence[TsRow]) -> tuple[Lines, Sequence[TsRow | TuRow]]:
    size = len(TERMINALS)
    unwired = not any(row.block or row.terminal for row in rows)
    if unwired:
        numbers = set(range(1, max((row.bit for row in rows), default=0) // size + 2))
    else:
        numbers = {block[0] for row in rows if (block := parse_block(row.block))}
    blocks = [block_name(number, "ts") for number in sorted(numbers)]
    wiring = dict(enumerate((block, str(terminal)) for block in blocks for terminal in TERMINALS))
    shown = {
        row.bit: row
        for row in rows
        if (row.name or row.flashing) and row.array is Array.MAIN and not row.inverted
        if unwired or wiring.get(row.bit) == (row.block, row.terminal)
    }
    lines: Lines = []
    for start in range(0, len(blocks), _TS_BLOCKS_A_PAGE):
        page = range(start, min(start + _TS_BLOCKS_A_PAGE, len(blocks)))
        lines += [["№ гр.", *(text for i in page for text in (blocks[i], ""))]]
        lines += [*_ts_page(page, shown), []]
    return lines, [row for row in rows if shown.get(row.bit) is not row]


def _ts_page(page: range, shown: Mapping[int, TsRow]) -> Iterator[list[str]]:
    for offset in range(0, len(TERMINALS), 2):
        bits = [block * len(TERMINALS) + offset + side for block in page for side in (0, 1)]
        inputs = [shown.get(bit, TsRow(bit)) for bit in bits]
        steady, flashing = [row.name for row in inputs], [row.flashing for row in inputs]
        # An empty row would leave the reader to guess what the row below it is.
        yield [_GROUPS.get(TERMINALS[offset], ""), *(steady if any(steady) else [DASH] * len(bits))]
        if any(flashing):
            yield ["", *flashing]
        yield ["", *(str(TERMINALS[bit % len(TERMINALS)]) for bit in bits)]


def _tu_matrix(rows: Sequence[TuRow], pairing: Pairing) -> tuple[Lines, Sequence[TsRow | TuRow]]:
    unwired = not any(row.block or row.key for row in rows)
    shown = {
        divmod(row.code, KEYS): row.name
        for row in rows
        if unwired or (row.block, row.key) == _wiring(row.code)
        if pairing.paired(replace(row, preliminary="", confirmed_by="")) == row
    }
    blocks = sorted({block for block, _ in shown})
    lines: Lines = []
    for start in range(0, len(blocks), _TU_BLOCKS_A_PAGE):
        page = blocks[start : start + _TU_BLOCKS_A_PAGE]
        lines.append(["№ ключа", *(block_name(block, "tu") for block in page)])
        for key in sorted({*_KEY_TERMINALS, *(key for block, key in shown if block in page)}):
            lines.append([str(key), *(shown.get((block, key), "") for block in page)])
            if key in _KEY_TERMINALS:
                lines.append(["", *[_KEY_TERMINALS[key]] * len(page)])
        lines.append([])
    return lines, [row for row in rows if divmod(row.code, KEYS) not in shown]


def _wiring(code: int) -> tuple[str, str]:
    return block_name(code // KEYS, "tu"), str(code % KEYS)
