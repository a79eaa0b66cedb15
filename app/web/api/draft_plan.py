"""The plan editor's side of the draft."""

import asyncio
from collections.abc import Mapping

from fastapi import APIRouter, Request

from app.control.refusals import NotFound
from app.exchange.editing import Files
from app.exchange.editing.drafting import with_station
from app.exchange.editing.plan_comments import entry_lines
from app.exchange.editing.plan_editing import (
    draft_project,
    plan_file,
    read_plan,
    review_plan,
    with_edited_plan,
)
from app.exchange.folder import PROJECT_FILE, station_file
from app.exchange.text import tidy
from app.live.frames import Json
from app.railway.phrases import phrase
from app.railway.plan import Plan
from app.railway.project import Project, Station
from app.railway.routes import Route
from app.web.api.fields import Body, Name, Saving, Text
from app.web.drawing import station_plan
from app.web.editing import Editing
from app.web.i18n import language_of, say
from app.web.problems import problem_json

router = APIRouter(tags=["draft"])

_MOST_ROUTES = 2000
_MOST_PROBLEMS = 200
_LARGEST_MATRIX = 60
"""Routes. The conflict table grows as their square, so a larger one comes a row at a time."""


class NewPlan(Saving):
    id: Name
    name: Name


class EditedPlan(Saving):
    plan: Plan
    generate: bool = False
    """Also add the standard impulses and commands that the tables lack."""


class TriedPlan(Body):
    plan: Plan
    route: Text = ""
    """The route whose conflicts are wanted however many routes there are."""
    drawing: bool = False


@router.get("/draft/plans")
async def list_plans(editor: Editing) -> Json:
    draft = await editor.read()
    project = await asyncio.to_thread(draft_project, draft.files)
    items = [{"id": each.id, "name": each.name} for each in (project.stations if project else ())]
    return {"items": items, "next": None, "seen": draft.tags([PROJECT_FILE])}


@router.post("/draft/plans")
async def start_plan(body: NewPlan, editor: Editing) -> Json:
    """Adds the station, and the project too if there is none."""
    return await editor.change(body.seen, lambda files: with_station(files, body.id, body.name))


@router.get("/draft/plans/{station}")
async def show_plan(station: str, editor: Editing, line: int = 0) -> Json:
    """`place` is the list and the index of the entry at `line` of plan.toml."""
    draft, name = await editor.read(), plan_file(station)

    def work() -> Json:
        project, _ = _find(draft.files, station)
        plan = read_plan(draft.files, station)
        starts = entry_lines(tidy(draft.files.get(name, ""))) if line else {}
        ends = (end for each in project.lines for end in (each.start, each.end))
        return {
            "plan": plan.model_dump(mode="json", by_alias=True, exclude_defaults=True),
            "place": next((starts[n] for n in reversed(starts) if n <= line), ()),
            "line_ends": [end.node for end in ends if end.station == station],
            "seen": draft.tags([name, *_tables(station)]),
        }

    return await asyncio.to_thread(work)


@router.put("/draft/plans/{station}")
async def save_plan(station: str, body: EditedPlan, editor: Editing, request: Request) -> Json:
    warnings: list[str] = []

    def edit(files: Files) -> Files:
        _find(files, station)
        drafted = with_edited_plan(files, station, body.plan, generate=body.generate)
        warnings.extend(say(text, language_of(request)) for text in drafted.warnings)
        return drafted.files

    return await editor.change(body.seen, edit) | {"warnings": warnings}


@router.post("/draft/plans/{station}/review")
async def try_plan(station: str, body: TriedPlan, editor: Editing, request: Request) -> Json:
    """Saves nothing. Routes are those that the plan has once its objects are all bound."""
    draft, language = await editor.read(), language_of(request)

    def work() -> Json:
        model, objects, problems = review_plan(draft.files, *_find(draft.files, station), body.plan)
        routes = list(model.routes.values())
        return {
            "problems": [
                problem_json(p, language) | {"place": at} for p, at in problems[:_MOST_PROBLEMS]
            ],
            "objects": list(objects),
            "generable": [key for key in model.objects if key not in objects],
            "routes": [_route(each, model.routes, body.route) for each in routes[:_MOST_ROUTES]],
            "route_count": len(routes),
            "drawing": station_plan(model, language) if body.drawing else None,
            "seen": draft.tags(_tables(station)),
        }

    return await asyncio.to_thread(work)


def _find(files: Files, station: str) -> tuple[Project, Station]:
    project = draft_project(files)
    found = (
        next((each for each in project.stations if each.id == station), None) if project else None
    )
    if project is None or found is None:
        text = phrase("The draft has no station {station}.", station=station)
        raise NotFound("unknown_station", text)
    return project, found


def _tables(station: str) -> list[str]:
    return [station_file(station, name) for name in ("ts.csv", "tu.csv")]


def _route(route: Route, routes: Mapping[str, Route], chosen: str) -> Json:
    hostile = None
    if len(routes) <= _LARGEST_MATRIX or route.id == chosen:
        hostile = [
            key for key, other in routes.items() if other is not route and route.hostile_to(other)
        ]
    return {
        "id": route.id,
        "kind": route.kind,
        "points": {point.partition(":")[2]: lie for point, lie in route.points.items()},
        "sections": [section.partition(":")[2] for section in route.sections],
        "tracks": [step.edge.index for step in route.steps],
        "hostile": hostile,
    }
