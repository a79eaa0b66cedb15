"""The interface of a backend that can pass stations' inputs on to other systems."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from app.link import Reading
from app.railway.clock import Instant
from app.railway.project import Project


class Outlet(ABC):
    """One link's stations, one way only: an outlet has no means to report what it is sent."""

    @abstractmethod
    def __init__(self, project: Project, link: str, destinations: Sequence[str]) -> None: ...

    @abstractmethod
    async def open(self) -> None:
        """Or raise `LinkError`."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def send(self, readings: Iterable[Reading], now: Instant) -> None:
        """Given the latest readings of fresh stations, sends what is due. Never blocks."""
