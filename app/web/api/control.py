from contextlib import suppress

from fastapi import APIRouter

from app.control.authority import Place
from app.control.handovers import Handover
from app.control.refusals import Refusal
from app.live.frames import Json
from app.web.api.fields import Body, Name, Text, Viewed
from app.web.auth import Acting
from app.web.present import Present, listing
from app.web.services import System

router = APIRouter(tags=["control"])


class Reasoned(Body):
    reason: Text = ""
    district: Text = ""


class PlaceBody(Body):
    station: Name
    district: Text = ""


class Offer(Body):
    to: Name
    places: list[PlaceBody] | None = None
    """Left out: all that the user holds, as at the end of a shift."""
    note: Text = ""


@router.post("/stations/{station}/control")
async def take_control(model: Viewed, act: Acting, present: Present, district: str = "") -> Json:
    await act.do(lambda now: act.desk.take_control(act.user, Place(model.id, district), now))
    return present.station(model.id)


@router.delete("/stations/{station}/control")
async def give_up_control(model: Viewed, act: Acting, present: Present, district: str = "") -> Json:
    await act.do(lambda now: act.desk.authority.release(act.user, Place(model.id, district), now))
    return present.station(model.id)


@router.post("/stations/{station}/control/take-over")
async def take_over(model: Viewed, body: Reasoned, act: Acting, present: Present) -> Json:
    """A supervisor takes control without the holder's consent, giving a reason."""
    place = Place(model.id, body.district)
    await act.do(lambda now: act.desk.authority.take_over(act.user, place, body.reason, now))
    return present.station(model.id)


@router.post("/stations/{station}/control/request", status_code=201)
async def ask_for_control(model: Viewed, body: Reasoned, act: Acting, present: Present) -> Json:
    """Opens a hand-over that waits for the holder's consent."""
    place = Place(model.id, body.district)
    return present.record(
        await act.do(lambda now: act.desk.handovers.ask(act.user, place, body.reason, now))
    )


@router.get("/stations/{station}/control/candidates")
async def candidates(model: Viewed, act: Acting, system: System) -> Json:
    """The other users that the station could be handed to."""
    act.desk.authority.capacity_of(act.user, model.id)
    items = []
    for user in system.situation.users.values():
        with suppress(Refusal):
            capacity = act.desk.authority.fit_to_hold(user, Place(model.id))
            items.append({"username": user.name, "capacity": capacity})
    return listing(item for item in items if item["username"] != act.user.name)


@router.post("/handovers", status_code=201)
async def offer_control(body: Offer, act: Acting, present: Present) -> Json:
    places = None
    if body.places is not None:
        places = list(dict.fromkeys(Place(p.station, p.district) for p in body.places))
    return present.record(
        await act.do(
            lambda now: act.desk.handovers.offer(act.user, body.to, places, body.note, now)
        )
    )


@router.post("/handovers/{handover_id}/accept")
async def accept_handover(handover_id: str, act: Acting, present: Present) -> Json:
    handover = await act.find(Handover, handover_id)
    await act.do(lambda now: act.desk.handovers.accept(act.user, handover, now))
    return present.record(handover)


@router.post("/handovers/{handover_id}/decline")
async def decline_handover(handover_id: str, act: Acting, present: Present) -> Json:
    """Either party ends it."""
    handover = await act.find(Handover, handover_id)
    await act.do(lambda now: act.desk.handovers.decline(act.user, handover, now))
    return present.record(handover)
