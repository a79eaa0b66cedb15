"""Scripts and styles, each read from disk once. A desk asks for about a hundred as it opens."""

import asyncio
from pathlib import Path

from starlette.datastructures import Headers
from starlette.responses import FileResponse, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope


class KeptFiles(StaticFiles):
    def __init__(self, folder: Path) -> None:
        super().__init__(directory=folder)
        self._names = {str(path.relative_to(folder)) for path in folder.rglob("*")}
        self._kept: dict[str, tuple[bytes, Headers]] = {}

    async def get_response(self, path: str, scope: Scope) -> Response:
        # Only under its own name: a disk may take any number of spellings for it.
        if path not in self._names or not _wants_the_whole(scope):
            return await super().get_response(path, scope)
        if path not in self._kept:
            found = await super().get_response(path, scope)
            assert isinstance(found, FileResponse)
            self._kept[path] = await asyncio.to_thread(Path(found.path).read_bytes), found.headers
        body, headers = self._kept[path]
        return Response(body, headers=headers)


def _wants_the_whole(scope: Scope) -> bool:
    conditions = (name for name, _ in scope["headers"] if name.startswith((b"if-", b"range")))
    return scope["method"] == "GET" and not any(conditions)
