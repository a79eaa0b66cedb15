"""The maintainer's plans, which only show: the live picture, and the archive's player."""

import asyncio

from fastapi import APIRouter
from starlette.responses import Response

from app.live.frames import Json
from app.railway.model import ProjectModel
from app.web.api.fields import Time
from app.web.pages.drawings import draw_section, draw_station
from app.web.pages.navigation import MAINTAINER
from app.web.pages.screen import OnScreen, Screen
from app.web.services import Past

router = APIRouter()


@router.get("/maintainer/picture")
async def picture(screen: OnScreen, station: str = "") -> Response:
    stations = _chosen(screen, station)
    drawn = await _drawn(screen, screen.system.model, station)
    shown = stations if station or drawn["plan"] else []
    return screen.render(
        MAINTAINER, "maintainer/picture.html", follow=shown, needs_stations=True, **drawn
    )


@router.get("/maintainer/player")
async def player(
    screen: OnScreen, replay: Past, station: str = "", at: Time | None = None
) -> Response:
    """It follows no station, so nothing live can reach its drawings."""
    stations, version = _chosen(screen, station), screen.system.version
    if at:
        version = await asyncio.to_thread(replay.version_at, stations, at.timestamp())
    model = await asyncio.to_thread(replay.model, version)
    return screen.render(
        MAINTAINER,
        "maintainer/player.html",
        settings={"replayed": stations, "drawnVersion": version},
        needs_stations=True,
        version=version,
        **await _drawn(screen, model, station),
    )


def _chosen(screen: Screen, station: str) -> list[str]:
    if not station:
        return list(screen.stations)
    screen.system.situation.station(station)
    screen.system.situation.require_view(screen.user, station)
    return [station]


async def _drawn(screen: Screen, model: ProjectModel, station: str) -> Json:
    existing = [key for key in screen.stations if key in model.stations]
    if station:
        plan, board = await draw_station(model.stations[station], screen.language)
    else:
        plan, board = await draw_section(model, screen.language, existing), None
    return {"chosen": station, "plan": plan, "board": board, "existing": existing}
