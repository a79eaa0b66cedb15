"""A station's tables as a maintainer reads them: by block and terminal, and object by object."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from app.live.frames import Json
from app.railway.commands import Command
from app.railway.expressions import AllOf, Expression, Not, names_in
from app.railway.model import StationModel
from app.railway.objects import StationObject
from app.railway.tables import Array, TsRow
from app.web.drawing.wording import state_title

_TERMINALS = [str(terminal) for terminal in (*range(1, 9), *range(13, 29), *range(33, 41))]
"""A TS block's 32 input terminals."""


def blocks_of(rows: Sequence[TsRow]) -> Iterator[Json]:
    """Inputs with no block go by bit, a block's worth at a time. A spare input has no names."""
    groups: dict[tuple[Array, str, int], list[TsRow]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.array is Array.EXTRA, row.bit)):
        first_bit = 0 if row.block else row.bit - row.bit % len(_TERMINALS)
        groups[row.array, row.block, first_bit].append(row)
    for (array, block, first_bit), group in groups.items():
        inputs = _by_terminal(group) if block else _by_bit(group, first_bit)
        yield {"name": block, "array": array, "inputs": inputs}


def _by_terminal(rows: list[TsRow]) -> list[Json]:
    wired = {row.terminal: asdict(row) for row in rows}
    if len(wired) < len(rows) or not wired.keys() <= set(_TERMINALS):
        return [asdict(row) for row in rows]
    return [wired.get(terminal, {"terminal": terminal}) for terminal in _TERMINALS]


def _by_bit(rows: list[TsRow], first: int) -> list[Json]:
    wired = {row.bit: asdict(row) for row in rows}
    return [wired.get(bit, {"bit": bit}) for bit in range(first, first + len(_TERMINALS))]


def roles_of(item: StationObject, language: str) -> Iterator[Json]:
    for role, expression, meaning in item.bindings:
        yield {
            "role": role,
            "meaning": meaning.title(language) if meaning else state_title(item, role, language),
            "expression": None if isinstance(expression, str) else _spelled(expression),
            "impulses": list(dict.fromkeys(names_in(expression))),
        }


def _spelled(expression: Expression, *, nested: bool = False) -> str:
    if isinstance(expression, str):
        return f'"{expression}"' if set(expression) & set(" &|!()") else expression
    if isinstance(expression, Not):
        return "!" + _spelled(expression.term, nested=True)
    operator = " & " if isinstance(expression, AllOf) else " | "
    text = operator.join(_spelled(term, nested=True) for term in expression.terms)
    return f"({text})" if nested else text


def commands_of(model: StationModel, language: str) -> dict[str | None, list[Json]]:
    """By object. A responsible command comes after its preliminary."""
    rows = {row.name: row for row in model.station.tu}

    def described(command: Command) -> Json:
        row = rows[command.name]
        place = {"name": row.name, "code": row.code, "block": row.block, "key": row.key}
        return place | {"title": command.title(language), "is_preliminary": command.is_preliminary}

    found: dict[str | None, list[Json]] = defaultdict(list)
    for command in model.commands.values():
        steps = (model.commands.get(command.preliminary), command)
        found[command.object] += [described(step) for step in steps if step]
    return found
