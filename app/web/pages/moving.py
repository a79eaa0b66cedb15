"""Lets in a browser that comes from the other server of the pair. The guard checks its Origin."""

from urllib.parse import quote

from fastapi import APIRouter, Request
from starlette.responses import RedirectResponse, Response

from app.storage.second_token import is_second
from app.web.i18n import LANGUAGE_COOKIE, LANGUAGES
from app.web.origins import MOVE_PATH
from app.web.pages.entrance import Field, let_in, own_path
from app.web.services import System
from app.web.templating import THEME_COOKIE

router = APIRouter()

_YEAR = 365 * 24 * 3600


@router.post(MOVE_PATH)
async def move(
    request: Request,
    system: System,
    token: Field = "",
    next: Field = "/",
    language: Field = "",
    theme: Field = "",
) -> Response:
    path, at = own_path(next), system.clock().wall
    if is_second(token) and await system.accounts.identify(token, at):
        response = let_in(request, token, path)
    else:
        response = RedirectResponse(f"/login?next={quote(path, safe='')}", 303)
    if language in LANGUAGES:
        response.set_cookie(LANGUAGE_COOKIE, language, max_age=_YEAR)
    if theme in ("light", "dark"):
        response.set_cookie(THEME_COOKIE, theme, max_age=_YEAR)
    return response
