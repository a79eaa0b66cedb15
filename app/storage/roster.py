"""Who may come in, as of one moment: for the times when the database cannot be asked."""

from typing import Self

from sqlalchemy import select

from app.control.access import User
from app.storage.credentials import digest
from app.storage.database import Database
from app.storage.schema import api_tokens, sessions, users
from app.storage.sessions import IDLE_LIMIT
from app.storage.users import user_from


class Roster:
    def __init__(self) -> None:
        self._entries: dict[str, tuple[User, float | None]] = {}
        """By a token's hash: its user, and when it expires."""

    @classmethod
    def read(cls, db: Database, at: float) -> Self:
        roster = cls()
        in_use = select(sessions).where(sessions.c.seen_at >= at - IDLE_LIMIT)
        with db.engine.connect() as connection:
            found = connection.execute(select(users).where(users.c.active))
            active = {row.id: user_from(row) for row in found}
            ways_in = [
                (token_hash, row.user_id, None)
                for row in connection.execute(in_use)
                for token_hash in (row.token_hash, row.second_hash)
            ]
            for row in connection.execute(select(api_tokens)):
                ways_in.append((row.token_hash, row.user_id, row.expires_at))
        roster._entries = {key: (active[who], end) for key, who, end in ways_in if who in active}
        return roster

    def find(self, token: str, at: float) -> User | None:
        user, expires_at = self._entries.get(digest(token), (None, None))
        return user if expires_at is None or at < expires_at else None
