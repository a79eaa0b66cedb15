"""The live picture, from server to client only."""

import asyncio
from contextlib import suppress
from typing import Literal

from fastapi import APIRouter, WebSocket, WebSocketDisconnect

from app.control.access import User
from app.control.refusals import Refusal
from app.control.situation import Situation
from app.live.duty import Part
from app.live.subscribers import Subscriber
from app.web.auth import require_session
from app.web.direct import shortcut_of
from app.web.forwarding.passing import no_keeper
from app.web.forwarding.relay import Relay, logic_in
from app.web.problems import problem_for
from app.web.services import System

router = APIRouter()


@router.websocket("/live")
async def live(
    socket: WebSocket,
    system: System,
    stations: str | None = None,
    only: Literal["logic"] | None = None,
) -> None:
    """With no `stations`, all that the user may see; with an empty list, heartbeats alone."""
    try:
        session = await require_session(socket)
        wanted = _wanted(system.situation, session.user, stations)
        if only and not system.duty.leads:
            raise no_keeper()
    except Refusal as refusal:
        await socket.send_denial_response(problem_for(socket, refusal))
        return
    await socket.accept()
    with system.subscribe(session.user, session.token, dict.fromkeys(wanted)) as subscriber:
        jobs = [_send(socket, subscriber, pictures=not only), _wait(socket)]
        if system.duty.part is Part.STANDBY:
            jobs.append(Relay(socket, system).run())
        tasks = [asyncio.create_task(job) for job in jobs]
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()


def _wanted(situation: Situation, user: User, stations: str | None) -> list[str]:
    if stations is None:
        return situation.visible_to(user)
    wanted = [situation.station(name).id for name in stations.split(",") if name]
    for station in wanted:
        situation.require_view(user, station)
    return wanted


async def _send(socket: WebSocket, subscriber: Subscriber, *, pictures: bool) -> None:
    subscriber.shortcut = shortcut_of(socket.scope) if pictures else None
    with suppress(WebSocketDisconnect, RuntimeError):  # The client has gone meanwhile.
        while (frame := await subscriber.next_frame()) is not None:
            if wanted := frame if pictures else logic_in(frame):
                await socket.send_text(wanted)
        assert subscriber.ended
        await socket.close(*subscriber.ended.value)


async def _wait(socket: WebSocket) -> None:
    """Whatever a client sends is ignored."""
    while (await socket.receive())["type"] != "websocket.disconnect":
        pass
