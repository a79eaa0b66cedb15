"""User accounts."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, update

from app.control.access import Role, User
from app.storage.credentials import (
    UserError,
    checked_name,
    hash_password,
    normal_name,
    password_matches,
)
from app.storage.database import Database
from app.storage.schema import sessions, users


class NameTaken(UserError):
    reason = "name_taken"


class UnknownUser(UserError):
    reason = "unknown_user"

    def __init__(self, name: str) -> None:
        super().__init__(f"There is no user {name[:80]!r}.")


class LastAdministrator(UserError):
    reason = "last_administrator"


class Keep(Enum):
    """Leaves a field as it is, where None has a meaning of its own."""

    KEEP = auto()


KEEP = Keep.KEEP


def user_from(row: Row[Any]) -> User:
    stations = None if row.stations is None else frozenset(row.stations)
    return User(row.name, frozenset(map(Role, row.roles)), stations, row.active, row.id)


class Users:
    def __init__(self, db: Database) -> None:
        self._db = db

    def add(
        self, name: str, password: str, roles: Iterable[Role], stations: Iterable[str] | None = None
    ) -> User:
        name = checked_name(name)
        statement = insert(users).values(
            name=name,
            password_hash=hash_password(password),
            roles=_stored_roles(roles),
            stations=_stored_stations(stations),
            active=True,
        )
        with self._db.exclusive() as connection:
            # Names that differ only in case would pass for one person in the journals.
            for other in connection.scalars(select(users.c.name)).all():
                if other.casefold() == name.casefold():
                    raise NameTaken(f"There is already a user {other!r}.")
            connection.execute(statement)
            return _require(connection, name)

    def get(self, name: str) -> User | None:
        with self._db.engine.connect() as connection:
            row = _find(connection, name)
        return user_from(row) if row else None

    def list(self) -> list[User]:
        with self._db.engine.connect() as connection:
            found = [user_from(row) for row in connection.execute(select(users))]
        return sorted(found, key=lambda user: user.name.casefold())

    def update(
        self,
        name: str,
        *,
        roles: Iterable[Role] | None = None,
        stations: Iterable[str] | Keep | None = KEEP,
        active: bool | None = None,
        password: str | None = None,
        keep_sessions: bool = False,
    ) -> User:
        """Disabling ends the user's sessions; so does a new password, unless `keep_sessions`."""
        values: dict[str, object] = {}
        if roles is not None:
            values["roles"] = _stored_roles(roles)
        if not isinstance(stations, Keep):
            values["stations"] = _stored_stations(stations)
        if active is not None:
            values["active"] = active
        if password is not None:
            values["password_hash"] = hash_password(password)
        with self._db.exclusive() as connection:
            before = _require(connection, name)
            if values:
                connection.execute(update(users).where(users.c.id == before.id).values(values))
            _keep_an_administrator(connection, before)
            if active is False or (password is not None and not keep_sessions):
                connection.execute(delete(sessions).where(sessions.c.user_id == before.id))
            return _require(connection, name)

    def remove(self, name: str) -> None:
        with self._db.exclusive() as connection:
            user = _require(connection, name)
            connection.execute(delete(users).where(users.c.id == user.id))
            _keep_an_administrator(connection, user)

    def verify(self, name: str, password: str) -> User | None:
        """The user, if the password is theirs and they are not disabled."""
        with self._db.engine.connect() as connection:
            row = _find(connection, name)
        matches = password_matches(row.password_hash if row else None, password)
        return user_from(row) if row and matches and row.active else None


def _stored_roles(roles: Iterable[Role]) -> list[str]:
    return sorted({Role(role).value for role in roles})


def _stored_stations(stations: Iterable[str] | None) -> list[str] | None:
    return None if stations is None else sorted(set(stations))


def _find(connection: Connection, name: str) -> Row[Any] | None:
    return connection.execute(select(users).where(users.c.name == normal_name(name))).first()


def _require(connection: Connection, name: str) -> User:
    if row := _find(connection, name):
        return user_from(row)
    raise UnknownUser(name)


def _keep_an_administrator(connection: Connection, changed: User) -> None:
    """Rolls the change back, by raising, if it has taken the last administrator away."""
    if not (changed.active and Role.ADMIN in changed.roles):
        return
    remaining = connection.scalars(select(users.c.roles).where(users.c.active)).all()
    if not any(Role.ADMIN in roles for roles in remaining):
        raise LastAdministrator(
            f"{changed.name!r} is the last active administrator: give another user the role first."
        )
