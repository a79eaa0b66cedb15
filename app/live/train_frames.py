"""The trains at a station as JSON values: the socket's frames and the player's alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from itertools import groupby

from app.live.frames import Json, timestamp
from app.railway.clock import Instant
from app.railway.model import ProjectModel
from app.railway.train_colours import colour_of
from app.storage.trains import Step
from app.traffic.trains import Spot, Train


def objects_at(spots: Iterable[Spot], model: ProjectModel) -> dict[str, list[str]]:
    """By station, in the same order. A line is at both its ends."""
    found = defaultdict(list)
    for spot in spots:
        for station, item in filter(None, (spot, model.far_lines.get(spot))):
            found[station].append(item)
    return found


def plate_of(train: Train, model: ProjectModel) -> Json:
    return {
        "id": train.id,
        "number": train.number,
        "temporary": train.temporary,
        "colour": colour_of(train.number, model.project.train_colours, temporary=train.temporary),
        "station": train.spots[0].station,
        "sure": train.sure,
        "delay": None if train.delay is None else round(train.delay),
        "offer": train.offer,
    }


class TrainFrames:
    """Gathers changes, so that a station gets one frame for all that happened at one moment."""

    def __init__(self) -> None:
        self._plates: dict[str, dict[str, Json]] = {}
        """By station and train. A station that has never had a train is not here."""
        self._stations: dict[str, list[str]] = {}
        self._changed: dict[str, Train] = {}
        self._owed: set[str] = set()

    def note(self, train: Train, _before: Train | None = None, _now: Instant | None = None) -> None:
        self._changed[train.id] = train

    def repeat(self, station: str) -> None:
        """For a reader that has just joined, or has fallen behind."""
        if station in self._plates:
            self._owed.add(station)

    def take(self, model: ProjectModel, at: float, zone: tzinfo) -> Iterator[Json]:
        while self._changed:
            self._move(self._changed.popitem()[1], model)
        while self._owed:
            station = self._owed.pop()
            trains = list(self._plates[station].values())
            yield {
                "type": "trains",
                "station": station,
                "at": timestamp(at, zone),
                "trains": trains,
            }

    def _move(self, train: Train, model: ProjectModel) -> None:
        here = objects_at(train.spots, model)
        left = objects_at([train.behind], model) if train.behind else {}
        for station in self._stations.pop(train.id, ()):
            if station not in here:
                del self._plates[station][train.id]
                self._owed.add(station)
        for station, sections in here.items():
            rear = next(iter(sections[1:] or left.get(station, [])), None)
            plate = plate_of(train, model) | {"sections": sections, "rear": rear}
            plates = self._plates.setdefault(station, {})
            if plates.get(train.id) != plate:
                plates[train.id] = plate
                self._owed.add(station)
        if here:
            self._stations[train.id] = list(here)


def replayed(
    steps: Sequence[Step], stations: Sequence[str], start: float, model: ProjectModel, zone: tzinfo
) -> list[Json]:
    frames, found = TrainFrames(), list[Json]()
    for at, group in groupby(steps, lambda step: max(step.at, start)):
        for step in group:
            frames.note(step.train)
        found += (frame for frame in frames.take(model, at, zone) if frame["station"] in stations)
    return found
