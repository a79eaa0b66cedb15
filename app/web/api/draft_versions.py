"""From the draft to a published version, and back to an earlier one."""

import asyncio
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.responses import Response

from app.control.refusals import Refusal
from app.exchange.project import ProjectError, check_project
from app.exchange.project_zip import read_zip, write_zip
from app.live.frames import Json
from app.live.system import LiveSystem
from app.railway.model import ProjectModel
from app.railway.phrases import phrase
from app.web.api.fields import Body, Name, Text
from app.web.downloads import download
from app.web.editing import Editing
from app.web.present import Present, listing
from app.web.problems import problem_json
from app.web.review import DRAFT, Side, files_of, review
from app.web.services import System

router = APIRouter(tags=["draft"])

Number = Annotated[int, Field(ge=1, lt=2**31)]
_PAGE = 100


class Reviewed(Body):
    tag: Name
    """Of the draft as it was looked at."""


class Publication(Reviewed):
    note: Text = ""


class Discarding(Reviewed):
    file: Name | None = None
    """Without one, the whole draft."""


class Settling(Reviewed):
    file: Name
    keep: Literal["mine", "theirs"]


class Rollback(Body):
    version: Number
    latest: Number
    """The published version against which it was looked at."""
    note: Text = ""


@router.get("/draft/problems")
async def list_problems(editor: Editing, present: Present) -> Json:
    draft = await editor.read()
    checked = await asyncio.to_thread(check_project, draft.files)
    problems = (problem_json(problem, present.language) for problem in checked.problems)
    return listing(problems) | {"tag": draft.tag}


@router.post("/draft/discard", status_code=204)
async def discard(body: Discarding, editor: Editing, system: System) -> None:
    await asyncio.to_thread(system.store.drafts.discard, body.tag, body.file, editor.author)


@router.post("/draft/conflicts", status_code=204)
async def settle_conflict(body: Settling, editor: Editing, system: System) -> None:
    drafts = system.store.drafts
    settle = drafts.keep if body.keep == "mine" else drafts.discard
    await asyncio.to_thread(settle, body.tag, body.file, editor.author)


@router.post("/draft/import/folder")
async def upload_folder(request: Request, editor: Editing, tag: str = "") -> Json:
    """The body is a ZIP of a project folder, which takes the place of the whole draft."""
    data, draft = await request.body(), await editor.read()
    draft.require_seen(tag)
    files = await asyncio.to_thread(read_zip, data)
    return await editor.change(draft.tags(draft.files), lambda _: files)


@router.post("/draft/publish")
async def publish_draft(body: Publication, editor: Editing, system: System) -> Json:
    """`problems` names the links that could not start; the server goes on trying them."""
    draft = await editor.read()
    draft.require_publishable(body.tag)
    drafts, author = system.store.drafts, editor.author
    return await _publish(system, draft.files, lambda: drafts.publish(body.tag, author, body.note))


@router.get("/versions")
async def list_versions(
    _editor: Editing, system: System, present: Present, cursor: Number | None = None
) -> Json:
    found = await asyncio.to_thread(system.store.versions.headings, _PAGE, cursor)
    items = (heading._asdict() | {"at": present.time(heading.at)} for heading in found)
    return listing(items, found[-1].number if found and found[-1].number > 1 else None)


@router.get("/versions/difference")
async def show_difference(
    editor: Editing,
    system: System,
    start: Annotated[Side | None, Query(alias="from")] = None,
    end: Annotated[Side, Query(alias="to")] = DRAFT,
) -> Json:
    """Each side is a number or `draft`; by default, from the published version to the draft."""
    draft = await editor.read()
    sides = (files_of(s, draft, system.store.versions) for s in (start or str(draft.version), end))
    parts, files, interrupted = await asyncio.to_thread(lambda: review(*sides))
    return {
        "tag": draft.tag,
        "parts": parts
        and [part._asdict() | {"changes": [c._asdict() for c in part.changes]} for part in parts],
        "files": [file._asdict() for file in files],
        "interrupted": interrupted,
    }


@router.get("/versions/folder")
async def download_folder(editor: Editing, system: System, version: Side = DRAFT) -> Response:
    files = await asyncio.to_thread(files_of, version, await editor.read(), system.store.versions)
    now = datetime.fromtimestamp(system.clock().wall, system.zone)
    return download(f"project-{version}.zip", "application/zip", write_zip(files, now))


@router.post("/versions/rollback")
async def roll_back(body: Rollback, editor: Editing, system: System) -> Json:
    """Publishes an earlier version's files as the next version. The draft keeps its edits."""
    versions, draft, author = system.store.versions, await editor.read(), editor.author
    files = await asyncio.to_thread(files_of, str(body.version), draft, versions)
    if files == draft.published:
        raise Refusal("nothing_changed", phrase("There is no change to publish."))
    return await _publish(
        system, files, lambda: versions.succeed(body.latest, files, author, body.note, body.version)
    )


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
