"""The forms that stand before the screens: set-up, and replacing a temporary password."""

import asyncio

from fastapi import APIRouter, Request
from starlette.responses import RedirectResponse, Response

from app.control.refusals import Forbidden, Invalid, NotFound, Refusal
from app.railway.phrases import phrase
from app.storage.credentials import MIN_PASSWORD, UserError
from app.storage.users import AlreadySetUp
from app.web.auth import Identified, address_of, admit, change_password, with_hashing
from app.web.i18n import language_of, say
from app.web.pages.entrance import Field, let_in
from app.web.pages.navigation import ADMIN
from app.web.problems import as_refusal, status_of
from app.web.services import services_of
from app.web.templating import error_page, html

router = APIRouter()

_CODE = "set-up code"
"""What the throttle counts tries under. No user's name has a space."""
_NO_PAGE = phrase("There is no such page.")


@router.get("/setup")
async def setup_form(request: Request) -> Response:
    if not await _setup_is_open(request):
        raise NotFound("not_found", _NO_PAGE)
    return _form(request, "setup.html", code="", username="")


@router.post("/setup")
async def set_up(
    request: Request,
    code: Field = "",
    username: Field = "",
    password: Field = "",
    repeated: Field = "",
) -> Response:
    if not await _setup_is_open(request):
        return error_page(request, 404, _NO_PAGE)
    services, address = services_of(request), address_of(request)
    store, at = services.system.store, services.system.clock().wall

    def enrol() -> str:
        user = store.users.add_first_administrator(username.strip(), password, at)
        return store.sessions.open(user, at, address)

    try:
        admit(request, _CODE)
        if not services.setup.accepts(code):
            raise Forbidden("bad_code", phrase("The code is wrong. Each start prints a new one."))
        services.throttle.succeeded(address, _CODE)
        _require_same(password, repeated)
        token = await with_hashing(request, enrol)
    except AlreadySetUp:
        return error_page(request, 404, _NO_PAGE)
    except (Refusal, UserError) as error:
        return _form(request, "setup.html", error, code=code, username=username)
    await services.system.accounts.check()
    return let_in(request, token, ADMIN.path)


@router.get("/password")
async def password_form(request: Request, session: Identified) -> Response:
    if not session.user.temporary_password:
        return RedirectResponse("/account", 303)
    return _form(request, "password.html", username=session.user.name, csrf=session.csrf_token)


@router.post("/password")
async def replace_password(
    request: Request,
    session: Identified,
    csrf: Field = "",
    old_password: Field = "",
    password: Field = "",
    repeated: Field = "",
) -> Response:
    try:
        session.require_csrf(csrf)
        _require_same(password, repeated)
        await change_password(request, session, old_password, password)
    except (Refusal, UserError) as error:
        name = session.user.name
        return _form(request, "password.html", error, username=name, csrf=session.csrf_token)
    return RedirectResponse("/", 303)


async def _setup_is_open(request: Request) -> bool:
    services = services_of(request)
    return await asyncio.to_thread(services.setup.is_open, services.system.store.users)


def _require_same(password: str, repeated: str) -> None:
    if password != repeated:
        raise Invalid("passwords_differ", phrase("The two passwords differ."))


def _form(
    request: Request, template: str, error: Refusal | UserError | None = None, **values: str
) -> Response:
    refusal = as_refusal(error) if isinstance(error, UserError) else error
    status = status_of(refusal) if refusal else 200
    message = say(refusal.cause.text, language_of(request)) if refusal else ""
    return html(request, template, status, error=message, shortest=MIN_PASSWORD, **values)
