"""Tells NATS what this server sees. One message is on its way at a time, and none is repeated."""

import asyncio
import secrets
from collections import deque
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, suppress
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from app.link import Reading
from app.live.announcing import TOO_LATE
from app.live.frames import Json
from app.live.system import LiveSystem
from app.live.zones.bus import PATIENCE, Bus, in_background
from app.live.zones.wire import (
    BEAT,
    SILENCE,
    Beat,
    Frame,
    Message,
    State,
    fingerprint,
    pack,
    subject_of,
)
from app.railway.model import StationModel

if TYPE_CHECKING:
    from nats.aio.client import Client

MOST_STATES = 200
"""In one message, which NATS usually limits to 1 MB."""
_BACKLOG = 4096
"""States that may wait. The oldest go first, and the next beat makes up for them."""
_MOST_FRAMES = 256
_PAUSE = 0.02
"""Seconds between messages. One for each change would cost a busy zone as much as all else."""


class _Heard(NamedTuple):
    model: StationModel
    reading: Reading
    stale_at: float


class Publisher:
    def __init__(self, system: LiveSystem, bus: Bus) -> None:
        self._system = system
        self._bus = bus
        self._latest: dict[str, _Heard] = {}
        self._states: deque[tuple[float, _Heard]] = deque(maxlen=_BACKLOG)
        self._frames: deque[tuple[float, Json]] = deque(maxlen=_MOST_FRAMES)
        """Like the states, each with the time since which it waits."""
        self._core = system.core
        self._trains: dict[str, list[Json]] = {}
        self._trains_moved = False
        self._news = asyncio.Event()
        for model in system.model.stations.values():
            fingerprint(model)  # Slow, and the loop has no other work yet.

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self._system.readers.append(self._hear)
        self._system.broadcast.overhear = self._overhear
        async with in_background(self._bus.keep(self._publish)):
            yield

    def _hear(self, link: str, reading: Reading) -> None:
        system, now = self._system, self._system.clock().steady
        if (model := system.model.stations.get(reading.station)) is None:
            return
        heard = _Heard(model, reading, reading.heard + system.links[link].options.stale_after)
        before, self._latest[model.id] = self._latest.get(model.id), heard
        # A mere repeat waits for the beat, unless the listeners would give the station up first.
        if not before or before.reading.inputs != reading.inputs or before.stale_at < now + SILENCE:
            self._states.append((now, heard))
            self._news.set()

    def _overhear(self, frame: Json) -> None:
        if frame["type"] == "trains":
            self._present_trains()[frame["station"]] = frame["trains"]
            self._trains_moved = True
        else:
            self._frames.append((self._system.clock().steady, frame))
        self._news.set()

    def _present_trains(self) -> dict[str, list[Json]]:
        """A server whose part changes starts its logic afresh."""
        if self._core is not self._system.core:
            self._core, self._trains = self._system.core, {}
        return self._trains

    async def _publish(self, client: "Client") -> None:
        system, run, next_beat = self._system, secrets.token_hex(8), 0.0
        self._states.clear()
        self._frames.clear()
        for seq in count():
            now = system.clock().steady
            if beating := now >= next_beat:
                next_beat = now + BEAT
                self._repeat(now)
            self._news.clear()
            message = self._message(run, seq, now, beating=beating)
            payload = message.model_dump_json(exclude_defaults=True).encode()
            await client.publish(subject_of(system.duty.zone), payload)
            await client.flush(PATIENCE)
            if len(self._states) < MOST_STATES:
                await asyncio.sleep(_PAUSE)
            if not self._states:
                with suppress(TimeoutError):
                    async with asyncio.timeout(next_beat - system.clock().steady):
                        await self._news.wait()

    def _repeat(self, now: float) -> None:
        stations = self._system.model.stations
        self._latest = {
            key: heard
            for key, heard in self._latest.items()
            if heard.stale_at > now and stations.get(key) is heard.model
        }
        self._states.extend((now, heard) for heard in self._latest.values())

    def _message(self, run: str, seq: int, now: float, *, beating: bool) -> Message:
        duty, trains = self._system.duty, None
        if beating or self._trains_moved:
            trains = {key: plates for key, plates in self._present_trains().items() if plates}
        frames = [Frame(**frame) for since, frame in self._frames if now - since < TOO_LATE]
        self._frames.clear()
        self._trains_moved = False
        return Message.model_construct(
            run=run,
            seq=seq,
            made=now,
            node=self._system.node.name,
            url=duty.url,
            part=duty.part,
            beat=self._beat() if beating else None,
            states=list(self._take_states(now)),
            trains=trains if duty.leads else {},
            frames=frames if duty.leads else [],
        )

    def _take_states(self, now: float) -> Iterator[State]:
        for _ in range(min(len(self._states), MOST_STATES)):
            since, (model, reading, stale_at) = self._states.popleft()
            if (left := round(min(stale_at, since + SILENCE) - now, 3)) > 0:
                table, inputs = fingerprint(model), pack(reading.inputs)
                yield State(model.id, table, left, reading.simulated, inputs)

    def _beat(self) -> Beat:
        system, health = self._system, self._system.health()
        return Beat(
            version=system.version,
            archive=health["archive"],
            journal=health["journal"],
            links=system.links.statuses(),
        )
