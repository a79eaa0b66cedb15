"""The in-app help: the guides of docs/guides, in the reader's language."""

from functools import cache
from typing import Literal

from fastapi import APIRouter
from markupsafe import Markup
from starlette.responses import Response

from app.control.access import Role
from app.railway.phrases import N_
from app.resources import GUIDES
from app.web.pages.navigation import DISPATCHER, MAINTAINER, Workstation
from app.web.pages.screen import OnScreen, Screen

router = APIRouter()

Guide = Literal["dispatcher", "maintainer", "administrator"]
_TITLES: dict[Guide, str] = {
    "dispatcher": N_("Dispatcher's guide"),
    "maintainer": N_("Maintainer's guide"),
    "administrator": N_("Administrator's guide"),
}
_OWN: dict[Role, Guide] = {Role.MAINTAINER: "maintainer", Role.ADMIN: "administrator"}


@router.get("/help")
async def help_page(screen: OnScreen, guide: Guide | None = None) -> Response:
    own = (name for role, name in _OWN.items() if role in screen.user.roles)
    return _page(screen, DISPATCHER, guide or next(own, "dispatcher"))


@router.get("/maintainer/help")
async def maintainers_help(screen: OnScreen, guide: Guide = "maintainer") -> Response:
    return _page(screen, MAINTAINER, guide)


def _page(screen: Screen, workstation: Workstation, guide: Guide) -> Response:
    text = _rendered(guide, screen.language)
    return screen.render(workstation, "guide.html", titles=_TITLES, guide=guide, text=text)


@cache
def _rendered(guide: Guide, language: str) -> Markup:
    # Imported here, so that a server whose help nobody opens does not hold it in memory.
    from markdown_it import MarkdownIt

    source = (GUIDES / f"{guide}.{language}.md").read_text("utf-8")
    return Markup(MarkdownIt("commonmark", {"html": False}).enable("table").render(source))
