"""The feed of train events: a log that is written in the same transaction as what it tells of."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, func, insert, select, update

from app.storage.database import Database
from app.storage.schema import feed_readers, train_events, train_feed, trains
from app.traffic.feed import Notice

_FIRST = select(func.coalesce(func.min(train_feed.c.seq), 1))
_LAST = select(func.coalesce(func.max(train_feed.c.seq), 0))


def announce(connection: Connection, which: ColumnElement[bool], now: float) -> None:
    """Logs whatever is new about these events. To be called inside `Database.exclusive`."""
    event, feed = train_events.c, train_feed.c
    told = select(feed.body).where(feed.event == event.seq).order_by(feed.seq.desc()).limit(1)
    query = select(
        event.seq.label("event"),
        func.coalesce(event.corrected_to, event.at).label("at"),
        event.at.label("tracked_at"),
        told.scalar_subquery().label("told"),
        *event["train", "station", "kind", "track", "came_by", "leaves_by"],
        *trains.c["number", "temporary", "day"],
    ).join_from(train_events, trains, event.train == trains.c.id)
    notices = []
    for row in connection.execute(query.where(which).order_by(event.seq)):
        last = Notice.model_validate_json(row.told) if row.told else None
        if notice := Notice.model_validate(row._asdict()).after(last):
            notices.append(notice)
    if notices:
        rows = [
            {"seq": seq, "event": n.event, "station": n.station, "body": n.model_dump_json()}
            for seq, n in enumerate(notices, connection.execute(_LAST).scalar_one() + 1)
        ]
        connection.execute(insert(train_feed).values(written_at=now), rows)


def expired(before: float) -> ColumnElement[bool]:
    """An unbroken run from the start, and never the last row, from which the numbers go on."""
    young = select(func.min(train_feed.c.seq + 0)).where(train_feed.c.written_at >= before)
    ends = (query.correlate(None).scalar_subquery() for query in (young, _LAST))
    return train_feed.c.seq < func.coalesce(*ends)


class Batch(NamedTuple):
    notices: list[tuple[int, Notice]]
    cursor: int
    """Where to go on from. It passes over what the reader may not see."""
    more: bool
    earliest: int
    latest: int
    """The cursors from which nothing is missing lie between these two."""


class Feed:
    def __init__(self, db: Database) -> None:
        self._db = db

    def after(self, cursor: int, limit: int, stations: Collection[str] | None = None) -> Batch:
        feed = train_feed.c
        with self._db.engine.connect() as connection:
            # In this order, a commit or a purge between the three can hide nothing.
            latest = connection.execute(_LAST).scalar_one()
            query = select(feed.seq, feed.body).where(feed.seq > cursor, feed.seq <= latest)
            if stations is not None:
                query = query.where(feed.station.in_(stations))
            rows = connection.execute(query.order_by(feed.seq).limit(limit + 1)).all()
            earliest = connection.execute(_FIRST).scalar_one() - 1
        notices = [(seq, Notice.model_validate_json(body)) for seq, body in rows[:limit]]
        more = len(rows) > limit
        return Batch(notices, notices[-1][0] if more else latest, more, earliest, latest)

    def place_of(self, reader: str) -> int:
        """The cursor of one of our own readers. A new one starts at the present."""
        known = select(feed_readers.c.seq).where(feed_readers.c.name == reader)
        with self._db.engine.connect() as connection:
            if (place := connection.scalar(known)) is not None:
                return int(place)
        with self._db.exclusive() as connection:
            place = connection.execute(_LAST).scalar_one()
            connection.execute(insert(feed_readers).values(name=reader, seq=place))
            return int(place)

    def move(self, reader: str, cursor: int) -> None:
        with self._db.engine.begin() as connection:
            moved = update(feed_readers).where(feed_readers.c.name == reader).values(seq=cursor)
            connection.execute(moved)
