"""Listens to the links' raw packets for the protocol monitor, and only while someone wants them."""

import secrets
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from app.control.refusals import Refusal
from app.live.guard import Guard
from app.railway.clock import Clock, Instant
from app.railway.packets import Packet
from app.railway.phrases import phrase

WATCH = 5.0
"""Seconds for which one look keeps the tap open."""
RECENT_PACKETS, RECENT_BYTES = 2000, 2 << 20
CAPTURE_PACKETS, CAPTURE_BYTES, CAPTURE_SECONDS = 100_000, 16 << 20, 600.0


class Tapped(NamedTuple):
    number: int
    link: str
    packet: Packet


class Ending(StrEnum):
    STOPPED = "stopped"
    SIZE = "size"
    TIME = "time"


@dataclass(slots=True)
class Capture:
    user: str
    link: str | None
    began: Instant
    packets: list[Packet] = field(default_factory=list)
    size: int = 0
    ended: Ending | None = None

    def add(self, packet: Packet) -> None:
        if len(self.packets) >= CAPTURE_PACKETS or self.size + len(packet.data) > CAPTURE_BYTES:
            self.ended = Ending.SIZE
        else:
            self.packets.append(packet)
            self.size += len(packet.data)


class Tap:
    def __init__(self, links: Mapping[str, Guard], clock: Clock) -> None:
        self.run = secrets.token_hex(4)
        """Tells these packets' numbers from those before a restart."""
        self.count = 0
        self._links = links
        self._clock = clock
        self._recent = deque[Tapped]()
        self._recent_size = 0
        self._watched_until: float | None = None
        self._capture: Capture | None = None

    def watch(self, after: int) -> list[Tapped]:
        """What is still held of the packets after that number, newest first."""
        self._expire()
        self._watched_until = self._clock().steady + WATCH
        self.connect()
        return list(takewhile(lambda tapped: tapped.number > after, reversed(self._recent)))

    def capture(self) -> Capture | None:
        """The running capture, or else the last one."""
        self._expire()
        return self._capture

    def start_capture(self, user: str, link: str | None) -> None:
        self._expire()
        if running := self._running:
            text = phrase("{user} is already capturing.", user=running.user)
            raise Refusal("capture_running", text)
        self._capture = Capture(user, link, self._clock())
        self.connect()

    def stop_capture(self) -> None:
        self._expire()
        if running := self._running:
            running.ended = Ending.STOPPED
        self.connect()

    @property
    def _running(self) -> Capture | None:
        return self._capture if self._capture and not self._capture.ended else None

    def _hear(self, link: str, packet: Packet) -> None:
        self._expire()
        if (running := self._running) and running.link in (None, link):
            running.add(packet)
        if self._watched_until is not None:
            self.count += 1
            self._recent.append(Tapped(self.count, link, packet))
            self._recent_size += len(packet.data)
            while len(self._recent) > RECENT_PACKETS or self._recent_size > RECENT_BYTES:
                self._recent_size -= len(self._recent.popleft().packet.data)
        elif not self._running:
            self.connect()

    def _expire(self) -> None:
        now = self._clock().steady
        if self._watched_until is not None and now >= self._watched_until:
            self._watched_until, self._recent_size = None, 0
            self._recent.clear()
        if (running := self._running) and now - running.began.steady >= CAPTURE_SECONDS:
            running.ended = Ending.TIME

    def connect(self) -> None:
        wanted = self._watched_until is not None or self._running
        for name, link in self._links.items():
            link.tap = partial(self._hear, name) if wanted else None
