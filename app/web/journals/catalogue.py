"""The journals there are. A new one needs only its `Table` in `JOURNALS`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from app.control.access import Role
from app.control.audit import AuditEntry
from app.control.flights import CommandRecord
from app.control.records import Record
from app.monitoring.alarms import Alarm
from app.monitoring.kinds import Priority
from app.monitoring.node import NodeEvent
from app.railway.phrases import N_
from app.storage.journal import Selection
from app.storage.sessions import SignIn
from app.storage.store import Store
from app.web.journals import audit, statuses
from app.web.journals.statuses import Status
from app.web.journals.table import Column, Entry, Filter, Table
from app.web.journals.wording import Wording

BEFORE_ALARM = 10.0
"""Seconds by which the player opens ahead of an alarm, to show how it came about."""
_PRIORITIES = {Priority.HIGH: N_("High"), Priority.MEDIUM: N_("Medium"), Priority.LOW: N_("Low")}


def _records(
    kinds: tuple[str, ...], store: Store, wanted: Filter, before: int | None
) -> Iterator[Entry[Any]]:
    start, end, stations, user, status, _ = wanted
    selection = Selection(kinds, stations, user, start, end, status, broad=True)
    for place, record in store.journal.scan(selection, before):
        at = record.at
        if isinstance(record, Alarm):
            # A check takes a while to be sure, so the cause may have begun before the record.
            at = min(at, record.raised_at) - BEFORE_ALARM
        yield Entry(place, record, record.status, (record.station, at) if record.station else None)


def _sign_ins(store: Store, wanted: Filter, before: int | None) -> Iterator[Entry[SignIn]]:
    start, end, _, user, status, _ = wanted
    read = partial(store.sessions.journal, name=user, event=status, start=start, end=end)
    while batch := read(before=before):
        yield from (Entry(item.id, item, item.event) for item in batch)
        before = batch[-1].id


def _reactions(entry: Entry[CommandRecord], words: Wording) -> str:
    return "\n".join(f"{words.clock(a.at)} {words.reaction(a)}" for a in entry.item.reactions)


def _raw(entry: Entry[CommandRecord], _: Wording) -> str:
    return "\n".join(answer.raw for answer in entry.item.reactions)


def _status(known: Mapping[str, Status], title: str = N_("Latest status")) -> Column[Any]:
    return Column("status", title, lambda entry, words: words.status(entry.status, known))


def _subject(title: str) -> Column[Any]:
    return Column("subject", title, lambda entry, words: words.subject(entry.item))


_TIME = Column[Any]("at", N_("Time"), lambda e, words: words.time(e.item.at))
_STATION = Column[Record]("station", N_("Station"), lambda e, words: words.station(e.item.station))
_NODE = Column[Any]("node", N_("Node name"), lambda e, _: e.item.node)
_USER = Column[Record]("user", N_("Who did it"), lambda e, _: e.item.user)


def _staged(
    name: str,
    title: str,
    kinds: tuple[str, ...],
    known: Mapping[str, Status],
    columns: Sequence[Column[Any]],
    *last: Column[Any],
) -> Table[Any]:
    stages = Column[Record]("stages", N_("Its stages"), lambda e, w: w.stages(e.item, known))
    whole = [_TIME, _STATION, *columns, _status(known), stages, *last]
    return Table(name, title, partial(_records, kinds), whole, known)


COMMANDS = _staged(
    "commands",
    N_("Commands"),
    ("command",),
    statuses.COMMAND,
    [_USER, _subject(N_("Command"))],
    Column("reactions", N_("Reaction of the KP"), _reactions),
    Column("raw", N_("Its bytes"), _raw, folded=True),
)
ALARMS = _staged(
    "alarms",
    N_("Alarms"),
    ("alarm",),
    statuses.ALARM,
    [
        Column[Alarm](
            "priority", N_("Priority"), lambda e, w: w.translate(_PRIORITIES[e.item.priority])
        ),
        _subject(N_("What happened")),
        Column[Alarm]("count", N_("Times raised"), lambda e, _: e.item.count),
    ],
)
_WHO_AND_WHAT = [_USER, _subject(N_("Subject of the entry"))]
_TABLES: list[Table[Any]] = [
    COMMANDS,
    _staged("routes", N_("Route requests"), ("route", "automatic"), statuses.ROUTE, _WHO_AND_WHAT),
    _staged(
        "control",
        N_("Control and hand-overs"),
        ("control", "handover"),
        statuses.CONTROL,
        _WHO_AND_WHAT,
    ),
    _staged(
        "planning",
        N_("ARS and advice"),
        ("delegation", "decision"),
        statuses.PLANNING,
        _WHO_AND_WHAT,
    ),
    _staged(
        "protection",
        N_("Blocks and speed restrictions"),
        ("block", "restriction"),
        statuses.PROTECTION,
        _WHO_AND_WHAT,
    ),
    _staged("train-numbers", N_("Train numbers"), ("train",), statuses.NUMBER, _WHO_AND_WHAT),
    _staged("graph", N_("Notes on the graph"), ("graph",), statuses.GRAPH, _WHO_AND_WHAT),
    ALARMS,
    Table(
        "sign-ins",
        N_("Sign-ins"),
        _sign_ins,
        [
            _TIME,
            Column[SignIn]("user", N_("Who did it"), lambda e, _: e.item.name),
            _status(statuses.SIGN_IN, N_("What happened")),
            Column[SignIn]("address", N_("Network address"), lambda e, _: e.item.address),
        ],
        statuses.SIGN_IN,
        by_station=False,
        roles=frozenset({Role.MAINTAINER, Role.SUPERVISOR, Role.ADMIN}),
    ),
    Table(
        "node",
        N_("Node status"),
        partial(_records, (NodeEvent.kind,)),
        [
            _TIME,
            _NODE,
            _status(statuses.NODE, N_("What happened")),
            _subject(N_("Particulars")),
            _USER,
        ],
        statuses.NODE,
        by_station=False,
    ),
    Table(
        "audit",
        N_("Audit"),
        partial(_records, (AuditEntry.kind,)),
        [
            _TIME,
            Column("user", N_("Who did it"), audit.author),
            _status(audit.SUBJECTS, N_("What was changed")),
            Column("subject", N_("Particulars"), audit.change),
        ],
        audit.SUBJECTS,
        by_station=False,
        roles=frozenset({Role.ADMIN}),
    ),
]
JOURNALS = {table.name: table for table in _TABLES}
