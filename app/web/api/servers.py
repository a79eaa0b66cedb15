"""The servers of a pair: how they stand, and the two things that a person may decide."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from app.control.access import Role
from app.control.flights import SEND_WITHIN
from app.control.refusals import Refusal
from app.control.situation import require_role
from app.live.actions import TOO_LATE
from app.live.duty import Part
from app.live.frames import Json
from app.live.system import LiveSystem
from app.railway.phrases import phrase
from app.web.api.fields import Body, Name
from app.web.auth import Session, SignedIn, require_timely
from app.web.forwarding.passing import PASSED_HEADER, Errand, headers_of, keepers_of, target_of
from app.web.services import System

router = APIRouter(tags=["servers"])


class Switch(Body):
    to: Name | None = None
    """The node that is to be active, so that a repeated request cannot switch back."""


class Sole(Body):
    other_is_off: Literal[True]


@router.get("/servers")
async def list_servers(system: System) -> Json:
    """This server comes first. A peer's `part` is null while it does not answer."""
    duty = system.duty
    own = {"node": system.node.name, "url": duty.url, "part": duty.part}
    items = [own | {"zone": duty.zone, "database": system.health().get("database", True)}]
    for peer in duty.peers():
        items.append({"database": None, **peer._asdict(), "zone": duty.zone})
    return {"items": items, "next": None}


@router.post("/servers/switch", status_code=204)
async def switch(
    request: Request, session: SignedIn, system: System, body: Switch | None = None
) -> Response:
    """The active server gives the lease to its standby. Either of them may be asked."""
    _admit(request, session, system, Role.MAINTAINER)
    duty = system.duty
    if duty.part is Part.STANDBY and PASSED_HEADER not in request.headers:
        keeper, headers = duty.keeper(duty.zone), headers_of(request, session.arrived)
        errand = Errand(keeper, target_of(request), headers, "POST", await request.body())
        return await keepers_of(request.app).act(errand)
    if body and body.to and duty.leads and all(peer.node != body.to for peer in duty.peers()):
        text = phrase("{node} is not the standby, so nothing was switched.", node=body.to)
        raise Refusal("not_standby", text)
    await duty.hand_over(session.user)
    return Response(status_code=204)


@router.post("/servers/sole", status_code=204)
async def declare_sole(body: Sole, request: Request, session: SignedIn, system: System) -> None:
    """The server that is asked commands without the database, on the word that the other is off."""
    _admit(request, session, system, Role.MAINTAINER, Role.SUPERVISOR, Role.ADMIN)
    await system.duty.declare_sole(session.user)


def _admit(request: Request, session: Session, system: LiveSystem, *roles: Role) -> None:
    """These requests need no lease, but like any other they must not be late."""
    require_role(session.user, "", *roles)
    require_timely(request, session)
    now = system.clock()
    if now.steady - session.arrived.steady > SEND_WITHIN or system.duty.has_just_woken(now):
        raise Refusal(*TOO_LATE)
