"""The small rules by which links that carry the same messages differ. Times are steady seconds."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import Generic, TypeVar

from app.link import Order

KeyT = TypeVar("KeyT")


class KeepAlive(Generic[KeyT]):
    """Which stations or channels have been told nothing for `period`. At first, all."""

    def __init__(self, keys: Iterable[KeyT], period: float) -> None:
        self._spoken = dict.fromkeys(keys, -inf)
        self._period = period

    def due(self, now: float) -> list[KeyT]:
        return [key for key, at in self._spoken.items() if now - at >= self._period]

    def spoke(self, key: KeyT, now: float) -> None:
        self._spoken[key] = now


@dataclass
class Flight:
    """A TU that has left."""

    order: Order
    packet: bytes
    channels: Sequence[int]
    at: float
    """When it last went."""
    copies: int = 1


class Pacing:
    """The plain rule: an order leaves at once, and no answer is waited for."""

    def allows(self, station: str, now: float) -> bool:
        return True

    def sent(self, flight: Flight) -> None:
        pass

    def answered(self, station: str, ticket: str | None) -> None:
        pass

    def repeats(self, now: float) -> Iterator[Flight]:
        """Those whose bytes are due to go again. The sender counts each copy in its flight."""
        return iter(())


class Acknowledged(Pacing):
    """No further TU goes to a station until the last is answered, or `timeout` has passed.

    `repeats` is only for equipment that takes the same bytes, heard again, as the same command.
    """

    def __init__(self, timeout: float, repeats: int = 0) -> None:
        self.flights: dict[str, Flight] = {}
        """The unanswered one, by station."""
        self._timeout = timeout
        self._repeats = repeats

    def allows(self, station: str, now: float) -> bool:
        flight = self.flights.get(station)
        return flight is None or (
            self._is_overdue(flight, now) and not self._may_repeat(flight, now)
        )

    def sent(self, flight: Flight) -> None:
        self.flights[flight.order.station] = flight

    def answered(self, station: str, ticket: str | None) -> None:
        flight = self.flights.get(station)
        if flight and ticket in (None, flight.order.ticket):
            del self.flights[station]

    def repeats(self, now: float) -> Iterator[Flight]:
        flights = list(self.flights.values())
        return (f for f in flights if self._is_overdue(f, now) and self._may_repeat(f, now))

    def _is_overdue(self, flight: Flight, now: float) -> bool:
        return now - flight.at >= self._timeout

    def _may_repeat(self, flight: Flight, now: float) -> bool:
        return flight.copies <= self._repeats and now < flight.order.deadline
