"""A folder of АСОУП messages, a file each, which another system reads and empties.

A message is written aside, the cursor is moved past it in the database, and only then is the file
renamed into the folder. Wherever that is cut short, the cursor tells what to do with a file left
aside, so no message is lost or comes twice.
"""

import asyncio
import logging
import os
import sys
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager
from pathlib import Path

from app.exchange.asoup import CODES, message
from app.live.housekeeping import stepwise
from app.railway.model import ProjectModel
from app.storage.database import cause_of
from app.storage.feed import Feed

log = logging.getLogger(__name__)

_READER = "asoup"
_BATCH = 100
_PAUSE = 1.0


class AsoupFolder:
    def __init__(self, path: Path, feed: Feed, model: Callable[[], ProjectModel]) -> None:
        self.path = path
        self.problem: str | None = None
        self._aside = path / ".pending"
        self._feed = feed
        self._model = model
        self._uncoded: set[str] = set()
        feed.place_of(_READER)  # On first use, messages begin with the next event.

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with asyncio.TaskGroup() as tasks:
            writing = tasks.create_task(self._keep_writing())
            yield
            writing.cancel()

    def steps(self) -> Iterator[None]:
        """Writes all that is due, a batch a step. After a failure, the next call goes on."""
        try:
            while self._write_batch():
                yield
        except Exception as error:  # No chore is worth the live picture.
            if cause_of(error) != self.problem:
                log.error("АСОУП messages cannot be written to %s: %s.", self.path, cause_of(error))
            self.problem = cause_of(error)
        else:
            self.problem = None

    async def _keep_writing(self) -> None:
        while True:
            await stepwise(self.steps())
            await asyncio.sleep(_PAUSE)

    def _write_batch(self) -> bool:
        cursor, model = self._feed.place_of(_READER), self._model()
        self._aside.mkdir(exist_ok=True)
        self._settle(cursor)
        batch = self._feed.after(cursor, _BATCH)
        if batch.cursor == cursor:
            return False
        for seq, notice in (pair for pair in batch.notices if pair[1].first_named):
            if text := message(notice, model):
                _write(self._aside / f"{seq:010}-{CODES[notice.kind]}.txt", f"{text}\r\n")
            elif notice.station not in self._uncoded:
                self._uncoded.add(notice.station)
                log.warning("Station %s has no ЕСР code, so no АСОУП messages.", notice.station)
        _sync(self._aside)
        self._feed.move(_READER, batch.cursor)
        if cursor < batch.earliest:
            log.error("Some train events were deleted before their АСОУП messages were written.")
        self._settle(batch.cursor)
        return batch.more

    def _settle(self, cursor: int) -> None:
        files = sorted(self._aside.glob(f"{'[0-9]' * 10}-*.txt"))
        for file in files:
            if int(file.name[:10]) <= cursor:
                file.replace(self.path / file.name)
            else:
                file.unlink()
        if files:
            _sync(self.path)


def _write(path: Path, text: str) -> None:
    with path.open("wb") as file:
        file.write(text.encode())
        file.flush()
        os.fsync(file.fileno())


def _sync(folder: Path) -> None:
    """Makes the names in it outlast a power cut. Windows has no such call."""
    if sys.platform != "win32":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
