"""Joins the receiver and the sender to sockets and the event loop."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack

from app.link import Link, LinkEvent, LinkStatus, Order
from app.railway.clock import Clock, Instant
from app.railway.diagnostics import Diagnostics
from app.railway.packets import Packet, Peer
from app.railway.project import Station
from backends.trakt.counters import Count, Counters
from backends.trakt.decoder import TraktDecoder
from backends.trakt.options import TraktOptions
from backends.trakt.port import Port
from backends.trakt.receiver import Receiver
from backends.trakt.sender import Sender
from backends.trakt.streams import MAIN, NAMES

# All in seconds.
_TICK = 0.05
_POLLING_TICK = 0.01
_MAX_WAIT_IN_SOCKET = 1.0


class TraktLink(Link[TraktOptions]):
    options_type = TraktOptions
    decoder_type = TraktDecoder

    def __init__(
        self,
        options: TraktOptions,
        stations: Sequence[Station],
        report: Callable[[LinkEvent], None],
        clock: Clock,
    ) -> None:
        super().__init__(options, stations, report, clock)
        self._counters = Counters()
        self._receiver = Receiver(options, stations, self._counters)
        self._sender = Sender(
            options, stations, self._counters, self._transmit, self._receiver.expect
        )
        self._ports: list[Port] = []
        self._opened = ExitStack()
        self._timer: asyncio.TimerHandle | None = None

    async def start(self) -> None:
        loop = asyncio.get_running_loop()
        ports = []
        with ExitStack() as opened:
            for listen, gateway in zip(self.options.listen, self.options.gateways, strict=True):
                ports.append(await Port.open(listen, gateway, self._counters, self.clock))
                opened.enter_context(ports[-1].socket)
            self._ports, self._opened = ports, opened.pop_all()
        period = _TICK
        try:
            for stream, port in enumerate(ports):
                if stream == MAIN:
                    loop.add_reader(port.socket, self._read, stream)
                else:
                    # Its copy waits one turn of the loop, in which the news goes out to readers.
                    loop.add_reader(port.socket, loop.call_soon, self._read, stream)
                self._opened.callback(loop.remove_reader, port.socket)
        except NotImplementedError:
            # The default loop on Windows cannot watch a socket, so the tick does all the reading.
            period = _POLLING_TICK
        self._tick(period)

    async def stop(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._opened.close()
        self._ports = []
        self._report_all(self._sender.abandon())

    def send(self, order: Order) -> None:
        self._report_all(self._sender.send(order, self.clock()))
        if not self._ports:
            self._report_all(self._sender.abandon())

    def status(self) -> LinkStatus:
        streams, now = self._receiver.streams, self.clock().steady
        counters = {count.value: self._counters[count] for count in Count}
        return LinkStatus(streams.state(now), streams.active(now), counters)

    def diagnostics(self) -> Diagnostics:
        return self._receiver.diagnostics(self.clock())

    def _tick(self, period: float) -> None:
        self._timer = asyncio.get_running_loop().call_later(period, self._tick, period)
        # Reading an idle socket is what proves that the next datagram has not lain there long.
        for stream in range(len(self._ports)):
            self._read(stream)
        self._report_all(self._receiver.tick(self.clock()))
        self._report_all(self._sender.flush(self.clock()))

    def _read(self, stream: int) -> None:
        if not self._ports:
            return  # The link has stopped since this read was put off.
        seen = self._watcher(stream, self.tap) if self.tap else None
        for datagram, now in self._ports[stream].read(_MAX_WAIT_IN_SOCKET, seen):
            self._report_all(self._receiver.receive(stream, datagram, now))

    def _watcher(
        self, stream: int, tap: Callable[[Packet], None]
    ) -> Callable[[bytes, Instant, Peer], None]:
        """Why a datagram was dropped is told by the counters that it moved."""
        before, ours = self._counters.copy(), self._ports[stream].peers[0]

        def seen(datagram: bytes, now: Instant, source: Peer) -> None:
            moved = self._counters - before
            before.update(moved)
            dropped = tuple(count.value for count in moved if count.startswith("dropped_"))
            tap(Packet(datagram, now.wall, source, ours, NAMES[stream], dropped=dropped))

        return seen

    def _transmit(self, datagram: bytes) -> bool:
        outcomes = [port.send(datagram) for port in self._ports]
        if tap := self.tap:
            at = self.clock().wall
            for name, port, sent in zip(NAMES, self._ports, outcomes, strict=False):
                dropped = () if sent else (Count.SOCKET_ERRORS.value,)
                tap(Packet(datagram, at, *port.peers, name, outgoing=True, dropped=dropped))
        return any(outcomes)

    def _report_all(self, events: Iterable[LinkEvent]) -> None:
        for event in events:
            self.report(event)
