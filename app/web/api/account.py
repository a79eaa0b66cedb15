"""Passwords, sessions and API tokens: each user's own, and everybody's for an administrator."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Request
from pydantic import StringConstraints

from app.control.access import Role
from app.control.refusals import Invalid, NotFound
from app.control.situation import require_role
from app.live.frames import Json
from app.railway.phrases import phrase
from app.storage.sessions import OpenSession
from app.storage.tokens import Token
from app.web.api.fields import Body, Name, Time
from app.web.auth import Session, SignedIn, change_password, require_new_password
from app.web.present import Present, Presenter, listing
from app.web.services import System

router = APIRouter(tags=["account"])

Id = Annotated[str, Path(pattern="^[0-9a-f]{64}$")]


class PasswordChange(Body):
    old_password: str
    new_password: str


class NewToken(Body):
    name: Annotated[
        str,
        StringConstraints(
            strip_whitespace=True, min_length=1, max_length=64, pattern=r"^[^\x00-\x1f]+$"
        ),
    ]
    expires_at: Time | None = None


def _require_own(session: Session, owner: str) -> None:
    if owner != session.user.name:
        require_role(session.user, "", Role.ADMIN)


async def _whose(session: SignedIn, user: Name | None = None) -> str | None:
    if user is not None:
        _require_own(session, user)
    return user if Role.ADMIN in session.user.roles else session.user.name


Whose = Annotated[str | None, Depends(_whose)]
"""None for everybody's."""


@router.post("/account/password", status_code=204)
async def change_own_password(body: PasswordChange, session: SignedIn, request: Request) -> None:
    """Ends the user's other sessions."""
    await change_password(request, session, body.old_password, body.new_password)


@router.get("/sessions")
async def list_sessions(whose: Whose, session: SignedIn, system: System, present: Present) -> Json:
    def item(each: OpenSession) -> Json:
        return {
            "id": each.id,
            "username": each.user,
            "address": each.address,
            "opened_at": present.time(each.opened_at),
            "used_at": present.time(each.seen_at),
            "current": each.id == session.id,
        }

    found = await asyncio.to_thread(system.store.sessions.list, session.arrived.wall, whose)
    return listing(map(item, found))


@router.delete("/sessions/{session_id}", status_code=204)
async def end_session(session_id: Id, session: SignedIn, system: System) -> None:
    found = await asyncio.to_thread(system.store.sessions.get, session_id)
    if found is None:
        raise NotFound("not_found", phrase("This session has already ended."))
    _require_own(session, found.user)
    await asyncio.to_thread(system.store.sessions.end, session_id, session.author)
    await system.accounts.check()


@router.delete("/users/{name}/sessions", status_code=204)
async def end_sessions(name: str, session: SignedIn, system: System) -> None:
    """All but the one that asks."""
    _require_own(session, name)
    await asyncio.to_thread(system.store.sessions.end_all, name, session.author, session.id)
    await system.accounts.check()


@router.get("/tokens")
async def list_tokens(whose: Whose, session: SignedIn, system: System, present: Present) -> Json:
    found = await asyncio.to_thread(system.store.tokens.list, whose)
    return listing(_present_token(token, present, session.arrived.wall) for token in found)


@router.post("/tokens", status_code=201)
async def make_token(body: NewToken, session: SignedIn, system: System, present: Present) -> Json:
    """Only this answer holds `token`. Nobody makes one for another, to command in their name."""
    session.require_sign_in()
    require_new_password(session.user)
    now = session.arrived.wall
    expires_at = body.expires_at.timestamp() if body.expires_at else None
    if expires_at is not None and expires_at <= now:
        raise Invalid("bad_expiry", phrase("The token would have expired already."))
    token, secret = await asyncio.to_thread(
        system.store.tokens.make, session.user, body.name, expires_at, now
    )
    return _present_token(token, present, now) | {"token": secret}


@router.delete("/tokens/{token_id}", status_code=204)
async def revoke_token(token_id: Id, session: SignedIn, system: System) -> None:
    found = await asyncio.to_thread(system.store.tokens.get, token_id)
    if found is None:
        raise NotFound("not_found", phrase("This token has already been revoked."))
    _require_own(session, found.user)
    await asyncio.to_thread(system.store.tokens.revoke, token_id, session.author)
    await system.accounts.check()


def _present_token(token: Token, present: Presenter, now: float) -> Json:
    expires_at, seen_at = token.expires_at, token.seen_at
    return {
        "id": token.id,
        "username": token.user,
        "name": token.name,
        "made_at": present.time(token.made_at),
        "expires_at": None if expires_at is None else present.time(expires_at),
        "expired": expires_at is not None and expires_at <= now,
        "used_at": None if seen_at is None else present.time(seen_at),
    }
