"""This server's part among several: whether it runs the logic, and whether it may send."""

import math
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from app.control.access import User
from app.control.refusals import Cause, Refusal
from app.railway.clock import Instant
from app.railway.phrases import phrase

if TYPE_CHECKING:
    from app.live.system import LiveSystem

_NO_PAIR = Cause("no_pair", phrase("This server is not one of a pair."))


class Part(StrEnum):
    SINGLE = "single"
    ACTIVE = "active"
    """Of a pair, the one that holds the lease."""
    STANDBY = "standby"
    LAPSED = "lapsed"
    """It was active, and cannot renew the lease. Its logic goes on, but it sends nothing."""
    SOLE = "sole"
    """Of a pair without its database, the one that an operator has told to command."""
    VIEW = "view"
    """It has no links, and shows what the zones' servers publish."""


class Peer(NamedTuple):
    """Another server of the same zone."""

    node: str
    url: str
    part: Part | None
    """None while it does not answer."""


class Duty:
    """A single server's: it has no one to share with."""

    zone = ""
    url = ""
    """Where browsers and other servers reach this one."""

    @property
    def part(self) -> Part:
        return Part.SINGLE

    @property
    def term(self) -> int | None:
        """Of the lease under which it leads."""
        return None

    @property
    def leads(self) -> bool:
        """Whether the desk, the alarms and the trains are kept here."""
        return self.part not in (Part.STANDBY, Part.VIEW)

    @asynccontextmanager
    async def running(self, system: "LiveSystem") -> AsyncIterator[None]:
        """Makes the system lead whenever it should."""
        async with system.leading() if self.leads else nullcontext():
            yield

    def peers(self) -> list[Peer]:
        return []

    def keeper(self, zone: str) -> str | None:
        """The URL of the other server that keeps that zone's desk, while one is known."""
        return None

    def sends_until(self) -> float:
        """On the steady clock. From then on nothing may go to the field."""
        return math.inf

    def veto(self, now: Instant) -> Cause | None:
        """Why nobody may act through this server's own desk."""
        return None

    def has_just_woken(self, now: Instant) -> bool:
        """After a pause, a request that arrives may have lain in its socket all the while."""
        return False

    async def hand_over(self, user: User) -> None:
        """The active server gives the lease to its standby."""
        raise Refusal(*_NO_PAIR)

    async def declare_sole(self, user: User) -> None:
        """This server is to command without the database, on the word that the other is off."""
        raise Refusal(*_NO_PAIR)
