"""The dispatcher's and the station operator's plans."""

from fastapi import APIRouter
from starlette.responses import Response

from app.web.api.fields import Viewed
from app.web.pages.drawings import draw_section, draw_station
from app.web.pages.navigation import DISPATCHER
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/dispatcher")
async def whole_section(screen: OnScreen) -> Response:
    overview = await draw_section(screen.system.model, screen.language, screen.stations)
    return screen.render(
        DISPATCHER, "dispatcher/section.html", follow=screen.stations, overview=overview
    )


@router.get("/dispatcher/{station}")
async def one_station(model: Viewed, screen: OnScreen) -> Response:
    return screen.render(
        DISPATCHER,
        "dispatcher/station.html",
        follow=[model.id],
        settings={"station": model.id},
        station=model.station,
        drawing=await draw_station(model, screen.language),
    )
