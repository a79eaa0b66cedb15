"""The maintainer's impulse table, live and past, and the timing diagram."""

from collections import defaultdict
from typing import Annotated

from fastapi import APIRouter, Query
from starlette.responses import Response

from app.railway.project import Station
from app.web.api.fields import Name, Time
from app.web.api.impulses import MOST_TRACES
from app.web.pages.navigation import MAINTAINER
from app.web.pages.screen import OnScreen, Screen

router = APIRouter()


@router.get("/maintainer/impulses")
async def live_table(screen: OnScreen, station: str = "") -> Response:
    return _render(screen, "maintainer/impulses.html", station, archived=False)


# The scripts read the rest of each address; it is named here so that a bad one is refused.
@router.get("/maintainer/archive")
async def past_table(screen: OnScreen, station: str = "", at: Time | None = None) -> Response:
    return _render(screen, "maintainer/impulses.html", station, archived=True)


@router.get("/maintainer/diagram")
async def diagram(
    screen: OnScreen,
    station: str = "",
    name: Annotated[list[Name] | None, Query(max_length=MOST_TRACES)] = None,
    start: Annotated[Time | None, Query(alias="from")] = None,
    end: Annotated[Time | None, Query(alias="to")] = None,
) -> Response:
    return _render(screen, "maintainer/diagram.html", station, archived=True)


def _render(screen: Screen, template: str, station: str, *, archived: bool) -> Response:
    """A page of the past follows no station, so nothing live can reach it."""
    situation = screen.system.situation
    chosen = None
    if station := station or next(iter(screen.stations), ""):
        chosen = situation.station(station).station
        situation.require_view(screen.user, station)
    channels: dict[str, list[Station]] = defaultdict(list)
    for each in (situation.station(key).station for key in screen.stations):
        channels[each.link].append(each)
    return screen.render(
        MAINTAINER,
        template,
        follow=[station] if chosen and not archived else [],
        settings={"station": station, "archived": archived},
        needs_stations=True,
        chosen=chosen,
        channels=channels,
        archived=archived,
    )
