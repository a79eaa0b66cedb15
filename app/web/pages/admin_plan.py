"""The plan editor. Its script reads the draft, so the page opens whatever state that is in."""

from fastapi import APIRouter
from starlette.responses import Response

from app.web.pages.navigation import ADMIN
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/admin/plan")
async def plan_editor(screen: OnScreen) -> Response:
    return screen.render(ADMIN, "admin/plan.html")
