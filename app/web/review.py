"""Two sets of a project's files, compared for the person who decides on them. All of it blocks."""

from typing import Annotated, NamedTuple

from pydantic import StringConstraints

from app.control.refusals import NotFound
from app.exchange.editing import Files
from app.exchange.editing.difference import Part, difference
from app.exchange.editing.text_difference import FileDifference, text_difference
from app.exchange.project import ProjectError, load_project
from app.live.adoption import changed_stations
from app.railway.model import ProjectModel
from app.railway.phrases import phrase
from app.railway.project import Project
from app.storage.drafts import Draft
from app.storage.versions import UnknownVersion, Versions

DRAFT = "draft"
Side = Annotated[str, StringConstraints(pattern=r"^(draft|[0-9]{1,9})$")]
"""The draft, or a version's number. Version 0 is the empty project."""


class Review(NamedTuple):
    parts: list[Part] | None
    """None where either side cannot be read as a project."""
    files: list[FileDifference]
    interrupted: list[str]
    """The names of the first side's stations that a switch to the second would interrupt."""


def files_of(side: str, draft: Draft, versions: Versions) -> Files:
    if side == DRAFT:
        return draft.files
    try:
        return versions.get(int(side)).files if int(side) else {}
    except UnknownVersion:
        text = phrase("There is no version {number}.", number=side)
        raise NotFound("unknown_version", text) from None


def review(before: Files, after: Files) -> Review:
    if not (files := text_difference(before, after)):
        return Review([], [], [])
    try:
        old, new = _model(before), _model(after)
    except ProjectError:
        return Review(None, files, [])
    changed = changed_stations(old, new)
    names = [station.name for station in old.project.stations if station.id in changed]
    return Review(difference(old, new), files, names)


def _model(files: Files) -> ProjectModel:
    return load_project(files) if files else ProjectModel(Project("", "", {}, ()))
