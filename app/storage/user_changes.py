"""What the audit says of a user. Roles and stations go in as codes, for its page to word."""

from collections.abc import Iterator

from app.control.access import User
from app.railway.phrases import Phrase, phrase


def added(user: User) -> Phrase:
    name, roles = user.name, _roles(user)
    if user.stations is None:
        return phrase("Added the user {user}: {roles}; all stations.", user=name, roles=roles)
    return phrase(
        "Added the user {user}: {roles}; stations: {stations}.",
        user=name,
        roles=roles,
        stations=_stations(user),
    )


def changes(old: User, new: User) -> Iterator[Phrase]:
    name = new.name
    if old.roles != new.roles:
        yield phrase(
            "Roles of {user}: {old_roles} → {roles}.",
            user=name,
            old_roles=_roles(old),
            roles=_roles(new),
        )
    if old.stations != new.stations:
        was, now = _stations(old), _stations(new)
        if old.stations is None:
            yield phrase("Stations of {user}: all → {stations}.", user=name, stations=now)
        elif new.stations is None:
            yield phrase("Stations of {user}: {old_stations} → all.", user=name, old_stations=was)
        else:
            yield phrase(
                "Stations of {user}: {old_stations} → {stations}.",
                user=name,
                old_stations=was,
                stations=now,
            )
    if old.active and not new.active:
        yield phrase("Disabled {user}, ending their sessions and tokens.", user=name)
    if new.active and not old.active:
        yield phrase("Enabled {user}.", user=name)


def _roles(user: User) -> str:
    return ", ".join(sorted(user.roles))


def _stations(user: User) -> str:
    return ", ".join(sorted(user.stations or ())) or "—"
