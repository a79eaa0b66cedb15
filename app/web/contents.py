"""What the editors of project.toml and of a station's files send and are told alike."""

from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import Query

from app.exchange.editing.contents import content_of, locator
from app.exchange.problems import Problem
from app.live.frames import Json
from app.storage.drafts import Draft
from app.web.api.fields import Saving
from app.web.problems import problem_json

_MOST_PROBLEMS = 4000

LineNumber = Annotated[int, Query(ge=0)]


class Edited(Saving):
    content: dict[str, Any] | str
    """As it was read, with the changes; or the file's whole text."""


def opened(draft: Draft, file: str, line: int, *, as_text: bool) -> Json:
    """`place` is where that line of the file lies in the content."""
    text = draft.files.get(file, "")
    return {
        "content": text if as_text else content_of(file, text),
        "exists": file in draft.files,
        "place": locator(file, text)(line, "") if line else (),
        "seen": draft.tags([file]),
    }


def placed(problems: Iterable[Problem], file: str, text: str, language: str) -> list[Json]:
    """Errors first. Those of `file` have their place in its content."""
    locate = locator(file, text)
    return [
        problem_json(each, language)
        | {"place": locate(each.line, each.message) if each.file == file else None}
        for each in sorted(problems, key=lambda each: not each.error)[:_MOST_PROBLEMS]
    ]
