"""The administrator's import and export."""

import asyncio

from fastapi import APIRouter
from starlette.responses import Response

from app.exchange.editing.drafting import read_project_file
from app.exchange.folder import PROJECT_FILE
from app.exchange.problems import ProjectError
from app.exchange.spreadsheets.code_pages import ENCODINGS
from app.exchange.spreadsheets.grids import MAX_GRID_BYTES
from app.web.api.draft_import import MAX_FILES
from app.web.editing import Editing
from app.web.pages.navigation import ADMIN
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/admin/import")
async def import_page(
    screen: OnScreen, editor: Editing, station: str = "", what: str = ""
) -> Response:
    draft = await editor.read()
    drafted = await asyncio.to_thread(_stations, draft.files.get(PROJECT_FILE, ""))
    settings = {"encodings": ENCODINGS, "mostBytes": MAX_GRID_BYTES, "mostFiles": MAX_FILES}
    if what == "timetable":
        settings["stations"] = list(drafted.items())
        return screen.render(ADMIN, "admin/import_timetable.html", settings=settings)
    return screen.render(
        ADMIN, "admin/import.html", settings=settings, drafted=drafted, chosen=station
    )


def _stations(text: str) -> dict[str, str]:
    """None if project.toml is missing or broken: a preview then says what is wrong with it."""
    try:
        return {station.id: station.name for station in read_project_file(text)[0].stations}
    except ProjectError:
        return {}
