"""User accounts. Each change is audited, as the command line's unless `by` says otherwise."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, update

from app.control.access import Role, User
from app.railway.phrases import phrase
from app.storage import user_changes
from app.storage.audit import Author, command_line
from app.storage.credentials import (
    BadPassword,
    UserError,
    checked_name,
    hash_password,
    normal_name,
    password_matches,
    printable,
)
from app.storage.database import Database
from app.storage.schema import api_tokens, sessions, users


class NameTaken(UserError):
    reason = "name_taken"


class UnknownUser(UserError):
    reason = "unknown_user"

    def __init__(self, name: str) -> None:
        super().__init__(phrase("There is no user '{name}'.", name=printable(name)))


class LastAdministrator(UserError):
    reason = "last_administrator"


class AlreadySetUp(UserError):
    reason = "already_set_up"


class WrongPassword(UserError):
    reason = "wrong_password"

    def __init__(self) -> None:
        super().__init__(phrase("The present password is wrong."))


class Keep(Enum):
    """Leaves a field as it is, where None has a meaning of its own."""

    KEEP = auto()


KEEP = Keep.KEEP


def user_from(row: Row[Any]) -> User:
    stations = None if row.stations is None else frozenset(row.stations)
    roles = frozenset(map(Role, row.roles))
    return User(row.name, roles, stations, row.active, row.id, row.temporary_password)


class Users:
    def __init__(self, db: Database) -> None:
        self._db = db

    def add(
        self,
        name: str,
        password: str,
        roles: Iterable[Role],
        stations: Iterable[str] | None = None,
        *,
        temporary: bool = False,
        by: Author | None = None,
    ) -> User:
        values = _password(password, temporary)
        values |= {"roles": _stored_roles(roles), "stations": _stored_stations(stations)}
        with self._db.exclusive() as connection:
            return _insert(connection, name, values, by or command_line())

    def add_first_administrator(self, name: str, password: str, at: float) -> User:
        """Of two that come at once, one gets `AlreadySetUp`."""
        values = _password(password) | {"roles": _stored_roles([Role.ADMIN])}
        with self._db.exclusive() as connection:
            if _has_administrator(connection):
                raise AlreadySetUp(phrase("There is an administrator already."))
            return _insert(connection, name, values, Author(checked_name(name), at))

    def has_administrator(self) -> bool:
        with self._db.engine.connect() as connection:
            return _has_administrator(connection)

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
        temporary: bool = False,
        keep_sessions: bool = False,
        by: Author | None = None,
    ) -> User:
        """Disabling ends sessions and tokens. A password ends sessions, unless `keep_sessions`."""
        by = by or command_line()
        values: dict[str, object] = {}
        if roles is not None:
            values["roles"] = _stored_roles(roles)
        if not isinstance(stations, Keep):
            values["stations"] = _stored_stations(stations)
        if active is not None:
            values["active"] = active
        if password is not None:
            values |= _password(password, temporary)
        with self._db.exclusive() as connection:
            before = require_user(connection, name)
            if values:
                connection.execute(update(users).where(users.c.id == before.id).values(values))
            _keep_an_administrator(connection, before)
            if active is False or (password is not None and not keep_sessions):
                connection.execute(delete(sessions).where(sessions.c.user_id == before.id))
            if active is False:
                connection.execute(delete(api_tokens).where(api_tokens.c.user_id == before.id))
            after = require_user(connection, name)
            for text in user_changes.changes(before, after):
                by.did(connection, "user", text)
            if password is not None:
                by.did(connection, "user", phrase("Gave {user} a new password.", user=after.name))
            return after

    def change_password(self, user: User, old: str, new: str, at: float, session_id: str) -> None:
        """By the user, who stays signed in only in that session."""
        this = users.c.id == user.id
        with self._db.engine.connect() as connection:
            stored = connection.scalar(select(users.c.password_hash).where(this))
        if not password_matches(stored, old):
            raise WrongPassword
        if password_matches(stored, new):
            raise BadPassword(phrase("The new password is the same as the present one."))
        # A reset that came during the hashing must stand.
        change = update(users).where(this, users.c.password_hash == stored).values(_password(new))
        others = (sessions.c.user_id == user.id) & (sessions.c.token_hash != session_id)
        with self._db.exclusive() as connection:
            if not connection.execute(change).rowcount:
                raise WrongPassword
            connection.execute(delete(sessions).where(others))
            text = phrase("{user} changed their own password.", user=user.name)
            Author(user.name, at).did(connection, "user", text)

    def remove(self, name: str, by: Author | None = None) -> None:
        with self._db.exclusive() as connection:
            user = require_user(connection, name)
            connection.execute(delete(users).where(users.c.id == user.id))
            _keep_an_administrator(connection, user)
            text = phrase("Deleted the user {user}.", user=user.name)
            (by or command_line()).did(connection, "user", text)

    def verify(self, name: str, password: str) -> User | None:
        """The user, if the password is theirs and they are not disabled."""
        with self._db.engine.connect() as connection:
            row = _find(connection, name)
        matches = password_matches(row.password_hash if row else None, password)
        return user_from(row) if row and matches and row.active else None


def require_user(connection: Connection, name: str) -> User:
    if row := _find(connection, name):
        return user_from(row)
    raise UnknownUser(name)


def require_active(connection: Connection, user: User) -> int:
    """The user's id, unless they have been removed or disabled since they were read."""
    row = _find(connection, user.name)
    if row is None or not row.active or user.id not in (None, row.id):
        raise UnknownUser(user.name)
    return int(row.id)


def _insert(connection: Connection, name: str, values: dict[str, object], by: Author) -> User:
    name = checked_name(name)
    # Names that differ only in case would pass for one person in the journals.
    for other in connection.scalars(select(users.c.name)).all():
        if other.casefold() == name.casefold():
            raise NameTaken(phrase("There is already a user '{name}'.", name=other))
    connection.execute(insert(users).values(values | {"name": name, "active": True}))
    user = require_user(connection, name)
    by.did(connection, "user", user_changes.added(user))
    return user


def _password(password: str, temporary: bool = False) -> dict[str, object]:
    return {"password_hash": hash_password(password), "temporary_password": temporary}


def _stored_roles(roles: Iterable[Role]) -> list[str]:
    return sorted({Role(role).value for role in roles})


def _stored_stations(stations: Iterable[str] | None) -> list[str] | None:
    return None if stations is None else sorted(set(stations))


def _find(connection: Connection, name: str) -> Row[Any] | None:
    return connection.execute(select(users).where(users.c.name == normal_name(name))).first()


def _has_administrator(connection: Connection) -> bool:
    held = connection.scalars(select(users.c.roles).where(users.c.active)).all()
    return any(Role.ADMIN in roles for roles in held)


def _keep_an_administrator(connection: Connection, changed: User) -> None:
    """Rolls the change back, by raising, if it has taken the last administrator away."""
    if changed.active and Role.ADMIN in changed.roles and not _has_administrator(connection):
        raise LastAdministrator(
            phrase(
                "'{name}' is the last active administrator: give another user the role first.",
                name=changed.name,
            )
        )
