"""An administrator's hold on the draft, for one request. The work is done beside the event loop."""

import asyncio
from collections.abc import Callable
from typing import Annotated

from fastapi import Depends

from app.control.access import Role
from app.control.situation import require_role
from app.exchange.editing import Files
from app.exchange.folder import require_storable
from app.live.frames import Json
from app.live.system import LiveSystem
from app.storage.audit import Author
from app.storage.drafts import Draft, Tags, tag_of
from app.web.auth import SignedIn
from app.web.services import System


def differences(before: Files, after: Files) -> dict[str, str | None]:
    """The new text of each file that differs; None for one that is gone."""
    return {p: after.get(p) for p in sorted({*before, *after}) if before.get(p) != after.get(p)}


class Editor:
    def __init__(self, system: LiveSystem, author: Author) -> None:
        self._author = author
        self._system = system

    @property
    def author(self) -> Author:
        """With the present time, since an upload may have taken long."""
        return self._author._replace(at=self._system.clock().wall)

    async def read(self) -> Draft:
        return await asyncio.to_thread(self._system.store.drafts.read)

    async def change(self, seen: Tags, edit: Callable[[Files], Files]) -> Json:
        """`edit` gives the draft's files as they should be. Answers with `seen` brought up to date.

        A `ProjectError` from it is answered with 422 and its `problems`, and changes nothing.
        """
        drafts, author = self._system.store.drafts, self.author

        def work() -> Json:
            before = drafts.read().files
            after = edit(dict(before))
            require_storable(after)
            texts = differences(before, after)
            drafts.write(texts, seen, author)
            return {"seen": {**seen, **{path: tag_of(text) for path, text in texts.items()}}}

        return await asyncio.to_thread(work)


async def _editor(session: SignedIn, system: System) -> Editor:
    require_role(session.user, "", Role.ADMIN)
    return Editor(system, session.author)


Editing = Annotated[Editor, Depends(_editor)]
