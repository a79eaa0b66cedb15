import asyncio
from typing import Annotated

from fastapi import APIRouter, Depends
from pydantic import Field

from app.control.access import Role, User
from app.control.refusals import Invalid
from app.control.situation import require_role
from app.live.frames import Json
from app.live.system import LiveSystem
from app.railway.phrases import phrase
from app.storage.users import KEEP
from app.web.api.fields import Body, Name
from app.web.auth import SignedIn
from app.web.present import listing
from app.web.services import System


async def _administrator(session: SignedIn) -> None:
    require_role(session.user, "", Role.ADMIN)


router = APIRouter(tags=["users"], dependencies=[Depends(_administrator)])

Roles = Annotated[list[Role], Field(min_length=1)]


class NewUser(Body):
    username: Name
    password: str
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
    }


@router.get("/users")
async def list_users(system: System) -> Json:
    return listing(map(present_user, await asyncio.to_thread(system.store.users.list)))


@router.post("/users", status_code=201)
async def add_user(body: NewUser, system: System) -> Json:
    _check_stations(system, body.stations)
    user = await asyncio.to_thread(
        system.store.users.add, body.username, body.password, body.roles, body.stations
    )
    await system.check_accounts()
    return present_user(user)


@router.patch("/users/{name}")
async def change_user(name: str, body: UserChange, system: System) -> Json:
    _check_stations(system, body.stations)
    user = await asyncio.to_thread(
        system.store.users.update,
        name,
        roles=body.roles,
        stations=body.stations if "stations" in body.model_fields_set else KEEP,
        active=body.active,
        password=body.password,
    )
    await system.check_accounts()
    return present_user(user)


@router.delete("/users/{name}", status_code=204)
async def remove_user(name: str, system: System) -> None:
    await asyncio.to_thread(system.store.users.remove, name)
    await system.check_accounts()


def _check_stations(system: LiveSystem, stations: list[str] | None) -> None:
    for station in stations or ():
        if station not in system.model.stations:
            raise Invalid("unknown_station", phrase("There is no station {id}.", id=station))
