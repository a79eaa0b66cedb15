"""The administrator's users and audit, and each user's own account."""

from fastapi import APIRouter, Request
from starlette.responses import Response

from app.live.frames import Json
from app.railway.phrases import N_
from app.storage.credentials import MAX_NAME, MIN_PASSWORD
from app.web.auth import SignedIn
from app.web.i18n import translator
from app.web.journals.query import Cursor, Limit, Wanted, Worded, asked_for
from app.web.pages.journals import journal_page
from app.web.pages.navigation import ADMIN, Workstation
from app.web.pages.screen import OnScreen, Screen
from app.web.present import Present
from app.web.roles import POSTS

router = APIRouter()

_ACCOUNT = Workstation("/account", N_("My account"))


@router.get("/admin/users")
async def users(screen: OnScreen) -> Response:
    # An administrator of some stations still gives others theirs.
    stations = {key: model.station.name for key, model in screen.system.model.stations.items()}
    settings = _rules(screen) | {"stationNames": stations | screen.system.reach.elsewhere}
    return screen.render(ADMIN, "admin/users.html", settings=settings)


@router.get("/account")
async def account(screen: OnScreen) -> Response:
    return screen.render(_ACCOUNT, "account.html", settings=_rules(screen), posts=POSTS)


@router.get("/admin/audit")
async def audit(
    request: Request,
    screen: OnScreen,
    session: SignedIn,
    wanted: Wanted,
    words: Worded,
    present: Present,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    asked = await asked_for(session, wanted, words, "audit", limit, cursor)
    return await journal_page(request, screen, asked, present, ADMIN, "admin/audit.html")


def _rules(screen: Screen) -> Json:
    translate = translator(screen.language)
    posts = [
        {"role": role, "title": translate(post.title), "rights": translate(post.rights)}
        for role, post in POSTS.items()
    ]
    return {"posts": posts, "longestName": MAX_NAME, "shortestPassword": MIN_PASSWORD}
