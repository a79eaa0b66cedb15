"""What stands at the far end of one link. It does no I/O: packets and the time go in and out.

Each is named after its backend in the `trakt_arm.far_ends` entry-point group.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from importlib.metadata import entry_points
from random import Random
from typing import Any, ClassVar, Generic, NamedTuple

from pydantic import ValidationError

from app.link import LinkError, Mishap, MishapKind
from app.railway.project import Project
from backends.common.dialogue import OptionsT
from backends.common.options import ChannelOptions
from backends.common.ways import SerialWay
from backends.simulator.kp import Kp
from backends.simulator.mishaps import Switch
from backends.simulator.trains import Train


class Datagram(NamedTuple):
    """Or a run of bytes for a serial line."""

    link: str
    gateway: int
    """The channel: its place in the options' `ways()`."""
    data: bytes


class Site(NamedTuple):
    """What a far end shares with the rest of the field."""

    link: str
    project: Project
    kps: Sequence[Kp]
    """Of the link's stations, if it has any. The field works their buffers and relay rooms."""
    trains: Callable[[], Sequence[Train]]
    """Not to be called before the field's first step."""
    random: Random
    verbose: bool


class FarEnd(ABC, Generic[OptionsT]):
    """`now` is seconds since the field began, and `wall` is Unix time."""

    options_type: ClassVar[type[ChannelOptions]]
    period: float | None = None
    """Seconds between calls of `pulse`, for one that cannot wait for the field's steps."""
    paced: ClassVar[bool] = False
    """Its serial lines carry bytes, both ways, no faster than their baud rate."""
    plays_past: ClassVar[bool] = False
    """If not, a quick run of the past leaves it out and reads its stations' panels instead."""

    def __init__(self, options: OptionsT, site: Site) -> None:
        self.options = options
        self.site = site
        self.ways = options.ways()
        self.down: set[str] = set()
        """The ways that are cut, by name."""
        self._busy_until = [0.0] * len(self.ways)

    @abstractmethod
    def receive(self, channel: int, data: bytes, now: float, wall: float) -> list[Datagram]:
        """Takes any bytes, from a way that is not cut. Gives the answers that go at once."""

    @abstractmethod
    def scan(self, now: float, wall: float) -> list[Datagram]:
        """Called at each step of the field, once the stations have settled."""

    def pulse(self, now: float, wall: float) -> list[Datagram]:
        return []

    def set_repeats(self, seldom: int) -> None:
        """What has not changed is to be sent this many times less often."""

    def switches(self) -> dict[Mishap, Switch]:
        """Its own mishaps. Every way can be cut."""
        names = (way.name for way in self.ways)
        return {Mishap(MishapKind.GATEWAY, self.site.link, n): Switch(self.down, n) for n in names}

    def working(self) -> list[int]:
        """The channels that lead to the server and are not cut."""
        return [n for n, way in enumerate(self.ways) if way.hears and way.name not in self.down]

    def backlog(self, channel: int, now: float) -> float:
        """Seconds for which a serial line is still busy with what `emit` has given it."""
        return max(0.0, self._busy_until[channel] - now)

    def emit(self, channel: int, data: bytes, now: float) -> Datagram:
        if isinstance(way := self.ways[channel], SerialWay):
            self._busy_until[channel] = now + self.backlog(channel, now) + len(data) * way.byte_time
        return Datagram(self.site.link, channel, data)


@cache
def find_far_end(backend: str) -> type[FarEnd[Any]] | None:
    found = entry_points(group="trakt_arm.far_ends", name=backend)
    return next((entry.load() for entry in found), None)


def playable_links(project: Project) -> dict[str, tuple[type[FarEnd[Any]], ChannelOptions]]:
    links = {}
    for name, settings in project.links.items():
        if far_end := find_far_end(settings.backend):
            try:
                links[name] = far_end, far_end.options_type.model_validate(settings.options)
            except ValidationError as error:
                first = error.errors()[0]
                place = ".".join(map(str, ("links", name, *first["loc"])))
                raise LinkError(f"The simulator cannot use {place}: {first['msg']}.") from None
    return links
