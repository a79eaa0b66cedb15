"""The dispatcher's and the station operator's plans."""

import asyncio
from urllib.parse import quote

from fastapi import APIRouter
from starlette.responses import RedirectResponse, Response

from app.control.access import Role
from app.railway.model import ProjectModel, StationModel
from app.web.api.fields import Viewed
from app.web.drawing.digest import AT_ONCE, BEARABLE, READABLE, pieces, station_digest
from app.web.pages.drawings import draw_section, draw_station
from app.web.pages.navigation import DISPATCHER
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/dispatcher")
async def whole_section(screen: OnScreen, plans: bool = False) -> Response:
    models = [screen.system.model.stations[key] for key in screen.stations]
    size = pieces(models)
    if len(models) > 1 and size > (BEARABLE if plans else READABLE):
        return screen.render(
            DISPATCHER,
            "dispatcher/digest.html",
            follow=screen.stations,
            digests=await asyncio.to_thread(list, map(station_digest, models)),
            bearable=size <= BEARABLE,
        )
    overview = await draw_section(screen.system.model, screen.language, screen.stations)
    return screen.render(
        DISPATCHER,
        "dispatcher/section.html",
        follow=screen.stations,
        needs_stations=True,
        overview=overview,
        paced=len(models) > 1 and size > AT_ONCE,
    )


@router.get("/dispatcher/{station}")
async def one_station(model: Viewed, screen: OnScreen, neighbours: bool | None = None) -> Response:
    """A station operator gets the neighbours unless they say otherwise; anyone else on asking."""
    if neighbours is None:
        neighbours = Role.STATION_OPERATOR in screen.user.roles
    around = [other for other in _around(screen.system.model, model) if other.id in screen.stations]
    shown = around if neighbours else []
    return screen.render(
        DISPATCHER,
        "dispatcher/station.html",
        follow=[each.id for each in (model, *shown)],
        settings={"station": model.id},
        station=model.station,
        drawing=await draw_station(model, screen.language),
        has_neighbours=bool(around),
        neighbours=[(other.station, await draw_station(other, screen.language)) for other in shown],
    )


@router.get("/operator")
async def own_station(screen: OnScreen) -> Response:
    own = next(filter(screen.user.covers, screen.stations), None)
    path = f"/dispatcher/{quote(own, safe='')}?neighbours=1" if own else DISPATCHER.path
    return RedirectResponse(path, 303)


@router.get("/shift")
async def shift(screen: OnScreen) -> Response:
    return screen.render(
        DISPATCHER, "dispatcher/shift.html", follow=screen.stations, needs_stations=True
    )


def _around(project: ProjectModel, model: StationModel) -> list[StationModel]:
    """The neighbours, and the stations that this one is hub to, in the project's order."""
    neighbours = project.neighbours(model.id)
    return [
        other
        for other in project.stations.values()
        if other.id in neighbours or other.station.hub == model.id
    ]
