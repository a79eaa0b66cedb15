"""TS and TU rows for whatever a plan has and its station's tables lack."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from app.exchange.editing.standard_rows import Kit, Need, object_kits, station_kits
from app.railway.commands import find_commands
from app.railway.findings import Findings
from app.railway.objects import find_objects
from app.railway.phrases import Phrase, phrase
from app.railway.plan import Plan
from app.railway.project import Station
from app.railway.tables import MAX_INPUTS, Array, TsRow, TuRow
from app.railway.vocabulary import STANDARD, Vocabulary

_GIVEN_UP = {
    Need.LOCKING: phrase(
        "lamp failures, call-on, forced reversal and locking by throat are left out"
    ),
    Need.VITAL: phrase(
        "sections do not show that they are locked, and cannot be released by command"
    ),
}


class Tables(NamedTuple):
    """The rows that were there, unchanged, and then the new ones."""

    ts: tuple[TsRow, ...]
    tu: tuple[TuRow, ...]
    warnings: list[Phrase]


class TooManyInputs(ValueError):
    """Its text is the whole message for the user."""


def generate_tables(
    plan: Plan,
    ts: Sequence[TsRow] = (),
    tu: Sequence[TuRow] = (),
    vocabulary: Vocabulary = STANDARD,
    shunting: Collection[str] = (),
) -> Tables:
    """`shunting` names shunting signals that neither a name such as М1 nor a route gives away.

    An object that the TS table shows already gets no further input: nothing is wired to one.
    """
    kits = list(_lacking(Station("", "", "", 0, tuple(ts), tuple(tu), plan), vocabulary, shunting))
    # New bits follow the old: one in a gap would shift the flashing flags of those above it.
    main, extra = (
        range(max((row.bit for row in ts if row.array is array), default=-1) + 1, MAX_INPUTS)
        for array in Array
    )
    need, warnings = _affordable(kits, len(main), len(extra))
    kept = [kit for kit in kits if kit.need <= need]
    inputs = [pair for kit in kept for pair in kit.ts]
    if len(inputs) > len(main):
        warnings.append(
            phrase("{count} inputs are in the KP's extra array", count=len(inputs) - len(main))
        )
        inputs.sort(key=lambda pair: not pair[1])
    rows = [TsRow(bit, *pair) for bit, pair in zip(main, inputs, strict=False)]
    for bit, (name, _) in zip(extra, inputs[len(main) :], strict=False):
        rows.append(TsRow(bit, name, array=Array.EXTRA))
    codes = count(max((row.code for row in tu), default=0) + 1)
    commands = (
        TuRow(next(codes), name, preliminary=preliminary, confirmed_by=preliminary)
        for kit in kept
        for name, preliminary in kit.tu
    )
    return Tables((*ts, *rows), (*tu, *commands), warnings)


def _lacking(station: Station, vocabulary: Vocabulary, shunting: Collection[str]) -> Iterator[Kit]:
    objects = find_objects(station, vocabulary, Findings())
    commands = find_commands(station, objects, vocabulary, Findings())
    worked = {command.object for command in commands.values()}
    inputs = {name for row in station.ts for name in (row.name, row.flashing) if name}
    wanted = object_kits(station.plan, shunting)
    kits = [kit for item, own in wanted.items() if item not in objects for kit in own]
    if kits:
        common = station_kits(station.plan)
        kits[:0] = (kit for kit in common if not any(name in commands for name, _ in kit.tu))
    for item, (least, *_) in wanted.items():
        if item in objects and item not in worked and {name for name, _ in least.ts} <= inputs:
            kits.append(least)
    route_commands = dict.fromkeys(route.command for route in station.plan.routes if route.command)
    kits.append(Kit(Need.VITAL, tu=tuple((name, "") for name in route_commands)))
    for kit in kits:
        ts = tuple(pair for pair in kit.ts if inputs.isdisjoint(pair))
        yield Kit(kit.need, ts, tuple(pair for pair in kit.tu if pair[0] not in commands))


def _affordable(kits: Sequence[Kit], main: int, extra: int) -> tuple[Need, list[Phrase]]:
    """The most that fits, and what is given up for it."""
    sizes = {need: sum(len(kit.ts) for kit in kits if kit.need <= need) for need in Need}
    if sizes[Need.EXTRA] <= main:
        return Need.EXTRA, []
    warnings = []
    for need, loss in _GIVEN_UP.items():
        warnings.append(
            phrase(
                "a KP has too few inputs for {count} more, so {loss}",
                count=sizes[Need(need + 1)],
                loss=loss,
            )
        )
        if sizes[need] <= main + extra:
            return need, warnings
    raise TooManyInputs(
        phrase(
            "the plan needs at least {count} more inputs, and the KP's two arrays have "
            "{free} free; divide it between several stations",
            count=sizes[Need.VITAL],
            free=main + extra,
        )
    )
