"""A station's measured circuits and their trends."""

from fastapi import APIRouter
from starlette.responses import Response

from app.control.access import Role
from app.web.pages.navigation import MAINTAINER
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/maintainer/measurements")
async def measurements(screen: OnScreen, station: str = "") -> Response:
    situation, user = screen.system.situation, screen.user
    visible = (situation.station(key).station for key in screen.stations)
    equipped = [each for each in visible if each.measurements.circuits]
    chosen = situation.station(station).station if station else next(iter(equipped), None)
    if chosen:
        situation.require_view(user, chosen.id)
    circuits = chosen.measurements.circuits if chosen else ()
    sender = chosen is not None and Role.MAINTAINER in user.roles and user.covers(chosen.id)
    return screen.render(
        MAINTAINER,
        "measurements.html",
        follow=[chosen.id] if chosen else [],
        needs_stations=True,
        settings={"station": chosen and chosen.id, "sender": sender},
        equipped=equipped,
        chosen=chosen,
        groups=list(dict.fromkeys(circuit.group for circuit in circuits)),
    )
