"""The draft's project.toml as values, for forms."""

import asyncio
from collections.abc import Mapping

from fastapi import APIRouter
from pydantic import Field

from app.exchange.editing.sketch import boundaries_of, sketch_section, with_settings
from app.exchange.folder import PROJECT_FILE, require_storable
from app.exchange.project import check_project
from app.exchange.settings import settings_schema
from app.live.frames import Json
from app.plugins import backend_names, find_backend
from app.web.contents import Edited, LineNumber, opened, placed
from app.web.drawing import bearable_overview
from app.web.editing import Editing
from app.web.present import Present

router = APIRouter(tags=["draft"])


class EditedSettings(Edited):
    removed: list[str] = Field(default_factory=list)
    """Stations whose files go too, unless the content lists them."""


@router.get("/draft/project")
async def read_settings(editor: Editing, line: LineNumber = 0, text: bool = False) -> Json:
    draft = await editor.read()

    def work() -> Json:
        return opened(draft, PROJECT_FILE, line, as_text=text) | {
            "seen": draft.tags(draft.files),
            "schema": settings_schema(),
            "backends": {
                name: find_backend(name).options_type.model_json_schema()
                for name in backend_names()
            },
        }

    return await asyncio.to_thread(work)


@router.put("/draft/project")
async def write_settings(body: EditedSettings, editor: Editing) -> Json:
    return await editor.change(
        body.seen, lambda files: with_settings(files, body.content, body.removed)
    )


@router.post("/draft/project/preview")
async def preview_settings(body: EditedSettings, editor: Editing, present: Present) -> Json:
    """The problems and the overview that saving would give. Nothing is changed."""
    draft = await editor.read()
    return await asyncio.to_thread(_preview, draft.files, body, present.language)


def _preview(before: Mapping[str, str], body: EditedSettings, language: str) -> Json:
    files = with_settings(before, body.content, body.removed)
    require_storable(files)
    model, problems = check_project(files)
    model = model or sketch_section(files, problems)
    own = [problem for problem in problems if problem.file == PROJECT_FILE]
    ends = (end for station in model.project.stations for end in boundaries_of(station))
    return {
        "problems": placed(own, PROJECT_FILE, files[PROJECT_FILE], language),
        "errors_elsewhere": sum(p.error and p.file != PROJECT_FILE for p in problems),
        "overview": bearable_overview(model, language, model.stations),
        "boundaries": [":".join(end) for end in ends],
        "objects": {key: list(station.objects) for key, station in model.stations.items()},
    }
