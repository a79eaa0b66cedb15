"""A link and its equipment, joined by real sockets or pseudo-terminals, in virtual time."""

import asyncio
import socket
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import pytest

from app.link import Link, LinkEvent, LinkOptions, Order, Reading
from app.railway.impulses import ImpulseTable
from app.railway.project import Station
from backends.conformance.equipment import LINK, Equipment
from backends.conformance.virtual import VirtualLoop
from backends.simulator import terminal
from backends.simulator.plugs import Plugs

STEP = 0.05

EventT = TypeVar("EventT")
Packets = Iterable[tuple[int, bytes]]


class Places:
    """Where a link under test may be: loopback, and a temporary folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._numbers = count()
        self._ports: set[int] = set()

    def udp(self) -> str:
        """A free `host:port`."""
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
            if port in self._ports:
                return self.udp()
        self._ports.add(port)
        return f"127.0.0.1:{port}"

    def serial(self) -> str:
        """A path at which a pseudo-terminal will be."""
        if not terminal.AVAILABLE:
            pytest.skip("This system has no pseudo-terminals")
        return str(self.folder / f"port{next(self._numbers)}")


class Rig:
    def __init__(
        self,
        backend: type[Link[Any]],
        options: LinkOptions,
        station: Station,
        equipment: Equipment,
        patience: float,
    ) -> None:
        self.station = station
        self.equipment = equipment
        self.loop = VirtualLoop()
        self.run = self.loop.run_until_complete
        self.events: list[LinkEvent] = []
        self.errors: list[dict[str, Any]] = []
        """What callbacks have raised."""
        self.said: list[tuple[int, bytes]] = []
        """All that the equipment has sent, whether or not it got through."""
        self.heard: list[tuple[int, bytes]] = []
        """All that has reached the equipment."""
        self.inward = self.outward = True
        """Whether the lines carry anything to the link, and from it."""
        self._backend = backend
        self._patience = patience
        self._table = ImpulseTable(station.ts)
        self._tickets = count(1)
        self._plugs = Plugs(self._deliver)
        self.loop.set_exception_handler(lambda _, context: self.errors.append(context))
        self.link = self.new_link(options)

    @property
    def now(self) -> float:
        return self.loop.time()

    def new_link(self, options: LinkOptions) -> Link[Any]:
        return self._backend(options, [self.station], self.events.append, self.loop.clock)

    def plug(self) -> None:
        self.run(self._plugs.open({LINK: (self.equipment.ways, self.equipment.paced)}))

    def unplug(self) -> None:
        self.run(self._plugs.close())

    def close(self) -> None:
        try:
            self.run(self.link.stop())
        finally:
            self.unplug()
            self.loop.close()

    def inject(self, packets: Packets, *, then_stand_still: float = 0) -> None:
        """Puts bytes on the lines to the link, even while they are cut."""

        async def put() -> None:
            for channel, data in packets:
                self._plugs.send(LINK, channel, data, at_once=bool(then_stand_still))
            self.loop.stand_still(then_stand_still)

        self.run(put())

    def speak(self) -> None:
        """The equipment has its turn."""
        packets = list(self.equipment.advance(self.loop.clock()))
        self.said += packets
        if self.inward and packets:
            self.inject(packets)

    def wait(self, seconds: float) -> None:
        for _ in range(round(seconds / STEP)):
            self.speak()
            self.run(asyncio.sleep(STEP))

    def until(self, condition: Callable[[], object], what: str) -> None:
        give_up = self.now + self._patience
        while not condition():
            assert self.now < give_up, f"Waited {self._patience} s in vain until {what}"
            self.wait(STEP)

    def order(self, code: int, within: float, *, responsible: bool = False) -> Order:
        ticket = f"ticket-{next(self._tickets)}"
        order = Order(self.station.id, code, ticket, self.now + within, responsible)

        async def send() -> None:
            self.link.send(order)

        self.run(send())
        return order

    def reported(self, kind: type[EventT], since: int = 0) -> list[EventT]:
        return [event for event in self.events[since:] if isinstance(event, kind)]

    def lit(self, reading: Reading) -> set[str]:
        return set(self._table.named(self._table.decode(reading.inputs).on))

    def show(self, impulse: str, on: bool) -> None:
        """Changes an input, and waits until the link has reported that."""

        def is_shown() -> bool:
            readings = self.reported(Reading, mark)
            return bool(readings) and (impulse in self.lit(readings[-1])) == on

        mark = len(self.events)
        self.equipment.set_input(impulse, on)
        self.until(is_shown, f"{impulse} was reported {'on' if on else 'off'}")

    def _deliver(self, _: str, channel: int, source: str, data: bytes) -> None:
        if self.outward:
            self.heard.append((channel, data))
            self.equipment.receive(channel, data, self.loop.clock())
