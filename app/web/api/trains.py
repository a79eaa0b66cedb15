"""The trains on the section, and their numbers."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Path

from app.control.access import User
from app.control.authority import CONTROLLERS
from app.control.refusals import Forbidden
from app.control.situation import require_role
from app.live.frames import Json
from app.live.system import LiveSystem
from app.live.train_frames import objects_at, plate_of
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.traffic.trains import Spot, Train
from app.web.api.fields import Body, Name, Viewed
from app.web.auth import Acting, SignedIn
from app.web.present import Present, Presenter, listing
from app.web.services import System

router = APIRouter(tags=["trains"])

TrainId = Annotated[str, Path(alias="train")]


class Number(Body):
    number: Name


class Placing(Number):
    object: Name
    """An occupied section, approach or line."""


def _seen_at(train: Train, user: User, system: LiveSystem) -> dict[str, list[str]]:
    places = objects_at(train.spots, system.model).items()
    return {station: on for station, on in places if system.situation.may_view(user, station)}


def _shown(train: Train, user: User, system: LiveSystem, present: Presenter) -> Json:
    station, sections = next(iter(_seen_at(train, user, system).items()))
    event = train.last_event
    seen = event is not None and system.situation.may_view(user, event.station)
    last = event._asdict() | {"at": present.time(event.at)} if event and seen else None
    return plate_of(train, system.model) | {
        "station": station,
        "sections": sections,
        "signal": train.signal if station == train.spots[0].station else None,
        "day": train.day,
        "last_event": last,
    }


async def _change(
    train_id: str, act: Acting, system: LiveSystem, change: Callable[[Train, Instant], None]
) -> None:
    require_role(act.user, "", *CONTROLLERS)
    await act.do(lambda now: change(system.core.tracker.get(train_id), now))
    await system.train_log.flush()


@router.get("/trains")
async def trains(session: SignedIn, system: System, present: Present) -> Json:
    """`sections` are those at `station`, head first; unless `sure`, where it was last seen."""
    system.catch_up()
    seen = (t for t in system.core.tracker.trains.values() if _seen_at(t, session.user, system))
    return listing(_shown(train, session.user, system, present) for train in seen)


@router.get("/trains/{train}")
async def train_card(
    train_id: TrainId, session: SignedIn, system: System, present: Present
) -> Json:
    system.catch_up()
    tracker = system.core.tracker
    train = tracker.get(train_id)
    if not _seen_at(train, session.user, system):
        raise Forbidden("not_your_station", phrase("This station is not one of yours."))
    calls = [
        stop._asdict()
        | {
            key: at and present.time(at)
            for key, at in zip(("arrival", "departure"), stop[1:3], strict=True)
        }
        for stop in tracker.numbering.schedule.next_stops(train)
        if system.situation.may_view(session.user, stop.station)
    ]
    return _shown(train, session.user, system, present) | {"calls": calls}


@router.post("/stations/{station}/trains")
async def put_number(model: Viewed, body: Placing, act: Acting, system: System) -> Json:
    """Numbers whatever occupies an object, though it has not been seen to move."""
    spot = Spot(model.id, body.object)
    train = await act.do(lambda now: system.core.tracker.put(act.user, spot, body.number, now))
    await system.train_log.flush()
    return {"id": train.id, "number": train.number}


@router.put("/trains/{train}/number", status_code=204)
async def enter_number(train_id: TrainId, body: Number, act: Acting, system: System) -> None:
    """Renames the whole thread. Sending the train's `offer` accepts it."""
    enter = system.core.tracker.numbering.enter
    await _change(train_id, act, system, lambda t, now: enter(act.user, t, body.number, now))


@router.delete("/trains/{train}/number", status_code=204)
async def remove_number(train_id: TrainId, act: Acting, system: System) -> None:
    """The train goes on under a temporary number."""
    remove = system.core.tracker.numbering.remove
    await _change(train_id, act, system, lambda train, now: remove(act.user, train, now))


@router.delete("/trains/{train}", status_code=204)
async def take_off(train_id: TrainId, act: Acting, system: System) -> None:
    """Ends the tracking of a train that is not there."""
    drop = system.core.tracker.take_off
    await _change(train_id, act, system, lambda train, now: drop(act.user, train, now))
