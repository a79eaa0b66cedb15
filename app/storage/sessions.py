"""Signed-in sessions, and the journal of sign-ins."""

import secrets
import time
from collections.abc import Collection
from contextlib import suppress
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, delete, insert, select, update
from sqlalchemy.exc import OperationalError

from app.control.access import User
from app.railway.phrases import phrase
from app.storage.audit import Author
from app.storage.credentials import digest, printable
from app.storage.database import Database
from app.storage.last_use import LastUse
from app.storage.schema import sessions, sign_ins, users
from app.storage.second_token import is_second, second_of
from app.storage.users import require_active, require_user, user_from

# Only disuse ends a session, and it takes longer than a twelve-hour shift.
IDLE_LIMIT = 16 * 3600.0
_MOST_LISTED = 1000
_WITH_OWNER = select(sessions, users.c.name).join(users)


class SignInEvent(StrEnum):
    SUCCESS = "success"
    FAILURE = "failure"
    SIGN_OUT = "sign_out"


class SignIn(NamedTuple):
    id: int
    at: float
    name: str
    address: str
    event: SignInEvent


class OpenSession(NamedTuple):
    id: str
    """The first token's hash, which lets nobody in."""
    user: str
    address: str
    opened_at: float
    seen_at: float


class Sessions:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._last_use = LastUse(db, sessions)

    def open(self, user: User, at: float, address: str) -> str:
        """A new token. Raises `UnknownUser` if the user has just been removed or disabled."""
        token = secrets.token_urlsafe(32)
        with self._db.exclusive() as connection:
            user_id = require_active(connection, user)
            connection.execute(delete(sessions).where(sessions.c.seen_at < at - IDLE_LIMIT))
            connection.execute(
                insert(sessions).values(
                    token_hash=digest(token),
                    second_hash=digest(second_of(token)),
                    user_id=user_id,
                    address=printable(address),
                    opened_at=at,
                    seen_at=at,
                )
            )
            _note(connection, SignInEvent.SUCCESS, user.name, at, address)
        return token

    def find(self, token: str, at: float) -> User | None:
        """The token's user as they are now. Finding a session keeps it alive."""
        query = (
            select(users, sessions.c.token_hash, sessions.c.seen_at)
            .join(sessions)
            .where(_opened_by(token), users.c.active)
        )
        with self._db.engine.connect() as connection:
            row = connection.execute(query).first()
        if row is None or at - row.seen_at > IDLE_LIMIT:
            return None
        self._last_use.note(row.token_hash, row.seen_at, at)
        return user_from(row)

    def keep_alive(self, tokens: Collection[str], at: float) -> set[str]:
        """Which of these are still good, in one query. An open screen is a session in use."""
        by_digest = {digest(token): token for token in tokens}
        query = select(sessions).where(sessions.c.seen_at >= at - IDLE_LIMIT)
        with self._db.engine.connect() as connection:
            rows = connection.execute(query).all()
        good: set[str] = set()
        for row in rows:
            if used := by_digest.keys() & {row.token_hash, row.second_hash}:
                good.update(by_digest[each] for each in used)
                self._last_use.note(row.token_hash, row.seen_at, at)
                if row.second_hash is None:
                    self._give_second(by_digest[row.token_hash])
        return good

    def _give_second(self, token: str) -> None:
        """To a session from before there were any. If that fails, the next check tries again."""
        given = update(sessions).values(second_hash=digest(second_of(token)))
        with suppress(OperationalError), self._db.impatient() as connection:
            connection.execute(given.where(_opened_by(token)))

    def close(self, token: str, at: float | None = None) -> None:
        """Sign out. `at` is the journal's stamp, the present by default."""
        this = _opened_by(token)
        query = select(users.c.name, sessions.c.address).join(sessions).where(this)
        with self._db.exclusive() as connection:
            if row := connection.execute(query).first():
                connection.execute(delete(sessions).where(this))
                stamp = time.time() if at is None else at
                _note(connection, SignInEvent.SIGN_OUT, row.name, stamp, row.address)

    def get(self, session_id: str) -> OpenSession | None:
        with self._db.engine.connect() as connection:
            row = connection.execute(_WITH_OWNER.where(sessions.c.token_hash == session_id)).first()
        return _open_session(row) if row else None

    def end(self, session_id: str, by: Author) -> None:
        this = sessions.c.token_hash == session_id
        with self._db.exclusive() as connection:
            if row := connection.execute(_WITH_OWNER.where(this)).first():
                connection.execute(delete(sessions).where(this))
                text = phrase(
                    "Ended the session of {user} at {address}.", user=row.name, address=row.address
                )
                by.did(connection, "session", text)

    def end_all(self, name: str, by: Author, spared_id: str) -> None:
        with self._db.exclusive() as connection:
            user = require_user(connection, name)
            chosen = (sessions.c.user_id == user.id) & (sessions.c.token_hash != spared_id)
            if count := connection.execute(delete(sessions).where(chosen)).rowcount:
                text = phrase("Ended sessions of {user}: {count}.", user=user.name, count=count)
                by.did(connection, "session", text)

    def note_failure(self, name: str, at: float, address: str) -> None:
        with self._db.engine.begin() as connection:
            _note(connection, SignInEvent.FAILURE, name, at, address)

    def journal(
        self,
        limit: int = 100,
        before: int | None = None,
        *,
        name: str | None = None,
        event: str | None = None,
        start: float | None = None,
        end: float | None = None,
    ) -> list[SignIn]:
        """Newest first. The next page lies `before` the last id of this one."""
        query = select(sign_ins).order_by(sign_ins.c.id.desc()).limit(limit)
        if before is not None:
            query = query.where(sign_ins.c.id < before)
        if name is not None:
            query = query.where(sign_ins.c.name == name)
        if event is not None:
            query = query.where(sign_ins.c.event == event)
        if start is not None:
            query = query.where(sign_ins.c.at >= start)
        if end is not None:
            query = query.where(sign_ins.c.at <= end)
        with self._db.engine.connect() as connection:
            rows = connection.execute(query).all()
        return [SignIn(r.id, r.at, r.name, r.address, SignInEvent(r.event)) for r in rows]

    def list(self, at: float, user: str | None = None) -> list[OpenSession]:
        """Everybody's by default. Of very many, those used last."""
        query = _WITH_OWNER.where(sessions.c.seen_at >= at - IDLE_LIMIT)
        if user is not None:
            query = query.where(users.c.name == user)
        query = query.order_by(sessions.c.seen_at.desc()).limit(_MOST_LISTED)
        with self._db.engine.connect() as connection:
            found = [_open_session(row) for row in connection.execute(query)]
        return sorted(found, key=lambda each: (each.user.casefold(), each.opened_at))


def _opened_by(token: str) -> ColumnElement[bool]:
    return (sessions.c.second_hash if is_second(token) else sessions.c.token_hash) == digest(token)


def _open_session(row: Row[Any]) -> OpenSession:
    return OpenSession(row.token_hash, row.name, row.address, row.opened_at, row.seen_at)


def _note(connection: Connection, event: SignInEvent, name: str, at: float, address: str) -> None:
    connection.execute(
        insert(sign_ins).values(
            at=at, name=printable(name), address=printable(address), event=event.value
        )
    )
