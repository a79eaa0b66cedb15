"""The dependency before every signed-in route, by which the keeper answers in its place."""

from fastapi import FastAPI, Request
from starlette.responses import Response

from app.control.flights import SEND_WITHIN
from app.control.refusals import Refusal
from app.live.actions import TOO_LATE
from app.live.duty import Part
from app.live.system import LiveSystem
from app.web.auth import SAFE_METHODS, Session, SignedIn
from app.web.forwarding.gathering import gather
from app.web.forwarding.passing import (
    PASSED_HEADER,
    Errand,
    headers_of,
    keepers_of,
    no_keeper,
    require_prompt,
    target_of,
)
from app.web.forwarding.rules import PUBLISHING, Way, way_of
from app.web.forwarding.zoning import zone_for
from app.web.services import System

PUBLISH_WITHIN = 120.0


class _Answered(Exception):
    def __init__(self, response: Response) -> None:
        self.response = response


def install(app: FastAPI, system: LiveSystem) -> None:
    @app.exception_handler(_Answered)
    async def answered(_request: Request, answer: _Answered) -> Response:
        return answer.response

    if system.duty.part is not Part.SINGLE:
        keepers_of(app)  # Now, so that no command waits for the import.


async def signed_in_here(request: Request, session: SignedIn, system: System) -> None:
    """Returns only if the user is signed in, and this server can give a true answer itself."""
    passed = PASSED_HEADER in request.headers
    if passed and request.method not in SAFE_METHODS:
        require_prompt(request, system.clock())
    if system.duty.leads:
        return
    way = way_of(request.method, request.scope["path"])
    if way is Way.LOCAL:
        return
    if passed:
        raise no_keeper(request.method)
    answer = gather if way is Way.GATHERED else _pass_on
    raise _Answered(await answer(request, session, system))


async def _pass_on(request: Request, session: Session, system: LiveSystem) -> Response:
    duty, keepers, arrived = system.duty, keepers_of(request.app), session.arrived
    body = await request.body()
    zone = await zone_for(request, session, system) if duty.part is Part.VIEW else duty.zone
    headers = headers_of(request, arrived)
    errand = Errand(duty.keeper(zone), target_of(request), headers, request.method, body)
    if request.method in SAFE_METHODS:
        return await keepers.stream(errand)
    now = system.clock()
    if duty.has_just_woken(now) or now.steady - arrived.steady > SEND_WITHIN:
        raise Refusal(*TOO_LATE)
    slow = request.scope["path"] in PUBLISHING
    return await keepers.act(errand, PUBLISH_WITHIN if slow else None)
