"""The past through the live logic: archived impulses on the project version of their time."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from operator import itemgetter
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.exchange.project import load_project
from app.live.frames import Json, change_of, state_of, timestamp
from app.railway.model import ProjectModel
from app.railway.picture import Picture
from app.storage.archive import Frame
from app.storage.store import Store

WINDOW_FRAMES = 5000
_MS = 0.001
_LEAST_SHARE = 200
"""Frames a station, so that a window of many stations still spans some time."""


class Window(NamedTuple):
    frames: list[Json]
    """As the socket would have sent them, beginning with a snapshot of each station."""
    end: float


class Replay:
    """It has no way to send. Every call blocks, so the event loop makes it in a thread."""

    def __init__(self, store: Store, version: int, model: ProjectModel) -> None:
        self.archive = store.archive
        self._versions = store.versions
        self._version = version
        self._model = model
        self._zone = ZoneInfo(model.project.timezone)
        self._earlier = lru_cache(maxsize=2)(self._load)

    def model(self, version: int) -> ProjectModel:
        return self._model if version == self._version else self._earlier(version)

    def version_at(self, stations: Sequence[str], at: float) -> int:
        """That of the first of these stations that was heard then; failing that, today's."""
        frames = (self.archive.state_at(station, at) for station in stations)
        return next((frame.version for frame in frames if frame), self._version)

    def picture_at(self, station: str, at: float) -> Picture:
        return self._picture(station, self.archive.state_at(station, at))

    def state_at(self, station: str, at: float) -> Json:
        """As the live answer would have been."""
        frame = self.archive.state_at(station, at)
        state = state_of(self._picture(station, frame), timestamp(at, self._zone))
        return state | {"simulated": bool(frame and frame.simulated)}

    def window(self, stations: Sequence[str], start: float, end: float) -> Window:
        """Ends before `end` where that would take too many frames."""
        share = max(WINDOW_FRAMES // max(len(stations), 1), _LEAST_SHARE)
        kept: dict[str, list[Frame]] = {}
        for station in stations:
            frames = list(islice(self.archive.shown_frames(station, start, end), share + 1))
            if len(frames) > share:
                end = max(start, frames.pop().at - _MS)
            kept[station] = frames
        shown = [
            timed
            for station, frames in kept.items()
            for timed in self._shown(station, [f for f in frames if f.at < end + _MS / 2])
        ]
        return Window([frame for _, frame in sorted(shown, key=itemgetter(0))], end)

    def next_change(self, stations: Sequence[str], after: float) -> float | None:
        span, found = self.archive.span(), None
        if span is None or span.end <= after:
            return None
        for station in stations:
            found = next(self._change_times(station, after, found or span.end), found)
        return found

    def previous_change(self, stations: Sequence[str], before: float) -> float | None:
        """Blocks read forward only, so it looks back over ever longer stretches."""
        span = self.archive.span()
        if span is None:
            return None
        end, reach = min(before - _MS, span.end), 10.0
        while end >= span.start:
            times = (at for s in stations for at in self._change_times(s, end - reach, end))
            if found := max(times, default=None):
                return found
            end, reach = end - reach, reach * 4
        return None

    def _picture(self, station: str, frame: Frame | None) -> Picture:
        picture = Picture((self.model(frame.version) if frame else self._model).stations[station])
        picture.apply(frame.impulses if frame else None)
        return picture

    def _change_times(self, station: str, start: float, end: float) -> Iterator[float]:
        return (frame.at for _, frame in pairwise(self.archive.shown_frames(station, start, end)))

    def _shown(self, station: str, frames: list[Frame]) -> Iterator[tuple[float, Json]]:
        picture: Picture | None = None
        marked = False
        for at, version, impulses, simulated in frames:
            time = timestamp(at, self._zone)
            model = self.model(version).stations[station] if impulses else None
            whole = picture is None or (model is not None and model is not picture.model)
            if picture is None or whole:
                picture = Picture(model or self._model.stations[station])
            change = picture.apply(impulses)
            if whole or simulated != marked or (change and change.whole):
                marked = simulated
                heading = {"type": "snapshot", "version": version if impulses else None}
                yield at, heading | state_of(picture, time) | {"simulated": simulated}
            elif change:
                yield at, change_of(station, change, time)

    def _load(self, version: int) -> ProjectModel:
        return load_project(self._versions.files(version))
