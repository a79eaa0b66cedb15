"""Handing stations to automatic route setting, and what it is doing there."""

from fastapi import APIRouter

from app.control.authority import Place
from app.live.frames import Json
from app.live.system import LiveSystem
from app.traffic.automatic import State
from app.web.api.fields import Viewed
from app.web.auth import Acting, SignedIn
from app.web.present import Present, Presenter, listing
from app.web.services import System

router = APIRouter(tags=["automatic route setting"])


@router.get("/auto-routing")
async def list_auto_routing(session: SignedIn, system: System, present: Present) -> Json:
    """`state` is off, working, paused (it goes on by itself) or suspended (a person resumes it)."""
    system.catch_up()
    stations = system.situation.visible_to(session.user)
    return listing(_shown(station, system, present) for station in stations)


@router.put("/stations/{station}/auto-routing")
async def start_auto_routing(model: Viewed, act: Acting, system: System, present: Present) -> Json:
    """Hands the station over, or resumes it."""
    await act.do(lambda now: system.core.auto_routing.hand_over(act.user, model.id, now))
    return _shown(model.id, system, present)


@router.delete("/stations/{station}/auto-routing", status_code=204)
async def stop_auto_routing(model: Viewed, act: Acting, system: System) -> None:
    await act.do(lambda now: system.core.auto_routing.take_back(act.user, model.id, now))


def _shown(station: str, system: LiveSystem, present: Presenter) -> Json:
    auto = system.core.auto_routing
    delegation, pause = auto.delegation(station), auto.pauses.get(station)
    state = "paused" if pause else delegation.status if delegation else State.OFF
    # Asked only of a station that somebody holds, since the answer needs all the track laid.
    held = system.desk.authority.holder(Place(station)) is not None
    waits = auto.setter.waits.get(station, ()) if state == State.WORKING else ()
    return {
        "station": station,
        "state": state,
        "possible": held and auto.can_work(station),
        "user": delegation and delegation.user,
        "cause": present.cause(pause or (delegation.stages[-1].cause if delegation else None)),
        "waits": [{"train": wait.train, "cause": present.cause(wait.cause)} for wait in waits],
    }
