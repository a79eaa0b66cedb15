"""What the KPs have really said, read from the rows of their tables and by no product code."""

from typing import NamedTuple

from app.railway.tables import Array
from backends.wire import ExtraTs, Flashing, Ts


class Violation(AssertionError):
    """Its text begins with the rule that was broken."""


def require(holds, rule, *evidence):
    if not holds:
        raise Violation(f"{rule}: {'; '.join(map(str, evidence))}")


class Report(NamedTuple):
    """One station's indications in one datagram."""

    station: str
    serial: int
    """Counts in the true order of sending."""
    sent: float
    """On the steady clock."""
    epoch: int
    """Changes when the KP restarts or its clock is stepped."""
    on: frozenset
    forged: bool = False


def impulses_in(messages, rows):
    arrays = {type(m): m.bits.value for m in messages if isinstance(m, Ts | Flashing | ExtraTs)}
    watched = sorted(row.bit for row in rows if row.flashing and row.array is Array.MAIN)
    flashing = {bit for flag, bit in enumerate(watched) if arrays[Flashing] >> flag & 1}
    on = set()
    for row in rows:
        main = row.array is Array.MAIN
        if main and row.bit in flashing:
            on.add(row.flashing)
        elif (arrays[Ts if main else ExtraTs] >> row.bit & 1) != row.inverted:
            on.add(row.name)
    return frozenset(on - {""})
