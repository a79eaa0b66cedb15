"""Puts entries into the journal, also late ones from a server that has lost the lease."""

import json
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import Connection, bindparam, insert, select, update

from app.control.protection import Block, Restriction
from app.monitoring.alarms import Alarm
from app.storage.schema import journal

Entry = dict[str, Any]

FORM = TypeAdapter(list[Entry])
_AT_A_TIME = 500
_UPDATE = update(journal).where(journal.c.id == bindparam("its_id"))


def write(connection: Connection, entries: list[Entry], superseded: float | None = None) -> None:
    if superseded is not None:
        late = (entry for entry in entries if _adds_to_history(connection, entry, superseded))
        entries = [_closed(e) | {"request_id": _request_of(connection, e)} for e in late]
    # A burst raises thousands of alarms, and the lock must not be held over a statement for each.
    for start in range(0, len(entries), _AT_A_TIME):
        latest = {entry["id"]: entry for entry in entries[start : start + _AT_A_TIME]}
        known = set(connection.scalars(select(journal.c.id).where(journal.c.id.in_(latest))))
        if known:
            connection.execute(_UPDATE, [latest[key] | {"its_id": key} for key in known])
        if new := [entry for key, entry in latest.items() if key not in known]:
            connection.execute(insert(journal), new)


def _closed(entry: Entry) -> Entry:
    """The successor has never heard of it, so it cannot be in force."""
    body = json.loads(entry["body"]) | {"open": False}
    text = json.dumps(body, ensure_ascii=False, separators=(",", ":"))
    return entry | {"open": False, "body": text}


def _request_of(connection: Connection, entry: Entry) -> str | None:
    """A repeat must find neither a block that is void, nor this in place of what has been sent."""
    request_id: str | None = entry["request_id"]
    if request_id is None or (entry["open"] and entry["kind"] in (Block.kind, Restriction.kind)):
        return None
    c = journal.c
    same = c.author == entry["author"], c.request_id == request_id, c.id != entry["id"]
    return None if connection.execute(select(c.id).where(*same)).first() else request_id


def _adds_to_history(connection: Connection, entry: Entry, superseded: float) -> bool:
    """A record that the successor has taken up is its own, and it raises its own alarms."""
    query = select(journal.c.open, journal.c.body).where(journal.c.id == entry["id"])
    stored = connection.execute(query).first()
    if stored is None:
        return bool(entry["kind"] != Alarm.kind or entry["at"] < superseded)
    had, has = (json.loads(body)["stages"] for body in (stored.body, entry["body"]))
    return not stored.open and has[: len(had)] == had
