"""The one draft that all administrators share: the files that differ from the published ones."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select

from app.control.refusals import Refusal
from app.railway.phrases import phrase
from app.storage.audit import audit
from app.storage.database import Database
from app.storage.schema import draft_files
from app.storage.versions import latest_files

Tags = Mapping[str, str]
"""Paths to the tags that an editor last saw. A path left out was seen as absent."""


def tag_of(text: str | None) -> str:
    return "" if text is None else hashlib.sha256(text.encode()).hexdigest()[:16]


class Edit(NamedTuple):
    path: str
    text: str | None
    """None for a file that the draft removes."""
    base: str
    """The tag of the published file that the edit began from."""
    author: str
    at: float


@dataclass(frozen=True)
class Draft:
    version: int
    """The latest published one; 0 if there is none."""
    published: Mapping[str, str]
    edits: Mapping[str, Edit]

    @cached_property
    def files(self) -> dict[str, str]:
        texts = {**self.published, **{path: edit.text for path, edit in self.edits.items()}}
        return {path: text for path, text in texts.items() if text is not None}

    @cached_property
    def tag(self) -> str:
        """Of the whole: it changes with any file, and with the version beneath."""
        return tag_of(repr((self.version, self.tags(sorted(self.edits)))))

    def tags(self, paths: Iterable[str]) -> dict[str, str]:
        return {path: tag_of(self.files.get(path)) for path in paths}

    def conflicts(self) -> list[str]:
        """Edited files of which another text has been published since the edit began."""
        return [p for p, edit in self.edits.items() if edit.base != tag_of(self.published.get(p))]


def read_draft(connection: Connection) -> Draft:
    version, published = latest_files(connection)
    edits = (Edit(*row) for row in connection.execute(select(draft_files)))
    return Draft(version, published, {e.path: e for e in edits if e.text != published.get(e.path)})


class Drafts:
    def __init__(self, db: Database) -> None:
        self._db = db

    def read(self) -> Draft:
        with self._db.engine.connect() as connection:
            return read_draft(connection)

    def write(self, texts: Mapping[str, str | None], seen: Tags, author: str, at: float) -> None:
        """All or nothing. Refused if any of these files is no longer as the editor saw it."""
        with self._db.exclusive() as connection:
            draft = read_draft(connection)
            for path, text in texts.items():
                if tag_of(draft.files.get(path)) != seen.get(path, ""):
                    raise _overtaken(path, draft)
                connection.execute(delete(draft_files).where(draft_files.c.path == path))
                if text != draft.published.get(path):
                    earlier = draft.edits.get(path)
                    base = earlier.base if earlier else tag_of(draft.published.get(path))
                    edit = Edit(path, text, base, author, at)
                    connection.execute(insert(draft_files).values(edit._asdict()))
            if texts:
                note = phrase("Changed in the draft: {files}.", files=", ".join(texts))
                audit(connection, author, at, "draft", note)


def _overtaken(path: str, draft: Draft) -> Refusal:
    text = phrase("{file} has changed since you opened it. Nothing was saved.", file=path)
    if edit := draft.edits.get(path):
        text = phrase(
            "{user} has changed {file} since you opened it. Nothing was saved.",
            user=edit.author,
            file=path,
        )
    return Refusal("edited_meanwhile", text)
