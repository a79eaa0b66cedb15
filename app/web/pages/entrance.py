"""The pages that need no sign-in."""

import asyncio
import re
from typing import Annotated

from fastapi import APIRouter, Form, Request
from starlette.responses import RedirectResponse, Response

from app.web.auth import COOKIE, NotSignedIn, SignedIn, Throttled, sign_in
from app.web.i18n import LANGUAGES, catalogue, language_of, say
from app.web.pages.navigation import home_of
from app.web.problems import status_of
from app.web.services import services_of
from app.web.templating import html

router = APIRouter()

Field = Annotated[str, Form()]
_OWN_PATH = re.compile(r"/(?![/\\])[^\x00-\x20]*")
"""Browsers read `//host` and `/\\host` as another site, and skip blanks within them."""


@router.get("/")
async def home(session: SignedIn) -> Response:
    return RedirectResponse(home_of(session.user), 303)


@router.get("/login")
async def login_form(request: Request, next: str = "/") -> Response:
    services = services_of(request)
    users = services.system.store.users
    setup = await asyncio.to_thread(services.setup.is_open, users)
    # The want of an administrator must not keep dispatchers from their desks.
    if setup and not any(user.active for user in await asyncio.to_thread(users.list)):
        return RedirectResponse("/setup", 303)
    return html(request, "login.html", next=next, username="", error="", setup=setup)


@router.post("/login")
async def login(
    request: Request, username: Field = "", password: Field = "", next: Field = "/"
) -> Response:
    try:
        token = await sign_in(request, username.strip(), password)
    except (NotSignedIn, Throttled) as refusal:
        error = say(refusal.cause.text, language_of(request))
        status = status_of(refusal)
        return html(request, "login.html", status, next=next, username=username, error=error)
    return let_in(request, token, own_path(next))


def own_path(wanted: str) -> str:
    return wanted if _OWN_PATH.fullmatch(wanted) else "/"


def let_in(request: Request, token: str, path: str) -> Response:
    response = RedirectResponse(path, 303)
    secure = request.url.scheme == "https"
    response.set_cookie(COOKIE, token, httponly=True, samesite="lax", secure=secure)
    return response


@router.get("/static/messages/{language}.json")
async def messages(language: str) -> dict[str, str]:
    """The translations, for scripts."""
    return catalogue(language) if language in LANGUAGES else {}
