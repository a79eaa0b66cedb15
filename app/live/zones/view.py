"""A web node: the whole railway's pictures, and the frames of the zones' logic."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from math import inf

from app.live.duty import Duty, Part
from app.live.frames import Json, timestamp
from app.live.system import TICK, LiveSystem
from app.live.waking import Waking
from app.live.zones.bus import Bus, in_background
from app.live.zones.listener import Listener
from app.live.zones.sources import Source
from app.railway.clock import Clock, Instant, system_clock
from app.storage.journal import TYPES

_FOR_ALL = ("desk", "graph")


class View(Listener):
    def __init__(self, bus: Bus, clock: Clock = system_clock) -> None:
        super().__init__(bus, clock)
        self.waking = Waking()
        self.followers.append(self._follow)
        self._keepers: dict[str, Source | None] = {}
        self._trains: dict[str, list[Json]] = {}
        """As last sent. A station that has never had a train is not here."""
        self._owed: set[str] = set()

    def keeper(self, zone: str) -> Source | None:
        source = self.speaker(zone)
        return source if source and source.leads else None

    def health(self) -> Json:
        """It writes nothing itself, so its screens warn of the zones' troubles."""
        keepers = map(self.keeper, self._system.model.project.zones)
        beats = [source.beat for source in keepers if source and source.beat]
        writing = {part: all(getattr(b, part) for b in beats) for part in ("archive", "journal")}
        return super().health() | writing

    def attach(self, system: LiveSystem) -> None:
        super().attach(system)
        system.broadcast.on_snapshot = self._owed.add

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with super().running(), in_background(self._keep_time()):
            yield

    async def _keep_time(self) -> None:
        while True:
            self.waking.tick(self._clock())
            self._see_keepers()
            self._send_trains()
            await asyncio.sleep(TICK)

    def _follow(self, source: Source) -> None:
        self._see_keepers()
        if not source.leads:
            return
        if not source.unbroken:
            self._doubt()
        if (trains := source.last.trains) is not None:
            for station in {*trains, *self._trains}:
                if self.speaks_for(source, station):
                    self._put_trains(station, trains.get(station, []))
            self._send_trains()
        for frame in source.last.frames:
            if frame.type in _FOR_ALL:
                self._system.broadcast.tell_all(frame.model_dump(exclude={"station"}))
            elif frame.type == "announcement" and self.speaks_for(source, frame.station):
                self._send(frame.model_dump())

    def _see_keepers(self) -> None:
        project = self._system.model.project
        keepers = {zone: self.keeper(zone) for zone in project.zones}
        if keepers != self._keepers:
            self._keepers = keepers
            self._doubt()
            for station in project.stations:
                if keepers[project.zone_of(station.id)] is None:
                    self._put_trains(station.id, [])

    def _doubt(self) -> None:
        """A notice may have been missed, so the screens read everything again."""
        self._system.broadcast.tell_all({"type": "desk", "kinds": sorted(TYPES)})
        self._system.broadcast.tell_all({"type": "graph"})

    def _put_trains(self, station: str, trains: list[Json]) -> None:
        if self._trains.get(station, []) != trains:
            self._trains[station] = trains
            self._owed.add(station)

    def _send_trains(self) -> None:
        while self._owed:
            if (station := self._owed.pop()) in self._trains:
                self._send({"type": "trains", "station": station, "trains": self._trains[station]})

    def _send(self, frame: Json) -> None:
        """Stamped here: a browser judges lateness by the clock of the server that it hears."""
        at = timestamp(self._clock().wall, self._system.zone)
        self._system.broadcast.publish([frame | {"at": at}])


class ViewDuty(Duty):
    def __init__(self, view: View, url: str = "") -> None:
        self.url = url
        self._view = view

    @property
    def part(self) -> Part:
        return Part.VIEW

    def sends_until(self) -> float:
        return -inf

    def has_just_woken(self, now: Instant) -> bool:
        return self._view.waking.is_recent(now)

    def keeper(self, zone: str) -> str | None:
        source = self._view.keeper(zone)
        return source.last.url or None if source else None
