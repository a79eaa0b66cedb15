"""Keeps the running system in step with the users and sessions in the database."""

import asyncio
import logging
from collections.abc import Callable

from sqlalchemy.exc import SQLAlchemyError

from app.control.access import User
from app.live.promptly import promptly, promptly_or
from app.live.subscribers import Subscribers
from app.railway.clock import Clock
from app.storage.database import cause_of
from app.storage.roster import Roster
from app.storage.store import Store
from app.storage.tokens import is_api_token

log = logging.getLogger(__name__)

CHECK_EVERY = 1.0


class Accounts:
    def __init__(
        self,
        store: Store,
        subscribers: Subscribers,
        set_users: Callable[[list[User]], None],
        clock: Clock,
    ) -> None:
        self._store = store
        self._subscribers = subscribers
        self._set_users = set_users
        self._clock = clock
        self._lock = asyncio.Lock()
        self._roster = Roster()

    async def identify(self, token: str, at: float) -> User | None:
        """While PostgreSQL is away, whoever could come in at the last check still can."""
        issuer = self._store.tokens if is_api_token(token) else self._store.sessions
        if known := self._roster.find(token, at):
            return await promptly_or(lambda: issuer.find(token, at), known)
        return await promptly(lambda: issuer.find(token, at))

    async def check(self) -> None:
        """Ends the holds and sockets of users who have signed out or lost their rights."""
        async with self._lock:
            subscribers = list(self._subscribers.all)
            tokens, at = {s.token for s in subscribers}, self._clock().wall
            users, valid = await promptly(
                lambda: (self._store.users.list(), self._store.keep_alive(tokens, at))
            )
            self._set_users(users)
            if self._store.db.engine.dialect.name != "sqlite":
                self._roster = await promptly(lambda: Roster.read(self._store.db, at))
        present = {user.name: user for user in users}
        for subscriber in subscribers:
            unchanged = present.get(subscriber.user.name) == subscriber.user
            if subscriber.token not in valid or not unchanged:
                subscriber.end()

    async def keep_checking(self) -> None:
        failing = False
        while True:
            await asyncio.sleep(CHECK_EVERY)
            try:
                await self.check()
                failing = False
            except SQLAlchemyError as error:
                if not failing:
                    log.error("Accounts cannot be checked: %s.", cause_of(error))
                failing = True
