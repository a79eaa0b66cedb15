"""Who is asking: a bearer token for scripts, a cookie and a CSRF token for browsers."""

import asyncio
import hashlib
import hmac
import math
from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated, NamedTuple

from fastapi import Depends, Request
from starlette.requests import HTTPConnection

from app.control.access import User
from app.control.refusals import Forbidden, Invalid, Refusal
from app.live.actions import Actions
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.storage.users import UnknownUser
from app.web.services import System, services_of

COOKIE = "trakt_session"
CSRF_HEADER = "X-CSRF-Token"
SEEN_HEADER = "X-Seen-At"
"""The `at` of the last frame that a client had when it acted."""
SEEN_WITHIN = 5.0
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


class NotSignedIn(Refusal):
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
        return hmac.new(self.token.encode(), b"csrf", hashlib.sha256).hexdigest()


async def sign_in(request: Request, name: str, password: str) -> str:
    """A new session's token."""
    services = services_of(request)
    store, now = services.system.store, services.system.clock()
    address = request.client.host if request.client else ""
    if wait := services.throttle.admit(address, name, now.steady):
        raise Throttled(math.ceil(wait))

    def check() -> str | None:
        if user := store.users.verify(name, password):
            with suppress(UnknownUser):
                return store.sessions.open(user, now.wall, address)
        store.sessions.note_failure(name, now.wall, address)
        return None

    token = await asyncio.get_running_loop().run_in_executor(services.hashing, check)
    if token is None:
        raise NotSignedIn("bad_credentials", phrase("The name or the password is wrong."))
    services.throttle.succeeded(address, name)
    return token


async def sign_out(request: Request, session: Session) -> None:
    system = services_of(request).system
    await asyncio.to_thread(system.store.sessions.close, session.token, session.arrived.wall)
    await system.check_accounts()


async def find_session(connection: HTTPConnection) -> Session | None:
    system = services_of(connection).system
    arrived = system.clock()
    token = connection.cookies.get(COOKIE, "")
    if "authorization" in connection.headers:
        scheme, _, token = connection.headers["authorization"].partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else ""
    if not token:
        return None
    user = await asyncio.to_thread(system.store.sessions.find, token, arrived.wall)
    return Session(user, token, arrived) if user else None


async def require_session(connection: HTTPConnection) -> Session:
    session = await find_session(connection)
    if session is None:
        raise NotSignedIn("not_signed_in", phrase("Sign in first."))
    acts = connection.scope.get("method", "GET") not in SAFE_METHODS
    if acts and "authorization" not in connection.headers:
        sent = connection.headers.get(CSRF_HEADER, "")
        if not hmac.compare_digest(sent.encode(), session.csrf_token.encode()):
            raise Forbidden("csrf", phrase("This page belongs to another sign-in. Reload it."))
    return session


SignedIn = Annotated[Session, Depends(require_session)]


async def _actions(request: Request, session: SignedIn, system: System) -> Actions:
    seen = request.headers.get(SEEN_HEADER)
    if seen and request.method not in SAFE_METHODS:
        try:
            age = datetime.fromtimestamp(session.arrived.wall, UTC) - datetime.fromisoformat(seen)
        except (ValueError, TypeError):
            text = phrase("{name} is not an ISO 8601 time with an offset.", name=SEEN_HEADER)
            raise Invalid("malformed", text) from None
        if age.total_seconds() > SEEN_WITHIN:
            raise Refusal("too_late", phrase("The request was held up, so nothing was done."))
    return Actions(system, session.user, session.arrived)


Acting = Annotated[Actions, Depends(_actions)]
