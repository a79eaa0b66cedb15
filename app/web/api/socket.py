"""The live picture, from server to client only."""

import asyncio
from contextlib import suppress

from fastapi import APIRouter, WebSocket, WebSocketDisconnect

from app.live.subscribers import Subscriber
from app.web.auth import find_session
from app.web.services import System

router = APIRouter()

POLICY_VIOLATION = 1008


@router.websocket("/live")
async def live(socket: WebSocket, system: System, stations: str | None = None) -> None:
    """With no `stations`, all that the user may see; with an empty list, heartbeats alone."""
    session = await find_session(socket)
    visible = system.situation.visible_to(session.user) if session else []
    wanted = visible if stations is None else [name for name in stations.split(",") if name]
    if session is None or not set(wanted).issubset(visible):
        await socket.close(POLICY_VIOLATION)
        return
    await socket.accept()
    with system.subscribe(session.user, session.token, dict.fromkeys(wanted)) as subscriber:
        tasks = [asyncio.create_task(job) for job in (_send(socket, subscriber), _wait(socket))]
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()


async def _send(socket: WebSocket, subscriber: Subscriber) -> None:
    with suppress(WebSocketDisconnect, RuntimeError):  # The client has gone meanwhile.
        while (frame := await subscriber.next_frame()) is not None:
            await socket.send_text(frame)
        await socket.close(POLICY_VIOLATION, "the session has ended or its rights have changed")


async def _wait(socket: WebSocket) -> None:
    """Whatever a client sends is ignored."""
    while (await socket.receive())["type"] != "websocket.disconnect":
        pass
