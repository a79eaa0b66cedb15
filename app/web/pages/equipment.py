"""The maintainer's views of links and equipment. Each page fills itself from the API."""

from fastapi import APIRouter
from starlette.responses import RedirectResponse, Response

from app.web.pages.navigation import MAINTAINER
from app.web.pages.screen import OnScreen

router = APIRouter(prefix="/maintainer")


@router.get("")
async def reception(screen: OnScreen) -> Response:
    return screen.render(MAINTAINER, "equipment/reception.html", needs_stations=True)


@router.get("/equipment")
async def controller(screen: OnScreen, station: str = "") -> Response:
    if not station and not screen.stations:
        return RedirectResponse(MAINTAINER.path, 303)
    situation = screen.system.situation
    model = situation.station(station or screen.stations[0])
    situation.require_view(screen.user, model.id)
    return screen.render(
        MAINTAINER, "equipment/kp.html", settings={"station": model.id}, station=model.station
    )


@router.get("/network")
async def network(screen: OnScreen) -> Response:
    return screen.render(MAINTAINER, "equipment/network.html")


@router.get("/servers")
async def servers(screen: OnScreen) -> Response:
    return screen.render(MAINTAINER, "equipment/servers.html")


@router.get("/oscilloscope")
async def oscilloscope(screen: OnScreen) -> Response:
    return screen.render(MAINTAINER, "equipment/oscilloscope.html", needs_stations=True)
