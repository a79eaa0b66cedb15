import asyncio

from fastapi import APIRouter, Request

from app.live.frames import Json
from app.web.api.fields import Time, Viewed
from app.web.auth import SignedIn
from app.web.forwarding.archive import archived_until
from app.web.present import Present, listing
from app.web.services import System

router = APIRouter(tags=["stations"])


@router.get("/stations")
async def list_stations(session: SignedIn, system: System, present: Present) -> Json:
    system.catch_up()
    return listing(map(present.station, system.situation.visible_to(session.user)))


@router.get("/stations/{station}/state")
async def station_state(
    model: Viewed,
    request: Request,
    session: SignedIn,
    system: System,
    at: Time | None = None,
) -> Json:
    """The state now, or from the archive at `at`. When it is not fresh, every state is unknown."""
    if at is None:
        return system.broadcast.state(system.core.stations[model.id], system.catch_up())
    await archived_until(request, session, system, at.timestamp())
    return await asyncio.to_thread(system.replay.state_at, model.id, at.timestamp())
