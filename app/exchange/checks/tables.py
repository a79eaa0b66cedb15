"""A station's TS and TU tables."""

from collections.abc import Hashable, Iterable
from typing import Any

from app.exchange.problems import quote
from app.exchange.tables import UNREADABLE, Table
from app.exchange.text import hidden_character
from app.railway.phrases import N_, Phrase, phrase
from app.railway.tables import MAX_INPUTS, Array, TsRow, TuRow
from app.railway.vocabulary import Vocabulary

MAX_CELL = 100
MAX_CODE = 2**32 - 1
KP_COMMANDS = 176
KP_RESPONSIBLE_COMMANDS = 96


def check_ts(table: Table[TsRow]) -> None:
    rows = list(enumerate(table.rows))
    if not any(row.name or row.flashing for row in table.rows):
        table.report.add(1, phrase("the table names no impulse, so nothing is shown"), error=False)
    for entry, row in rows:
        _check_cells(table, entry, (row.name, row.flashing, row.block, row.terminal))
        if row.bit >= MAX_INPUTS:
            table.add(
                entry,
                phrase(
                    "bit {bit} is beyond a KP's inputs, 0 to {limit}",
                    bit=row.bit,
                    limit=MAX_INPUTS - 1,
                ),
            )
        if row.flashing and row.array is not Array.MAIN:
            table.add(
                entry, phrase("{name}: only inputs of the main array can flash", name=row.flashing)
            )
    for array in Array:
        bits = ((i, row.bit) for i, row in rows if row.array is array and row.bit != UNREADABLE)
        _check_unique(table, phrase("bit") if array is Array.MAIN else phrase("extra bit"), bits)
    names = ((i, name) for i, row in rows for name in (row.name, row.flashing) if name)
    _check_unique(table, phrase("the name"), names)


def check_tu(table: Table[TuRow], ts: Table[TsRow] | None, vocabulary: Vocabulary) -> None:
    rows = list(enumerate(table.rows))
    for entry, row in rows:
        cells = (row.name, row.block, row.key, row.preliminary, row.confirmed_by)
        _check_cells(table, entry, cells)
        if not row.name:
            table.add(entry, phrase("the command has no name"))
        if row.code > MAX_CODE:
            table.add(entry, phrase("code {code} does not fit 32 bits", code=row.code))
    _check_unique(
        table, phrase("code"), ((i, row.code) for i, row in rows if row.code != UNREADABLE)
    )
    _check_unique(table, phrase("the name"), ((i, row.name) for i, row in rows if row.name))
    _check_pairs(table, ts, vocabulary)
    _check_capacity(table)


def _check_pairs(table: Table[TuRow], ts: Table[TsRow] | None, vocabulary: Vocabulary) -> None:
    commands = {row.name: row for row in table.rows}
    impulses = {name for row in ts.rows for name in (row.name, row.flashing)} if ts else None
    for entry, row in enumerate(table.rows):
        if bool(row.preliminary) != bool(row.confirmed_by):
            table.add(
                entry,
                phrase(
                    "{name}: give preliminary and confirmed_by together, or neither", name=row.name
                ),
            )
        if row.preliminary and row.preliminary not in commands:
            table.add(
                entry,
                phrase(
                    "the preliminary {preliminary} is not in the TU table",
                    preliminary=row.preliminary,
                ),
            )
        elif row.preliminary and _responsible(commands[row.preliminary], vocabulary):
            table.add(
                entry,
                phrase(
                    "the preliminary {preliminary} is itself a responsible command",
                    preliminary=row.preliminary,
                ),
            )
        if row.confirmed_by and impulses is not None and row.confirmed_by not in impulses:
            table.add(
                entry, phrase("confirmed_by {name} is not in the TS table", name=row.confirmed_by)
            )


def _responsible(row: TuRow, vocabulary: Vocabulary) -> bool:
    """By its name too: with the columns swapped, the executive command would go out first."""
    readings = vocabulary.commands.readings(row.name)
    return bool(row.preliminary) or any(r.exact and r.word.preliminary for r in readings)


def _check_capacity(table: Table[TuRow]) -> None:
    preliminaries = {row.preliminary for row in table.rows}
    rows = list(enumerate(table.rows))
    responsible = [i for i, row in rows if row.preliminary]
    plain = [i for i, row in rows if not row.preliminary and row.name not in preliminaries]
    for entries, limit, template in (
        (
            plain,
            KP_COMMANDS,
            N_("{count} plain commands; a directly wired KP has room for {limit}"),
        ),
        (
            responsible,
            KP_RESPONSIBLE_COMMANDS,
            N_("{count} responsible commands; a directly wired KP has room for {limit}"),
        ),
    ):
        if len(entries) > limit:
            message = phrase(template, count=len(entries), limit=limit)
            table.add(entries[limit], message, error=False)


def _check_cells(table: Table[Any], entry: int, cells: tuple[str, ...]) -> None:
    row = "".join(cells)
    if len(row) <= MAX_CELL and not hidden_character(row):
        return
    for cell in cells:
        if complaint := hidden_character(cell):
            table.add(entry, complaint)
        elif len(cell) > MAX_CELL:
            table.add(
                entry,
                phrase(
                    "{cell} is longer than {limit} characters", cell=quote(cell), limit=MAX_CELL
                ),
            )


def _check_unique(table: Table[Any], what: Phrase, values: Iterable[tuple[int, Hashable]]) -> None:
    first: dict[Hashable, int] = {}
    for entry, value in values:
        if value in first:
            table.add(
                entry,
                phrase(
                    "{what} {value} is already used on line {line}",
                    what=what,
                    value=value,
                    line=table.lines[first[value]],
                ),
            )
        else:
            first[value] = entry
