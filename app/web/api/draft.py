"""The draft as files of text. Whatever saves names the tags that it has seen, in `seen`."""

from fastapi import APIRouter

from app.control.refusals import NotFound
from app.exchange.editing.text_difference import kind_of_change
from app.live.frames import Json
from app.railway.phrases import phrase
from app.web.api.fields import Saving
from app.web.editing import Editing
from app.web.present import Present

router = APIRouter(tags=["draft"])


class FileText(Saving):
    text: str | None
    """Null removes the file."""


@router.get("/draft")
async def show_draft(editor: Editing, present: Present) -> Json:
    draft = await editor.read()
    conflicts = draft.conflicts()
    return {
        "version": draft.version or None,
        "tag": draft.tag,
        "seen": draft.tags(draft.files),
        "changes": [
            {
                "path": path,
                "change": kind_of_change(draft.published.get(path), edit.text),
                "author": edit.author,
                "at": present.time(edit.at),
                "conflict": path in conflicts,
            }
            for path, edit in sorted(draft.edits.items())
        ],
    }


@router.get("/draft/files/{file:path}")
async def read_file(file: str, editor: Editing) -> Json:
    draft = await editor.read()
    if file not in draft.files:
        raise NotFound("unknown_file", phrase("The draft has no file {file}.", file=file))
    return {"text": draft.files[file], "seen": draft.tags([file])}


@router.put("/draft/files/{file:path}")
async def write_file(file: str, body: FileText, editor: Editing) -> Json:
    """The text need not pass the checks: only publishing asks for that."""
    own = {} if body.text is None else {file: body.text}
    return await editor.change(
        body.seen, lambda files: {p: text for p, text in files.items() if p != file} | own
    )
