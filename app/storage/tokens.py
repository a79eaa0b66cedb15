"""API tokens: a lasting way in for a script, with its user's rights of the moment."""

import secrets
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Row, delete, insert, or_, select

from app.control.access import User
from app.railway.phrases import phrase
from app.storage.audit import Author
from app.storage.credentials import UserError, digest
from app.storage.database import Database
from app.storage.last_use import LastUse
from app.storage.schema import api_tokens, users
from app.storage.users import require_active, user_from

MOST_TOKENS = 20
_PREFIX = "trakt."
"""No session's token has a dot."""
_WITH_OWNER = select(api_tokens, users.c.name.label("owner")).join(users)


class TokenNameTaken(UserError):
    reason = "name_taken"


class TooManyTokens(UserError):
    reason = "too_many_tokens"


class Token(NamedTuple):
    id: str
    """The hash, which lets nobody in."""
    user: str
    name: str
    made_at: float
    expires_at: float | None
    seen_at: float | None


def is_api_token(token: str) -> bool:
    return token.startswith(_PREFIX)


class Tokens:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._last_use = LastUse(db, api_tokens)

    def make(self, user: User, name: str, expires_at: float | None, at: float) -> tuple[Token, str]:
        """The entry, and the secret, which is kept nowhere."""
        secret = _PREFIX + secrets.token_urlsafe(32)
        token = Token(digest(secret), user.name, name, at, expires_at, None)
        with self._db.exclusive() as connection:
            owner = require_active(connection, user)
            names = select(api_tokens.c.name).where(api_tokens.c.user_id == owner)
            taken = connection.scalars(names).all()
            if name in taken:
                raise TokenNameTaken(phrase("You already have a token '{name}'.", name=name))
            if len(taken) >= MOST_TOKENS:
                text = phrase("A user may have {most} tokens. Revoke one first.", most=MOST_TOKENS)
                raise TooManyTokens(text)
            connection.execute(
                insert(api_tokens).values(
                    token_hash=token.id, user_id=owner, name=name, made_at=at, expires_at=expires_at
                )
            )
            text = phrase("Made the token '{name}' of {user}.", name=name, user=user.name)
            Author(user.name, at).did(connection, "token", text)
        return token, secret

    def find(self, secret: str, at: float) -> User | None:
        """The token's user as they are now."""
        rows = self._use([digest(secret)], at)
        return user_from(rows[0]) if rows else None

    def keep_alive(self, tokens: Collection[str], at: float) -> set[str]:
        """Which of these are API tokens that are still good. An open socket is a use."""
        by_digest = {digest(token): token for token in tokens if is_api_token(token)}
        return (
            {by_digest[row.token_hash] for row in self._use(by_digest, at)} if by_digest else set()
        )

    def get(self, token_id: str) -> Token | None:
        with self._db.engine.connect() as connection:
            row = connection.execute(_WITH_OWNER.where(api_tokens.c.token_hash == token_id)).first()
        return _token(row) if row else None

    def revoke(self, token_id: str, by: Author) -> None:
        this = api_tokens.c.token_hash == token_id
        with self._db.exclusive() as connection:
            if row := connection.execute(_WITH_OWNER.where(this)).first():
                connection.execute(delete(api_tokens).where(this))
                text = phrase(
                    "Revoked the token '{name}' of {user}.", name=row.name, user=row.owner
                )
                by.did(connection, "token", text)

    def _use(self, digests: Collection[str], at: float) -> list[Row[Any]]:
        own = api_tokens.c
        query = (
            select(users, own.token_hash, own.seen_at)
            .join(api_tokens)
            .where(own.token_hash.in_(list(digests)), users.c.active)
            .where(or_(own.expires_at.is_(None), own.expires_at > at))
        )
        with self._db.engine.connect() as connection:
            rows = list(connection.execute(query))
        for row in rows:
            self._last_use.note(row.token_hash, row.seen_at, at)
        return rows

    def list(self, user: str | None = None) -> list[Token]:
        """Everybody's by default, the expired included."""
        query = _WITH_OWNER.order_by(api_tokens.c.made_at)
        if user is not None:
            query = query.where(users.c.name == user)
        with self._db.engine.connect() as connection:
            # Sorted here, since each database has its own order of letters.
            return sorted(map(_token, connection.execute(query)), key=lambda token: token.user)


def _token(row: Row[Any]) -> Token:
    return Token(row.token_hash, row.owner, row.name, row.made_at, row.expires_at, row.seen_at)
