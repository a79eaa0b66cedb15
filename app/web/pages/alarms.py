"""The alarm list."""

from fastapi import APIRouter
from starlette.responses import Response

from app.web.pages.navigation import DISPATCHER
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/alarms")
async def alarm_list(screen: OnScreen) -> Response:
    return screen.render(DISPATCHER, "alarms.html")
