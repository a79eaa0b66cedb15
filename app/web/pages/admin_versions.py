"""The last steps of a change: its checks, its difference, its trial and its publication."""

import asyncio
from collections import defaultdict
from datetime import datetime
from typing import Annotated, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request
from starlette.responses import Response

from app.exchange.folder import TIMETABLE_FILE, station_of
from app.exchange.project import Problem, check_project
from app.live.frames import Json
from app.railway.measurements import MEASURE
from app.railway.model import ProjectModel, StationModel
from app.railway.plan import NodeKind
from app.web.api.draft_versions import Number
from app.web.drawing import bearable_overview, station_board, station_plan
from app.web.editing import Editing
from app.web.pages.navigation import ADMIN
from app.web.pages.screen import OnScreen
from app.web.review import DRAFT, Side, files_of, review
from app.web.services import services_of

router = APIRouter()

MOST_ROWS = 300
"""Of one station's problems or changes."""
_VERSIONS_LISTED = 50


class Group(NamedTuple):
    station: str | None
    problems: list[Problem]
    errors: int


def place_of(problem: Problem) -> str:
    """The address of the editor that shows it."""
    station, name = station_of(problem.file), problem.file.rpartition("/")[2]
    if problem.file == TIMETABLE_FILE:
        return "/admin/import"  # It has no text editor: a mended one is imported in its place.
    if station is None:
        return f"/admin?line={problem.line}"
    if name == "plan.toml":
        return f"/admin/plan?{urlencode({'station': station, 'line': problem.line})}"
    return f"/admin/tables?{urlencode({'station': station, 'file': name, 'line': problem.line})}"


@router.get("/admin/checks")
async def checks(editor: Editing, screen: OnScreen) -> Response:
    draft = await editor.read()
    model, problems = await asyncio.to_thread(check_project, draft.files)
    known = (model or screen.system.model).project.stations
    errors = sum(problem.error for problem in problems)
    return screen.render(
        ADMIN,
        "admin/checks.html",
        blank=not draft.files,
        groups=_grouped(problems),
        names={station.id: station.name for station in known},
        errors=errors,
        warnings=len(problems) - errors,
        place_of=place_of,
        most=MOST_ROWS,
    )


@router.get("/admin/versions")
async def versions(
    editor: Editing,
    screen: OnScreen,
    start: Annotated[Side | None, Query(alias="from")] = None,
    end: Annotated[Side, Query(alias="to")] = DRAFT,
    before: Number | None = None,
) -> Response:
    """From the published version to the draft is a publication; to an older one, a rollback."""
    draft, stored = await editor.read(), screen.system.store.versions
    latest = str(draft.version)
    start = start or latest

    def gather() -> Json:
        old, new = files_of(start, draft, stored), files_of(end, draft, stored)
        deciding = start == latest and bool(old != new and new)
        problems = check_project(new).problems if deciding else []
        return {
            "review": review(old, new),
            "deciding": deciding,
            "errors": [problem for problem in problems if problem.error],
            "headings": stored.headings(_VERSIONS_LISTED, before),
        }

    return screen.render(
        ADMIN,
        "admin/versions.html",
        settings={"tag": draft.tag, "latest": draft.version, "target": end},
        draft=draft,
        start=start,
        end=end,
        editing=(start, end) == (latest, DRAFT),
        conflicts=draft.conflicts(),
        time=lambda at: f"{datetime.fromtimestamp(at, screen.system.zone):%d.%m.%Y %H:%M}",
        most=MOST_ROWS,
        **await asyncio.to_thread(gather),
    )


@router.get("/admin/trial")
async def trial(request: Request, editor: Editing, screen: OnScreen, station: str = "") -> Response:
    running = services_of(request).trials.current
    if running is None:
        return screen.render(ADMIN, "admin/trial.html", trial=None, settings={"station": station})
    # Built anew, since the trial's own model belongs to its thread.
    model = await asyncio.to_thread(ProjectModel, running.project)
    own = model.stations.get(station)
    if len(model.stations) == 1:
        (own,) = model.stations.values()
    drawn = await asyncio.to_thread(_drawn, model, own, screen.language)
    return screen.render(
        ADMIN,
        "admin/trial.html",
        settings={"trial": running.id, "station": own and own.id},
        trial=running,
        outdated=running.tag != (await editor.read()).tag,
        chosen=own and own.id,
        **drawn,
    )


def _drawn(model: ProjectModel, own: StationModel | None, language: str) -> Json:
    if own is None:
        return {"plan": bearable_overview(model, language, model.stations), "board": ""}
    commands = own.commands.values()
    return {
        "plan": station_plan(own, language),
        "board": station_board(own, language),
        "routes": own.routes.values(),
        "commands": [c for c in commands if not c.is_preliminary and c.meaning is not MEASURE],
        "boundaries": [n for n in own.station.plan.nodes if n.kind is NodeKind.BOUNDARY],
    }


def _grouped(problems: list[Problem]) -> list[Group]:
    """Errors come first, among the groups and within each."""
    found: dict[str | None, list[Problem]] = defaultdict(list)
    for problem in sorted(problems, key=lambda problem: not problem.error):
        found[station_of(problem.file)].append(problem)
    return [Group(key, own, sum(p.error for p in own)) for key, own in found.items()]
