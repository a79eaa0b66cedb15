"""A railway's timetable into the draft, previewed first."""

import asyncio
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Query, Request

from app.control.refusals import Invalid
from app.exchange.editing import Files
from app.exchange.folder import PROJECT_FILE, TIMETABLE_FILE
from app.exchange.problems import ProjectError
from app.exchange.timetables.importing import TimetableError, TimetableFile, import_timetable
from app.live.frames import Json
from app.railway.phrases import phrase
from app.web.api.draft_import import previewed_tags
from app.web.editing import Editing
from app.web.i18n import say
from app.web.present import Present
from app.web.uploads import refused, said

router = APIRouter(tags=["draft"])

MAX_MAPPED = 500
_MOST_STOPS, _MOST_CHANGES = 20_000, 500


class _Upload(NamedTuple):
    file: TimetableFile
    mapped: dict[str, str]


async def _upload(
    request: Request,
    _editor: Editing,
    file: str,
    encoding: str = "",
    stop: Annotated[list[str] | None, Query(max_length=MAX_MAPPED)] = None,
    station: Annotated[list[str] | None, Query(max_length=MAX_MAPPED)] = None,
) -> _Upload:
    """Asking for the editor keeps others' bodies unread."""
    stops, stations = stop or [], station or []
    if len(stops) != len(stations):
        raise Invalid("malformed", phrase("Give one `station` for each `stop`."))
    mapped = dict(zip(stops, stations, strict=True))
    return _Upload(TimetableFile(file, await request.body(), encoding), mapped)


Uploaded = Annotated[_Upload, Depends(_upload)]


@router.post("/draft/import/timetable/preview")
async def preview_timetable(upload: Uploaded, editor: Editing, present: Present) -> Json:
    """Saves nothing. What is wrong with the file is in `errors`."""
    draft = await editor.read()
    shown = await asyncio.to_thread(_preview, draft.files, upload, present.language)
    return shown | {"seen": draft.tags([PROJECT_FILE, TIMETABLE_FILE])}


@router.post("/draft/import/timetable")
async def save_timetable(upload: Uploaded, editor: Editing, seen: str = "{}") -> Json:
    """`seen` is the preview's, as JSON."""
    tags = previewed_tags(seen)
    return await editor.change(tags, lambda files: import_timetable(files, *upload).files)


def _preview(files: Files, upload: _Upload, language: str) -> Json:
    def word(text: str) -> str:
        return text and say(phrase(text), language)

    try:
        made = import_timetable(files, *upload)
    except ProjectError as error:
        stops = error.stops if isinstance(error, TimetableError) else []
        shown = refused(error, language)
    else:
        stops, changes = made.stops, made.changes
        shown = {
            "errors": [],
            "changed": made.files != files,
            "form": word(made.form),
            "trains": len(made.timetable.services),
            "facts": {word(what): value for what, value in made.facts.items()},
            "warnings": said(made.warnings, language),
            "change_count": len(changes or ()),
            "changes": changes and [change._asdict() for change in changes[:_MOST_CHANGES]],
        }
    # Unknown stops may be why a file is refused; in one that is taken, they are off the section.
    failed = bool(shown["errors"])
    first = sorted(stops, key=lambda match: bool(match.how) == failed)[:_MOST_STOPS]
    return shown | {"stops": [m._replace(how=word(m.how))._asdict() for m in first]}
