"""Who is asking: a bearer token for scripts, a cookie and a CSRF token for browsers."""

import asyncio
import hashlib
import hmac
import math
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated, NamedTuple, TypeVar

from fastapi import Depends, Header, Request
from starlette.requests import HTTPConnection

from app.control.access import User
from app.control.refusals import Forbidden, Invalid, Refusal
from app.live.actions import TOO_LATE, Actions
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.storage.audit import Author
from app.storage.credentials import BadPassword
from app.storage.second_token import second_of, session_id
from app.storage.tokens import is_api_token
from app.storage.users import UnknownUser
from app.web.services import System, services_of

COOKIE = "trakt_session"
CSRF_HEADER = "X-CSRF-Token"
SEEN_HEADER = "X-Seen-At"
"""The `at` of the last frame that a client had when it acted."""
SEEN_WITHIN = 5.0
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")

ResultT = TypeVar("ResultT")


class NotSignedIn(Refusal):
    pass


class TemporaryPassword(Refusal):
    pass


class Throttled(Refusal):
    def __init__(self, seconds: int) -> None:
        text = phrase("Too many attempts. Try again in {seconds} s.", seconds=seconds)
        super().__init__("throttled", text)
        self.seconds = seconds


class Session(NamedTuple):
    user: User
    token: str
    arrived: Instant

    @property
    def csrf_token(self) -> str:
        """Tied to the session, so a page left open cannot act for whoever signs in next."""
        return hmac.new(second_of(self.token).encode(), b"csrf", hashlib.sha256).hexdigest()

    @property
    def id(self) -> str:
        return session_id(self.token)

    @property
    def author(self) -> Author:
        token_id = self.id if is_api_token(self.token) else ""
        return Author(self.user.name, self.arrived.wall, token_id)

    def require_csrf(self, sent: str) -> None:
        if not hmac.compare_digest(sent.encode(errors="replace"), self.csrf_token.encode()):
            raise Forbidden("csrf", phrase("This page belongs to another sign-in. Reload it."))

    def require_sign_in(self) -> None:
        if is_api_token(self.token):
            text = phrase("An API token can neither make tokens nor change passwords.")
            raise Forbidden("api_token", text)


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


def admit(request: Request, name: str) -> None:
    """Counts a try at the secret of that name."""
    services = services_of(request)
    if wait := services.throttle.admit(address_of(request), name, services.system.clock().steady):
        raise Throttled(math.ceil(wait))


async def with_hashing(request: Request, work: Callable[[], ResultT]) -> ResultT:
    return await asyncio.get_running_loop().run_in_executor(services_of(request).hashing, work)


async def sign_in(request: Request, name: str, password: str) -> str:
    """A new session's token."""
    services, address = services_of(request), address_of(request)
    store, now = services.system.store, services.system.clock()
    admit(request, name)

    def check() -> str | None:
        if user := store.users.verify(name, password):
            with suppress(UnknownUser):
                return store.sessions.open(user, now.wall, address)
        store.sessions.note_failure(name, now.wall, address)
        return None

    token = await with_hashing(request, check)
    if token is None:
        raise NotSignedIn("bad_credentials", phrase("The name or the password is wrong."))
    services.throttle.succeeded(address, name)
    return token


async def sign_out(request: Request, session: Session) -> None:
    system = services_of(request).system
    if is_api_token(session.token):
        await asyncio.to_thread(system.store.tokens.revoke, session.id, session.author)
    else:
        await asyncio.to_thread(system.store.sessions.close, session.token, session.arrived.wall)
    await system.accounts.check()


async def change_password(request: Request, session: Session, old: str, new: str) -> None:
    """Shares its count of tries with signing in, so a screen left open gives a guesser no more."""
    session.require_sign_in()
    services, user, at = services_of(request), session.user, session.arrived.wall
    users = services.system.store.users
    admit(request, user.name)
    try:
        await with_hashing(request, lambda: users.change_password(user, old, new, at, session.id))
    except BadPassword:  # The old one was right.
        services.throttle.succeeded(address_of(request), user.name)
        raise
    services.throttle.succeeded(address_of(request), user.name)
    await services.system.accounts.check()


def require_new_password(user: User) -> None:
    if user.temporary_password:
        text = phrase("Change your temporary password first.")
        raise TemporaryPassword("temporary_password", text)


async def find_session(connection: HTTPConnection) -> Session | None:
    system = services_of(connection).system
    arrived = system.clock()
    token = connection.cookies.get(COOKIE, "")
    if "authorization" in connection.headers:
        scheme, _, token = connection.headers["authorization"].partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else ""
    if not token:
        return None
    user = await system.accounts.identify(token, arrived.wall)
    return Session(user, token, arrived) if user else None


async def _identified(connection: HTTPConnection) -> Session:
    session = await find_session(connection)
    if session is None:
        raise NotSignedIn("not_signed_in", phrase("Sign in first."))
    return session


async def require_session(connection: HTTPConnection) -> Session:
    session = await _identified(connection)
    if "authorization" not in connection.headers:
        if connection.scope.get("method", "GET") not in SAFE_METHODS:
            session.require_csrf(connection.headers.get(CSRF_HEADER, ""))
        require_new_password(session.user)
    return session


Identified = Annotated[Session, Depends(_identified)]
"""Lets a temporary password through, and leaves the CSRF check to the handler."""
SignedIn = Annotated[Session, Depends(require_session)]


def require_timely(request: Request, session: Session) -> None:
    seen = request.headers.get(SEEN_HEADER)
    if seen and request.method not in SAFE_METHODS:
        try:
            age = datetime.fromtimestamp(session.arrived.wall, UTC) - datetime.fromisoformat(seen)
        except (ValueError, TypeError):
            text = phrase("{name} is not an ISO 8601 time with an offset.", name=SEEN_HEADER)
            raise Invalid("malformed", text) from None
        if age.total_seconds() > SEEN_WITHIN:
            raise Refusal(*TOO_LATE)


async def _actions(
    request: Request,
    session: SignedIn,
    system: System,
    version: Annotated[int | None, Header(alias="X-Seen-Version")] = None,
) -> Actions:
    require_timely(request, session)
    return Actions(system, session.user, session.arrived, version)


Acting = Annotated[Actions, Depends(_actions)]
