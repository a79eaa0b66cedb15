"""The maintainer's journals, and the state of the storage behind them."""

import asyncio
from datetime import datetime
from urllib.parse import urlencode

from fastapi import APIRouter, Request
from starlette.responses import Response

from app.live.archive.protocols import HOUR
from app.web.api.storage import MAX_HOURS, storage_status
from app.web.downloads import is_simulated
from app.web.journals.catalogue import JOURNALS
from app.web.journals.query import Asked, AskedFor, Worded
from app.web.journals.table import cell_text
from app.web.pages.navigation import MAINTAINER, Workstation
from app.web.pages.screen import OnScreen, Screen
from app.web.present import Present, Presenter

router = APIRouter()

_KEYS = ("journal", "from", "to", "station", "user", "status", "text", "limit")


@router.get("/maintainer/journals")
async def journals(
    request: Request, screen: OnScreen, asked: AskedFor, present: Present
) -> Response:
    return await journal_page(
        request, screen, asked, present, MAINTAINER, "maintainer/journals.html"
    )


async def journal_page(
    request: Request,
    screen: Screen,
    asked: Asked,
    present: Presenter,
    workstation: Workstation,
    template: str,
) -> Response:
    system, given, wanted = screen.system, request.query_params, asked.wanted
    query = {key: given[key] for key in _KEYS if given.get(key)}

    def link(**changes: object) -> str:
        return urlencode({key: value for key, value in (query | changes).items() if value})

    def player(station: str, at: float) -> str:
        return f"/maintainer/player?{urlencode({'station': station, 'at': present.time(at)})}"

    def field(at: float | None) -> str:
        return f"{asked.words.time(at):%Y-%m-%dT%H:%M:%S}" if at else ""

    # A thousand rows take too long to fill in on the event loop.
    return await asyncio.to_thread(
        screen.render,
        workstation,
        template,
        tables=[table for table in JOURNALS.values() if table.roles & screen.user.roles],
        asked=asked,
        sheet=await asked.page(system.store),
        query=query | {"from": field(wanted.start), "to": field(wanted.end)},
        read_at=cell_text(asked.words.time(system.clock().wall)),
        simulated=await is_simulated(system, wanted.stations, wanted.start, wanted.end),
        link=link,
        player=player,
        cell_text=cell_text,
    )


@router.get("/maintainer/storage")
async def storage(screen: OnScreen, present: Present, words: Worded) -> Response:
    now = screen.system.clock().wall
    return screen.render(
        MAINTAINER,
        "maintainer/storage.html",
        settings={"protocols": {"hours": MAX_HOURS, "now": f"{words.time(now):%Y-%m-%dT%H:%M:%S}"}},
        status=await storage_status(screen.system, present),
        read_at=cell_text(words.time(now)),
        last_hour=[f"{words.time(at):%Y-%m-%dT%H:00}" for at in (now, now + HOUR)],
        when=lambda time: cell_text(datetime.fromisoformat(time)),
        translate=words.translate,
    )
