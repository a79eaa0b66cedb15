"""From the draft to a published version, and back to an earlier one."""

import asyncio
from collections.abc import Callable, Mapping

from fastapi import APIRouter

from app.exchange.project import ProjectError, check_project
from app.live.frames import Json
from app.live.system import LiveSystem
from app.railway.model import ProjectModel
from app.storage.audit import Author
from app.web.api.fields import Body, Name, Text
from app.web.editing import Editing, Editor
from app.web.services import System

router = APIRouter(tags=["draft"])


class Reviewed(Body):
    tag: Name
    """Of the draft as it was looked at."""


class Publication(Reviewed):
    note: Text = ""


@router.post("/draft/publish")
async def publish_draft(body: Publication, editor: Editing, system: System) -> Json:
    """`problems` names the links that could not start; the server goes on trying them."""
    draft = await editor.read()
    draft.require_publishable(body.tag)
    drafts, author = system.store.drafts, _author(editor, system)
    return await _publish(system, draft.files, lambda: drafts.publish(body.tag, author, body.note))


async def runnable(files: Mapping[str, str]) -> ProjectModel:
    """Raises with every problem, the errors first."""
    model, problems = await asyncio.to_thread(check_project, files)
    if model is None:
        raise ProjectError(sorted(problems, key=lambda problem: not problem.error))
    return model


async def _publish(system: LiveSystem, files: Mapping[str, str], store: Callable[[], int]) -> Json:
    number = 0

    def store_it() -> int:
        nonlocal number
        return (number := store())

    problems = await system.publish(await runnable(files), store_it)
    return {"version": number, "problems": problems}


def _author(editor: Editor, system: LiveSystem) -> Author:
    return Author(editor.author, system.clock().wall)
