"""The journal of the dispatcher's orders."""

from fastapi import APIRouter
from starlette.responses import Response

from app.control.access import Role
from app.control.orders import AUTHORS
from app.web.pages.navigation import DISPATCHER
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/orders")
async def orders_journal(screen: OnScreen) -> Response:
    system, author = screen.system, not screen.user.roles.isdisjoint(AUTHORS)
    people = system.desk.orders.addressees() if author else []
    energy = [person.name for person in people if Role.ENERGY in person.roles]
    return screen.render(
        DISPATCHER,
        "orders.html",
        settings={"author": author, "energy": energy[0] if len(energy) == 1 else None},
        people=sorted(person.name for person in people),
        simulated=any(station.simulated for station in system.core.stations.values()),
    )
