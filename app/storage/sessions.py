"""Signed-in sessions, and the journal of sign-ins."""

import hashlib
import math
import secrets
import time
from collections.abc import Collection
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update
from sqlalchemy.exc import OperationalError

from app.control.access import User
from app.storage.database import Database
from app.storage.schema import sessions, sign_ins, users
from app.storage.users import UnknownUser, user_from

# Only disuse ends a session, and it takes longer than a twelve-hour shift.
IDLE_LIMIT = 16 * 3600.0
_RENEW_AFTER = 600.0
_RETRY_AFTER = 60.0
_MAX_TEXT = 100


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


class Sessions:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._renewal_tried_at = -math.inf

    def open(self, user: User, at: float, address: str) -> str:
        """A new token. Raises `UnknownUser` if the user has just been removed or disabled."""
        token = secrets.token_urlsafe(32)
        account = select(users.c.id).where(users.c.name == user.name, users.c.active)
        with self._db.exclusive() as connection:
            user_id = connection.scalar(account)
            if user_id is None or user.id not in (None, user_id):
                raise UnknownUser(user.name)
            connection.execute(delete(sessions).where(sessions.c.seen_at < at - IDLE_LIMIT))
            connection.execute(
                insert(sessions).values(
                    token_hash=_digest(token),
                    user_id=user_id,
                    address=_printable(address),
                    opened_at=at,
                    seen_at=at,
                )
            )
            _note(connection, SignInEvent.SUCCESS, user.name, at, address)
        return token

    def find(self, token: str, at: float) -> User | None:
        """The token's user as they are now. Finding a session keeps it alive."""
        digest = _digest(token)
        query = (
            select(users, sessions.c.seen_at)
            .join(sessions)
            .where(sessions.c.token_hash == digest, users.c.active)
        )
        with self._db.engine.connect() as connection:
            row = connection.execute(query).first()
        if row is None or at - row.seen_at > IDLE_LIMIT:
            return None
        if abs(at - row.seen_at) > _RENEW_AFTER:
            self._renew(digest, at)
        return user_from(row)

    def keep_alive(self, tokens: Collection[str], at: float) -> set[str]:
        """Which of these are still good, in one query. An open screen is a session in use."""
        by_digest = {_digest(token): token for token in tokens}
        query = select(sessions).where(sessions.c.seen_at >= at - IDLE_LIMIT)
        with self._db.engine.connect() as connection:
            rows = [row for row in connection.execute(query) if row.token_hash in by_digest]
        for row in rows:
            if abs(at - row.seen_at) > _RENEW_AFTER:
                self._renew(row.token_hash, at)
        return {by_digest[row.token_hash] for row in rows}

    def close(self, token: str, at: float | None = None) -> None:
        """Sign out. `at` is the journal's stamp, the present by default."""
        this = sessions.c.token_hash == _digest(token)
        query = select(users.c.name, sessions.c.address).join(sessions).where(this)
        with self._db.exclusive() as connection:
            if row := connection.execute(query).first():
                connection.execute(delete(sessions).where(this))
                stamp = time.time() if at is None else at
                _note(connection, SignInEvent.SIGN_OUT, row.name, stamp, row.address)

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

    def _renew(self, digest: str, at: float) -> None:
        # A full or locked database must neither sign people out nor hold up each request.
        if abs(at - self._renewal_tried_at) < _RETRY_AFTER:
            return
        self._renewal_tried_at = at
        with suppress(OperationalError):
            with self._db.impatient() as connection:
                this = sessions.c.token_hash == digest
                connection.execute(update(sessions).where(this).values(seen_at=at))
            self._renewal_tried_at = -math.inf


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="surrogatepass")).hexdigest()


def _note(connection: Connection, event: SignInEvent, name: str, at: float, address: str) -> None:
    connection.execute(
        insert(sign_ins).values(
            at=at, name=_printable(name), address=_printable(address), event=event.value
        )
    )


def _printable(text: str) -> str:
    """Anyone can type anything into the sign-in form, and databases refuse some of it."""
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in text[:_MAX_TEXT])
