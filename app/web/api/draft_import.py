"""A railway's own files into the draft, previewed first; and the draft's tables out again."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request
from pydantic import TypeAdapter, ValidationError
from starlette.responses import Response

from app.control.refusals import Invalid
from app.exchange.folder import PROJECT_FILE, STATION_FILES, station_file
from app.exchange.table_import.exporting import Form, Kind, export_table
from app.exchange.table_import.reading import Source
from app.live.frames import Json
from app.railway.phrases import phrase
from app.web.downloads import SheetFormat, sheet
from app.web.editing import Editing
from app.web.present import Present
from app.web.uploads import Upload, imported, preview

router = APIRouter(tags=["draft"])

MAX_FILES = 8
_TAGS = TypeAdapter(dict[str, str])


async def _upload(
    request: Request,
    _editor: Editing,
    station: str,
    file: Annotated[list[str], Query(max_length=MAX_FILES)],
    size: Annotated[list[int] | None, Query()] = None,
    encoding: Annotated[list[str] | None, Query()] = None,
    name: Annotated[str, Query(max_length=100)] = "",
) -> Upload:
    """The body is the files end to end. Asking for the editor keeps others' bodies unread."""
    body = await request.body()
    sizes, encodings = size or [len(body)], encoding or [""] * len(file)
    if not len(file) == len(sizes) == len(encodings) or sum(sizes) != len(body) or min(sizes) < 0:
        raise Invalid("malformed", phrase("The sizes do not match the files sent."))
    sources, start = [], 0
    for filename, length, chosen in zip(file, sizes, encodings, strict=True):
        sources.append(Source(filename, body[start : start + length], encoding=chosen))
        start += length
    return Upload(station, name.strip(), sources)


Uploaded = Annotated[Upload, Depends(_upload)]


@router.post("/draft/import/preview")
async def preview_import(upload: Uploaded, editor: Editing, present: Present) -> Json:
    """Saves nothing. What is wrong with the files is in `errors`."""
    draft = await editor.read()
    own = (station_file(upload.station, name) for name in STATION_FILES)
    shown = await asyncio.to_thread(preview, draft.files, upload, present.language)
    return shown | {"seen": draft.tags([PROJECT_FILE, *own])}


@router.post("/draft/import")
async def save_import(upload: Uploaded, editor: Editing, seen: str = "{}") -> Json:
    """`seen` is the preview's, as JSON."""
    return await editor.change(previewed_tags(seen), lambda files: imported(files, upload).files)


def previewed_tags(seen: str) -> dict[str, str]:
    try:
        return _TAGS.validate_json(seen)
    except ValidationError:
        raise Invalid("malformed", phrase("Give `seen` as the preview gave it.")) from None


@router.get("/draft/export/tables")
async def export_tables(
    editor: Editing,
    station: str,
    table: Kind,
    form: Form = "list",
    sheet_format: Annotated[SheetFormat, Query(alias="format")] = "csv",
) -> Response:
    draft = await editor.read()
    first, *rest = await asyncio.to_thread(export_table, draft.files, station, table, form)
    return sheet(f"{station}-{table}-{form}", sheet_format, first, rest)
