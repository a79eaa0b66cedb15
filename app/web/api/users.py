import asyncio
from collections.abc import Iterable
from typing import Annotated

from fastapi import APIRouter, Depends
from pydantic import Field

from app.control.access import Role, User
from app.control.refusals import Invalid, Refusal
from app.control.situation import require_role
from app.live.frames import Json
from app.live.system import LiveSystem
from app.railway.phrases import phrase
from app.storage.credentials import normal_name, readable_secret
from app.storage.users import KEEP
from app.web.api.fields import Body, Name
from app.web.auth import Session, SignedIn
from app.web.present import listing
from app.web.services import System


async def _administrator(session: SignedIn) -> None:
    require_role(session.user, "", Role.ADMIN)


router = APIRouter(tags=["users"], dependencies=[Depends(_administrator)])

Roles = Annotated[list[Role], Field(min_length=1)]


class NewUser(Body):
    username: Name
    password: str | None = None
    """Left out, a temporary one is made and given in the answer."""
    roles: Roles
    stations: list[Name] | None = None
    """Null for all stations."""


class UserChange(Body):
    roles: Roles | None = None
    stations: list[Name] | None = None
    active: bool | None = None
    password: str | None = None


def present_user(user: User) -> Json:
    return {
        "username": user.name,
        "roles": sorted(user.roles),
        "stations": None if user.stations is None else sorted(user.stations),
        "active": user.active,
    } | ({"temporary_password": True} if user.temporary_password else {})


@router.get("/users")
async def list_users(system: System) -> Json:
    return listing(map(present_user, await asyncio.to_thread(system.store.users.list)))


@router.post("/users", status_code=201)
async def add_user(body: NewUser, session: SignedIn, system: System) -> Json:
    _check_stations(system, body.stations or ())
    password = readable_secret() if body.password is None else body.password
    user = await asyncio.to_thread(
        system.store.users.add,
        body.username,
        password,
        body.roles,
        body.stations,
        temporary=body.password is None,
        by=session.author,
    )
    await system.accounts.check()
    return present_user(user) | ({"password": password} if user.temporary_password else {})


@router.patch("/users/{name}")
async def change_user(name: str, body: UserChange, session: SignedIn, system: System) -> Json:
    if body.password is not None:
        _require_another(session, name)
    if body.stations and (known := await asyncio.to_thread(system.store.users.get, name)):
        # One that has left the project may stay, for it may come back.
        _check_stations(system, set(body.stations) - set(known.stations or ()))
    user = await asyncio.to_thread(
        system.store.users.update,
        name,
        roles=body.roles,
        stations=body.stations if "stations" in body.model_fields_set else KEEP,
        active=body.active,
        password=body.password,
        by=session.author,
    )
    await system.accounts.check()
    return present_user(user)


@router.post("/users/{name}/password")
async def reset_password(name: str, session: SignedIn, system: System) -> Json:
    """Gives a temporary password, this once, and ends the user's sessions."""
    _require_another(session, name)
    password = readable_secret()
    await asyncio.to_thread(
        system.store.users.update, name, password=password, temporary=True, by=session.author
    )
    await system.accounts.check()
    return {"password": password}


@router.delete("/users/{name}", status_code=204)
async def remove_user(name: str, session: SignedIn, system: System) -> None:
    await asyncio.to_thread(system.store.users.remove, name, session.author)
    await system.accounts.check()


def _require_another(session: Session, name: str) -> None:
    """Setting a password without the old one is for other people's accounts."""
    session.require_sign_in()
    if normal_name(name) == session.user.name:
        raise Refusal("own_password", phrase("Change your own password in your account."))


def _check_stations(system: LiveSystem, stations: Iterable[str]) -> None:
    for station in stations:
        if station not in system.model.stations and station not in system.reach.elsewhere:
            raise Invalid("unknown_station", phrase("There is no station {id}.", id=station))
