"""The past through the live logic: archived impulses on the project version of their time."""

from functools import lru_cache

from app.exchange.project import load_project
from app.railway.model import ProjectModel
from app.railway.picture import Picture
from app.storage.store import Store


class Replay:
    """It has no way to send. Every call blocks, so the event loop makes it in a thread."""

    def __init__(self, store: Store, version: int, model: ProjectModel) -> None:
        self._store = store
        self._version = version
        self._model = model
        self._earlier = lru_cache(maxsize=2)(self._load)

    def model(self, version: int) -> ProjectModel:
        return self._model if version == self._version else self._earlier(version)

    def picture_at(self, station: str, at: float) -> Picture:
        frame = self._store.archive.state_at(station, at)
        picture = Picture((self.model(frame.version) if frame else self._model).stations[station])
        picture.apply(frame.impulses if frame else None)
        return picture

    def _load(self, version: int) -> ProjectModel:
        return load_project(self._store.versions.get(version).files)
