"""The one draft that all administrators share: the files that differ from the published ones."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from app.control.refusals import Refusal
from app.railway.phrases import phrase
from app.storage.audit import Author
from app.storage.database import Database
from app.storage.schema import draft_files
from app.storage.versions import add_version, audit_version, latest_files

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

    def require_seen(self, tag: str) -> None:
        if tag != self.tag:
            text = phrase("The draft has changed since you looked at it. Nothing was done.")
            raise Refusal("edited_meanwhile", text)

    def require_publishable(self, tag: str) -> None:
        self.require_seen(tag)
        if not self.edits:
            raise Refusal("nothing_changed", phrase("There is no change to publish."))
        if conflicts := self.conflicts():
            text = phrase(
                "A version published meanwhile has also changed {files}. Choose which to keep.",
                files=", ".join(conflicts),
            )
            raise Refusal("conflicts", text)


def read_draft(connection: Connection) -> Draft:
    version, published = latest_files(connection)
    edits = sorted(Edit(*row) for row in connection.execute(select(draft_files)))
    return Draft(version, published, {e.path: e for e in edits if e.text != published.get(e.path)})


class Drafts:
    def __init__(self, db: Database) -> None:
        self._db = db

    def read(self) -> Draft:
        with self._db.engine.connect() as connection:
            return read_draft(connection)

    def write(self, texts: Mapping[str, str | None], seen: Tags, author: Author) -> None:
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
                    edit = Edit(path, text, base, author.name, author.at)
                    connection.execute(insert(draft_files).values(edit._asdict()))
            if texts:
                note = phrase("Changed in the draft: {files}.", files=", ".join(texts))
                author.did(connection, "draft", note)

    def publish(self, tag: str, author: Author, note: str) -> int:
        """Makes the draft the next version, which leaves it empty. The caller has checked it."""
        with self._db.exclusive() as connection:
            draft = read_draft(connection)
            draft.require_publishable(tag)
            number = add_version(connection, draft.files, author)
            audit_version(connection, author, number, note)
        return number

    def discard(self, tag: str, path: str | None, author: Author) -> None:
        """Goes back to the published text of one file, or of all."""
        with self._db.exclusive() as connection:
            draft = read_draft(connection)
            draft.require_seen(tag)
            if paths := [each for each in sorted(draft.edits) if path in (None, each)]:
                connection.execute(delete(draft_files).where(draft_files.c.path.in_(paths)))
                text = phrase("Discarded from the draft: {files}.", files=", ".join(paths))
                author.did(connection, "draft", text)

    def keep(self, tag: str, path: str, author: Author) -> None:
        """Settles a conflict in favour of the draft's text."""
        with self._db.exclusive() as connection:
            draft = read_draft(connection)
            draft.require_seen(tag)
            if path in draft.conflicts():
                rebased = update(draft_files).values(base=tag_of(draft.published.get(path)))
                connection.execute(rebased.where(draft_files.c.path == path))
                text = phrase(
                    "Kept the draft's {file} over that of version {number}.",
                    file=path,
                    number=draft.version,
                )
                author.did(connection, "draft", text)


def _overtaken(path: str, draft: Draft) -> Refusal:
    text = phrase("{file} has changed since you opened it. Nothing was saved.", file=path)
    if edit := draft.edits.get(path):
        text = phrase(
            "{user} has changed {file} since you opened it. Nothing was saved.",
            user=edit.author,
            file=path,
        )
    return Refusal("edited_meanwhile", text)
