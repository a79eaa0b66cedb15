"""Which zone keeps a record or a train. Each answer is empty for what is not stored."""

from sqlalchemy import Column, ColumnElement, select

from app.control.authority import Hold
from app.control.orders import DispatchOrder
from app.storage.database import Database
from app.storage.schema import journal, train_events, trains


class Whereabouts:
    def __init__(self, db: Database) -> None:
        self._db = db

    def record(self, record_id: str) -> set[str]:
        return self._values(journal.c.zone, journal.c.id == record_id)

    def request(self, user: str, request_id: str) -> set[str]:
        made = journal.c.author == user, journal.c.request_id == request_id
        return self._values(journal.c.zone, *made)

    def holds(self, user: str) -> set[str]:
        held = journal.c.open, journal.c.kind == Hold.kind, journal.c.author == user
        return self._values(journal.c.zone, *held)

    def order(self, number: int, user: str) -> set[str]:
        """Of an order about no station. Zones count apart, so the user's own comes first."""
        # Quotes in users' text are escaped in the body, so only the field can match.
        numbered = journal.c.body.contains(f'"number":{number},')
        orders = journal.c.kind == DispatchOrder.kind, journal.c.station == "", numbered
        own = self._values(journal.c.zone, *orders, journal.c.author == user)
        return own or self._values(journal.c.zone, *orders)

    def train(self, train_id: str) -> set[str]:
        return self._values(trains.c.zone, trains.c.id == train_id)

    def event(self, seq: int) -> set[str]:
        """Its station, and not its zone."""
        return self._values(train_events.c.station, train_events.c.seq == seq)

    def _values(self, column: Column[str], *conditions: ColumnElement[bool]) -> set[str]:
        with self._db.engine.connect() as connection:
            return set(connection.scalars(select(column).where(*conditions).distinct()))
