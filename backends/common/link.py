"""Joins a dialogue to its sockets and serial ports, and to the event loop."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from app.link import Link, LinkEvent, LinkStatus, Order, Undelivered
from app.railway.clock import Clock, Instant
from app.railway.diagnostics import Diagnostics, Stream
from app.railway.packets import Packet, Peer
from app.railway.project import Station
from backends.common.counters import Count, Counters
from backends.common.dialogue import Dialogue, OptionsT
from backends.common.outbox import CLOSED
from backends.common.serial import SerialPort
from backends.common.udp import Port
from backends.common.ways import SerialWay, Way

# All in seconds.
_TICK = 0.05
_POLLING_TICK = 0.01
_MAX_WAIT_IN_PORT = 1.0

_GATHERED = 32


class ChannelLink(Link[OptionsT]):
    """A subclass names its `options_type`, `dialogue_type` and `decoder_type`."""

    dialogue_type: ClassVar[type[Dialogue[Any]]]
    polled: ClassVar[bool] = False
    """Read at each tick alone: for a line that never pauses, and would keep waking the loop."""

    def __init__(
        self,
        options: OptionsT,
        stations: Sequence[Station],
        report: Callable[[LinkEvent], None],
        clock: Clock,
    ) -> None:
        super().__init__(options, stations, report, clock)
        self.counters = Counters()
        self._ways = options.ways()
        self._ports: list[Port | SerialPort] = []
        self._timer: asyncio.TimerHandle | None = None
        self.dialogue = self.dialogue_type(options, stations, self.counters, self)

    async def start(self) -> None:
        ports = []
        with ExitStack() as opened:
            for way in self._ways:
                ports.append(await self._open(way))
                opened.callback(ports[-1].close)
            opened.pop_all()
        self._ports = ports
        if self.polled:
            self._tick(_TICK)
            return
        watched = [port.watch(partial(self._read, channel)) for channel, port in enumerate(ports)]
        self._tick(_TICK if all(watched) else _POLLING_TICK)

    async def stop(self) -> None:
        if self._timer:
            self._timer.cancel()
        while self._ports:
            self._ports.pop().close()
        self._report_all(self.dialogue.abandon())

    def send(self, order: Order) -> None:
        if self._ports:
            self._report_all(self.dialogue.send(order, self.clock()))
        else:
            self.counters[Count.UNDELIVERED] += 1
            self.report(Undelivered(order.station, order.ticket, CLOSED))

    def status(self) -> LinkStatus:
        counters = {str(name): self.counters[name] for name in self.dialogue.meanings}
        return LinkStatus(*self.dialogue.state(self.clock()), counters)

    def diagnostics(self) -> Diagnostics:
        found = self.dialogue.diagnostics(self.clock())
        streams = {stream.name: stream for stream in found.streams}
        for way, port in zip(self._ways, self._ports, strict=False):
            if isinstance(port, SerialPort) and port.problem:
                streams[way.name] = Stream(way.name, f"{way.far}: {port.problem}", None)
        meanings = {str(name): text for name, text in self.dialogue.meanings.items()}
        return replace(found, streams=tuple(streams.values()), meanings=meanings)

    def is_open(self, channel: int) -> bool:
        return bool(self._ports) and self._ports[channel].is_open

    def is_free(self, channel: int) -> bool:
        return bool(self._ports) and self._ports[channel].is_free

    def transmit(self, channel: int, packet: bytes) -> bool:
        if not self._ports or not self.may_transmit():
            return False
        port, name = self._ports[channel], self._ways[channel].name
        sent = port.send(packet)
        if watcher := self._watcher():
            dropped = () if sent else (Count.SOCKET_ERRORS.value,)
            at, (ours, theirs) = self.clock().wall, port.peers
            watcher(Packet(packet, at, ours, theirs, name, outgoing=True, dropped=dropped))
        return sent

    def _watcher(self) -> Callable[[Packet], None] | None:
        return self.tap

    async def _open(self, way: Way) -> Port | SerialPort:
        if isinstance(way, SerialWay):
            framing = self.dialogue.framing(way)
            return await SerialPort.open(way, framing, self.counters, self.clock)
        return await Port.open(way.listen, way.peer, self.counters, self.clock)

    def _tick(self, period: float) -> None:
        self._timer = asyncio.get_running_loop().call_later(period, self._tick, period)
        # Reading an idle port is what proves that the next packet has not lain there long.
        for channel in range(len(self._ports)):
            self._read(channel)
        self._report_all(self.dialogue.tick(self.clock()))

    def _read(self, channel: int) -> None:
        watcher, hears = self._watcher(), self._ways[channel].hears
        seen = self._seer(channel, watcher) if watcher else None
        # The first news goes at once. What has queued up behind it is cheaper by the handful.
        events: list[LinkEvent] = []
        enough = 1
        try:
            for packet, now in self._ports[channel].read(_MAX_WAIT_IN_PORT, seen):
                if not hears:
                    self.counters[Count.UNUSED] += 1
                    continue
                events += self.dialogue.receive(channel, packet, now)
                if len(events) >= enough:
                    gathered, events, enough = events, [], _GATHERED
                    self._report_all(gathered)
        finally:
            self._report_all(events)

    def _seer(
        self, channel: int, watcher: Callable[[Packet], None]
    ) -> Callable[[bytes, Instant, Peer | None], None]:
        """Why a packet was dropped is told by the counters that it moved."""
        before = self.counters.copy()
        ours, name = self._ports[channel].peers[0], self._ways[channel].name

        def seen(packet: bytes, now: Instant, source: Peer | None) -> None:
            moved = self.counters - before
            before.update(moved)
            dropped = tuple(str(count) for count in moved if count.startswith("dropped_"))
            watcher(Packet(packet, now.wall, source, ours, name, dropped=dropped))

        return seen

    def _report_all(self, events: Iterable[LinkEvent]) -> None:
        for event in events:
            self.report(event)
