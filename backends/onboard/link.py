"""Joins the receiver to its socket, and answers both units every 50 ms."""

import asyncio
from collections.abc import Callable, Sequence

from app.link import Link, LinkError, LinkEvent, LinkStatus, Order, Undelivered
from app.railway.clock import Clock
from app.railway.diagnostics import Diagnostics
from app.railway.packets import Packet, Peer
from app.railway.project import Station
from backends.common.counters import Count, Counters
from backends.common.streams import NAMES
from backends.common.udp import Address, Arrival, Port, resolve
from backends.onboard.codec import ALL_WELL, PERIOD
from backends.onboard.decoder import OnboardDecoder
from backends.onboard.options import OnboardOptions
from backends.onboard.receiver import MEANINGS, Receiver


class OnboardLink(Link[OnboardOptions]):
    options_type = OnboardOptions
    decoder_type = OnboardDecoder

    def __init__(
        self,
        options: OnboardOptions,
        stations: Sequence[Station],
        report: Callable[[LinkEvent], None],
        clock: Clock,
    ) -> None:
        super().__init__(options, stations, report, clock)
        self._counters = Counters()
        self._receiver = Receiver(options, self._counters)
        self._port: Port | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._addresses: list[Address] = []
        self._units: dict[Peer, int] = {}

    async def start(self) -> None:
        listen, units = self.options.listen, self.options.units
        found = [await resolve(unit) for unit in units]
        port = await Port.open(listen, units[0], self._counters, self.clock)
        known = [addresses.get(port.socket.family, []) for addresses in found]
        if not all(known):
            port.close()
            raise LinkError(f"{listen} cannot reach {units[-1]}: one is IPv4 and the other IPv6.")
        self._addresses = [addresses[0] for addresses in known]
        self._units = {Peer(*a[:2]): unit for unit, each in enumerate(known) for a in each}
        self._port = port
        # Where the loop cannot watch a socket, the tick does all the reading.
        port.watch(lambda: self._read(port))
        self._tick(port, asyncio.get_running_loop().time())

    async def stop(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self._port:
            self._port.close()
            self._port = None

    def send(self, order: Order) -> None:
        self.report(Undelivered(order.station, order.ticket, "A train's feed takes no commands."))

    def status(self) -> LinkStatus:
        counters = {str(name): self._counters[name] for name in MEANINGS}
        return LinkStatus(*self._receiver.state(self.clock().steady), counters)

    def diagnostics(self) -> Diagnostics:
        return Diagnostics(self._receiver.streams(), meanings=MEANINGS)

    def _tick(self, port: Port, due: float) -> None:
        loop = asyncio.get_running_loop()
        # The period does not drift, and replies missed in a stall are not made up for.
        due = max(due + PERIOD, loop.time() + PERIOD / 2)
        self._timer = loop.call_at(due, self._tick, port, due)
        # Reading an idle socket is what proves that the next packet has not lain there long.
        self._read(port)
        if not self.options.view_only:
            self._reply(port)

    def _reply(self, port: Port) -> None:
        for name, address in zip(NAMES, self._addresses, strict=False):
            sent = port.send(ALL_WELL, address)
            self._counters[Count.SENT] += sent
            if self.tap:
                ends = port.peers[0], Peer(*address[:2])
                dropped = () if sent else (Count.SOCKET_ERRORS.value,)
                self.tap(Packet(ALL_WELL, self.clock().wall, *ends, name, True, dropped))

    def _read(self, port: Port) -> None:
        for arrival in port.arrivals():
            unit = self._units.get(arrival.source)
            before = self._counters.copy() if self.tap else None
            self._take(unit, arrival)
            if self.tap and before is not None:
                ends = arrival.source, port.peers[0]
                stream = "" if unit is None else NAMES[unit]
                dropped = tuple(map(str, self._counters - before))
                self.tap(Packet(arrival.data, arrival.at.wall, *ends, stream, dropped=dropped))

    def _take(self, unit: int | None, arrival: Arrival) -> None:
        if unit is None:
            self._counters[Count.FOREIGN_HOST] += 1
        elif arrival.waited > self.options.stale_after:
            self._counters[Count.BACKLOG] += 1
        elif report := self._receiver.receive(unit, arrival.data, arrival.at.steady):
            self.report(report)
