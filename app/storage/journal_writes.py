"""Puts entries into the journal, also late ones from a server that has lost the lease."""

import json
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import Connection, insert, select, update

from app.monitoring.alarms import Alarm
from app.storage.schema import journal

Entry = dict[str, Any]

FORM = TypeAdapter(list[Entry])


def write(connection: Connection, entries: list[Entry], superseded: float | None = None) -> None:
    for entry in entries:
        if superseded is None:
            _put(connection, entry)
        elif _adds_to_history(connection, entry, superseded):
            # The successor has never heard of it, so it cannot be in force.
            body = json.loads(entry["body"]) | {"open": False}
            text = json.dumps(body, ensure_ascii=False, separators=(",", ":"))
            _put(connection, entry | {"open": False, "body": text})


def _put(connection: Connection, entry: Entry) -> None:
    stored = update(journal).where(journal.c.id == entry["id"]).values(entry)
    if not connection.execute(stored).rowcount:
        connection.execute(insert(journal).values(entry))


def _adds_to_history(connection: Connection, entry: Entry, superseded: float) -> bool:
    """A record that the successor has taken up is its own, and it raises its own alarms."""
    query = select(journal.c.open, journal.c.body).where(journal.c.id == entry["id"])
    stored = connection.execute(query).first()
    if stored is None:
        return bool(entry["kind"] != Alarm.kind or entry["at"] < superseded)
    had, has = (json.loads(body)["stages"] for body in (stored.body, entry["body"]))
    return not stored.open and has[: len(had)] == had
