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

Guide = Literal["dispatcher", "maintainer"]
_TITLES: dict[Guide, str] = {
    "dispatcher": N_("Dispatcher's guide"),
    "maintainer": N_("Maintainer's guide"),
}


@router.get("/help")
async def help_page(screen: OnScreen, guide: Guide | None = None) -> Response:
    own: Guide = "maintainer" if Role.MAINTAINER in screen.user.roles else "dispatcher"
    return _page(screen, DISPATCHER, guide or own)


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
