"""Arrivals, departures and passes as a feed for other systems."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query

from app.control.refusals import Refusal
from app.live.frames import Json
from app.railway.phrases import phrase
from app.traffic.feed import Notice
from app.web.auth import SignedIn
from app.web.present import Present, listing
from app.web.services import System

router = APIRouter(tags=["trains"])

Cursor = Annotated[str, Query(pattern=r"^[0-9]{0,9}$", description="Empty for the oldest kept")]


@router.get("/train-events")
async def train_events(
    session: SignedIn,
    system: System,
    present: Present,
    cursor: Cursor = "",
    limit: Annotated[int, Query(ge=1, le=1000)] = 500,
) -> Json:
    """In the order of commits. `next` is null at the end; `cursor` is always where to go on."""
    user, place = session.user, int(cursor or 0)
    stations = None if user.stations is None else system.situation.visible_to(user)
    batch = await asyncio.to_thread(system.store.feed.after, place, limit, stations)
    if cursor and place < batch.earliest:
        text = phrase("Events after this cursor have been deleted. Start again with no cursor.")
        raise Refusal("cursor_expired", text)
    if place > batch.latest:
        text = phrase("This feed has not come as far as that cursor. Start again with no cursor.")
        raise Refusal("cursor_ahead", text)

    def item(seq: int, notice: Notice) -> Json:
        model = system.model.stations.get(notice.station)
        return notice.model_dump(mode="json", exclude={"first_named", "ever_named"}) | {
            "cursor": str(seq),
            "esr": (model and model.station.esr) or None,
            "at": present.time(notice.at),
            "tracked_at": present.time(notice.tracked_at),
        }

    items = (item(*pair) for pair in batch.notices)
    return listing(items, batch.cursor if batch.more else None) | {"cursor": str(batch.cursor)}
