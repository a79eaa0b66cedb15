"""Everything open at once: what a screen reads again when a `desk` frame says that it changed."""

from fastapi import APIRouter

from app.control.flights import CommandRecord
from app.control.handovers import Handover
from app.control.orders import DispatchOrder
from app.control.protection import Block, Restriction
from app.control.records import Record
from app.control.route_jobs import RouteJob
from app.control.routes import Automatic
from app.live.frames import Json
from app.web.api.alarms import open_alarms, shown_to
from app.web.auth import SignedIn
from app.web.present import ALARM_PAGE, Present
from app.web.services import System

router = APIRouter(tags=["desk"])

RECENT = 30
ORDERS = 200


@router.get("/desk")
async def show_desk(session: SignedIn, system: System, present: Present) -> Json:
    now, user, book = system.catch_up(), session.user, system.desk.book
    stations = system.situation.visible_to(user)
    visible = {"", *stations}

    def listed(kind: type[Record], recent: int = 0) -> list[Json]:
        records = [record for record in book.remembered(kind) if record.station in visible]
        cut = len(records) - recent
        return [present.record(r) for i, r in enumerate(records) if r.open or i >= cut]

    alarms = open_alarms(system, user)
    orders = [order for order in book.open(DispatchOrder) if order.station in visible]
    return {
        "at": present.time(now.wall),
        "stations": [present.station(station) for station in stations],
        "commands": listed(CommandRecord, RECENT),
        "routes": listed(RouteJob, RECENT),
        "automatic": listed(Automatic),
        "blocks": listed(Block),
        "restrictions": listed(Restriction),
        "handovers": [h for h in listed(Handover, RECENT) if user.name in (h["giver"], h["taker"])],
        "orders": [
            present.record(order) | {"for_me": system.desk.orders.is_for(user, order)}
            for order in orders[-ORDERS:]
        ],
        "alarms": shown_to(user, alarms[:ALARM_PAGE], system, present),
        "alarms_waiting": sum(not a.acknowledged and a.shelved_until is None for a in alarms),
        "alarm_count": len(alarms),
    }
