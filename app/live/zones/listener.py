"""Hears the zones' servers, in the place of the project's links. It never publishes."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from app.link import Link, LinkOptions, LinkState, LinkStatus, Order, Reading, Undelivered
from app.live.frames import Json
from app.live.reach import Reach
from app.live.system import LiveSystem
from app.live.zones.bus import PATIENCE, Bus, in_background
from app.live.zones.sources import Source, Sources
from app.live.zones.wire import EVERY_ZONE, SILENCE, Message, State, fingerprint, unpack, zone_of
from app.railway.clock import Clock, system_clock
from app.railway.model import ProjectModel
from app.railway.project import LinkSettings

if TYPE_CHECKING:
    from nats.aio.client import Client
    from nats.aio.msg import Msg

log = logging.getLogger(__name__)

_ASK_EVERY = 0.2
_BACKLOG_MESSAGES, _BACKLOG_BYTES = 4096, 16 << 20
_UNHEARD = LinkStatus(LinkState.DOWN, None, {})


class Listener(Reach):
    def __init__(self, bus: Bus, clock: Clock = system_clock) -> None:
        super().__init__()
        self.sources = Sources()
        self.followers: list[Callable[[Source], None]] = []
        """They hear of each live message of a zone's speaker, after its stations."""
        self.mismatched: set[str] = set()
        """The stations whose server reads them by another table than ours."""
        self._bus = bus
        self._clock = clock
        self._links: dict[str, Link[Any]] = {}
        self._asked = self._answered = -inf
        """When we sent the last ping answered before the message in hand, and the last of all."""
        self._ahead = 0
        """Messages in the library's queue that came before that last answer."""
        self._garbled_at = -inf
        self._system: LiveSystem

    def link(self, name: str, settings: LinkSettings) -> tuple[type[Link[Any]], LinkOptions]:
        listener = self

        class Relayed(Link[LinkOptions]):
            async def start(self) -> None:
                listener._links[name] = self

            async def stop(self) -> None:
                if listener._links.get(name) is self:
                    del listener._links[name]

            def send(self, order: Order) -> None:
                self.report(Undelivered(order.station, order.ticket, "this node has no links"))

            def status(self) -> LinkStatus:
                source = listener.speaker(settings.zone)
                return source.beat.links.get(name, _UNHEARD) if source and source.beat else _UNHEARD

        _, options = super().link(name, settings)
        return Relayed, options.model_copy(update={"stale_after": SILENCE})

    def speaker(self, zone: str) -> Source | None:
        return self.sources.speaker(zone, self._clock().steady)

    def health(self) -> Json:
        speakers = {zone: self.speaker(zone) for zone in self._system.model.project.zones}
        zones = [
            {"name": zone, "node": s and s.last.node, "part": s and s.last.part}
            for zone, s in speakers.items()
        ]
        mismatched = len(self.mismatched & self._system.model.stations.keys())
        return {"nats": self._bus.connected, "zones": zones, "mismatched": mismatched}

    def attach(self, system: LiveSystem) -> None:
        """Comes before the event loop has other work."""
        self._system = system
        for model in system.model.stations.values():
            fingerprint(model)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with in_background(self._bus.keep(self._listen)):
            yield

    async def _listen(self, client: "Client") -> None:
        self._answered, self._ahead = self._clock().steady, 0
        subscription = await client.subscribe(
            EVERY_ZONE,
            cb=self._receive,
            pending_msgs_limit=_BACKLOG_MESSAGES,
            pending_bytes_limit=_BACKLOG_BYTES,
        )
        while True:
            asked = self._clock().steady
            await client.flush(PATIENCE)
            if not client.is_connected:
                raise ConnectionResetError("the connection was closed")
            if not self._ahead:
                self._asked = self._answered
            self._answered, self._ahead = asked, subscription.pending_msgs
            self.sources.forget(asked)
            await asyncio.sleep(_ASK_EVERY)

    async def _receive(self, received: "Msg") -> None:
        now = self._clock().steady
        if self._ahead:
            self._ahead -= 1
        else:
            self._asked = self._answered
        try:
            message = Message.model_validate_json(received.data)
        except ValidationError:
            if now - self._garbled_at > 60:
                self._garbled_at = now
                log.error("A message on %s cannot be read, and is ignored.", received.subject)
            return
        if source := self.sources.hear(zone_of(received.subject), message, self._asked, now):
            states = message.states
            if not source.unbroken:
                # The states that waited at the sender meanwhile are history.
                states = list({state.station: state for state in states}.values())
            for state in states:
                self._read(source, state)
            for follower in self.followers:
                follower(source)

    def speaks_for(self, source: Source, station: str) -> bool:
        model = self._system.model
        return station in model.stations and self.speaker(model.project.zone_of(station)) is source

    def _read(self, source: Source, state: State) -> None:
        if not self.speaks_for(source, state.station):
            return
        model = self._system.model.stations[state.station]
        if state.table != fingerprint(model):
            if model.id not in self.mismatched:
                self.mismatched.add(model.id)
                log.error("Station %s is unknown here: its server has another TS table.", model.id)
        elif link := self._links.get(model.station.link):
            self.mismatched.discard(model.id)
            # Dated so that it goes stale by the usual path, when its own server's would.
            heard = source.until(state.left) - SILENCE
            link.report(Reading(model.id, unpack(state.inputs), heard, state.simulated))


class OpenSegment(Listener):
    """It has its own logic and records, and nothing by which to act."""

    acts = False

    def cut(self, model: ProjectModel) -> ProjectModel:
        links = {
            name: replace(link, options={**link.options, "view_only": True})
            for name, link in model.project.links.items()
        }
        return ProjectModel(replace(model.project, links=links), model.stations.values())
