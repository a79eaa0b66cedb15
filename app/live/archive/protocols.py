"""Hourly text protocols as files: their names, and a folder that is kept up to date."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import datetime, tzinfo
from pathlib import Path

from app.storage.database import cause_of

log = logging.getLogger(__name__)

HOUR = 3600.0
CATCH_UP = 7 * 24 * HOUR
# The offset tells apart the two passes of an hour that the end of summer time repeats.
_STEM = "%Y-%m-%d_%H"

Render = Callable[[float, float], Iterable[bytes]]
"""The text from the start of an hour until the second time."""


def hours(start: float, end: float, zone: tzinfo) -> Iterator[tuple[str, float, float]]:
    """The file name, start and end of each hour that the interval touches, cut off at `end`."""
    hour = (
        datetime.fromtimestamp(start, zone).replace(minute=0, second=0, microsecond=0).timestamp()
    )
    while hour < end:
        yield (
            datetime.fromtimestamp(hour, zone).strftime(f"{_STEM}%z.txt"),
            hour,
            min(hour + HOUR, end),
        )
        hour += HOUR


class ProtocolFolder:
    def __init__(self, path: Path, zone: tzinfo, render: Render) -> None:
        self.path = path
        self.problem: str | None = None
        self._zone = zone
        self._render = render
        self._written_until: float | None = None

    def steps(self, now: float) -> Iterator[None]:
        """Writes each hour since the last time, one a step. The present hour is written anew."""
        try:
            since = self._written_until or max(self._hours_there(), default=now)
            for name, start, end in hours(min(max(since, now - CATCH_UP), now), now, self._zone):
                self._write(name, self._render(start, end))
                # What was journalled late, as the hour turned, is caught by the next pass.
                self._written_until = max(start, end - 60)
                yield
        except Exception as error:  # No chore is worth the live picture.
            if cause_of(error) != self.problem:
                log.error("Protocols cannot be written to %s: %s.", self.path, cause_of(error))
            self.problem = cause_of(error)
        else:
            self.problem = None

    def _hours_there(self) -> Iterator[float]:
        for file in self.path.iterdir():
            with suppress(ValueError):
                yield datetime.strptime(file.name, f"{_STEM}%z.txt").timestamp()

    def _write(self, name: str, chunks: Iterable[bytes]) -> None:
        """Whoever reads the folder never meets half a file."""
        draft = self.path / ".draft"
        with draft.open("wb") as file:
            file.writelines(chunks)
        draft.replace(self.path / name)
