"""What a server goes on from when it starts, or takes over from another."""

from collections.abc import Container
from typing import NamedTuple, Self

from app.control.records import Record
from app.storage.store import Store
from app.storage.trains import Step

REQUESTS_KEPT = 5000
"""So many `request_id`s are still known for repeats while the database is away."""


class Inheritance(NamedTuple):
    records: list[Record]
    last_order: int
    trains: list[Step]
    last_temporary: str
    requests: list[tuple[str, str]]

    @classmethod
    def read(cls, store: Store, stations: Container[str]) -> Self:
        journal, trains = store.journal, store.trains.present()
        if journal.zone:
            trains = [step for step in trains if step.train.spots[0].station in stations]
        return cls(
            journal.open_records(stations),
            journal.last_order_number(),
            trains,
            store.trains.last_temporary(),
            journal.latest_requests(REQUESTS_KEPT) if journal.spool else [],
        )
