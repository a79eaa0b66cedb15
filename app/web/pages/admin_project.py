"""The administrator's home, with the project's settings, and a station's tables."""

import asyncio

from fastapi import APIRouter
from starlette.responses import Response

from app.exchange.editing.sketch import stations_of
from app.exchange.folder import STATION_FILES
from app.web.editing import Editing
from app.web.pages.navigation import ADMIN
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/admin")
async def settings(screen: OnScreen, view: str = "") -> Response:
    return screen.render(ADMIN, "admin/project.html", as_text=view == "text")


@router.get("/admin/tables")
async def tables(
    screen: OnScreen, editor: Editing, station: str = "", file: str = "", view: str = ""
) -> Response:
    names = await asyncio.to_thread(stations_of, (await editor.read()).files)
    station = station or next(iter(names), "")
    file = file if file in STATION_FILES else STATION_FILES[0]
    return screen.render(
        ADMIN,
        "admin/tables.html",
        settings={"station": station, "file": file},
        names=names,
        chosen=station,
        file=file,
        as_text=view == "text",
    )
