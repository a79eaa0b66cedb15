"""A dispatcher's notes on the train graph: corrected times, and the reasons for delays."""

import asyncio
import secrets
from typing import Annotated, Literal

from fastapi import APIRouter, Path
from pydantic import StringConstraints

from app.control.access import Role, User
from app.control.records import Stage
from app.control.refusals import Invalid
from app.control.situation import require_role
from app.live.frames import Json
from app.live.system import LiveSystem
from app.railway.phrases import phrase
from app.traffic.notes import CAUSES, GraphNote
from app.web.api.fields import Body, Name, Time
from app.web.auth import Acting
from app.web.present import Present, Presenter
from app.web.services import System

router = APIRouter(tags=["graph"])

Words = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=500, pattern=r"^[^\x00-\x1f]*$")
]
EventId = Annotated[int, Path(ge=0, lt=2**31)]


class Correction(Body):
    at: Time
    reason: Words
    request_id: Name


class DelayReason(Body):
    cause: Name | None
    """Null withdraws the reason."""
    text: Words = ""
    request_id: Name


@router.post("/graph/events/{event_id}/correction")
async def correct_time(
    event_id: EventId, body: Correction, act: Acting, system: System, present: Present
) -> Json:
    """The recorded time is kept beside the corrected one."""
    if not body.reason:
        raise Invalid("reason_required", phrase("Give a reason."))
    fields = {"to": body.at.timestamp(), "text": body.reason, "request_id": body.request_id}
    return await _write(system, act.user, present, event_id, "corrected", fields)


@router.post("/graph/events/{event_id}/delay")
async def explain_delay(
    event_id: EventId, body: DelayReason, act: Acting, system: System, present: Present
) -> Json:
    if body.cause is not None and body.cause not in CAUSES:
        text = phrase("The cause must be one of: {causes}.", causes=", ".join(CAUSES))
        raise Invalid("unknown_cause", text)
    if body.cause == "other" and not body.text:
        raise Invalid("reason_required", phrase("Give a reason."))
    fields = {"delay_cause": body.cause or "", "text": body.text, "request_id": body.request_id}
    return await _write(system, act.user, present, event_id, "explained", fields)


async def _write(
    system: LiveSystem,
    user: User,
    present: Presenter,
    event: int,
    status: Literal["corrected", "explained"],
    fields: Json,
) -> Json:
    stages = [Stage(status=status, at=system.clock().wall, user=user.name)]
    own = {"id": secrets.token_hex(8), "user": user.name, "stages": stages}

    def make(note: GraphNote) -> GraphNote:
        require_role(user, note.station, Role.DISPATCHER, Role.SUPERVISOR)
        return note.model_copy(update=fields | own)

    note = await asyncio.to_thread(system.store.graph.write, event, make)
    system.broadcast.notice([note])
    times = {"was": present.time(note.was), "to": note.to and present.time(note.to)}
    return present.record(note) | times
