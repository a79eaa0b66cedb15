"""Finds the trains that a station's change may concern, without a look at every train."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Set
from itertools import count

from app.traffic.following import Follower
from app.traffic.places import Place


class Roster:
    def __init__(self) -> None:
        self.unsure: set[Follower] = set()
        self._at: dict[str, set[Follower]] = defaultdict(set)
        self._stations: dict[Follower, set[str]] = {}
        self._ranks: dict[Follower, int] = {}
        self._serial = count()

    def note(self, follower: Follower) -> None:
        """To be called whenever it has been followed."""
        (self.unsure.discard if follower.train.sure else self.unsure.add)(follower)
        if follower.sought_at:
            self.place(follower)

    def place(self, follower: Follower) -> None:
        """To be called when it is new, and whenever it has moved."""
        if follower not in self._ranks:
            self._ranks[follower] = next(self._serial)
        stations = set(follower.sought_at)
        for place in follower.body:
            stations.add(place.station)
            if place.far:
                stations.add(place.far[0])
        if stations != self._stations.get(follower):
            self._unlist(follower)
            self._stations[follower] = stations
            for station in stations:
                self._at[station].add(follower)

    def remove(self, follower: Follower) -> None:
        self._unlist(follower)
        self.unsure.discard(follower)
        del self._ranks[follower]

    def near(self, stations: Set[str]) -> list[Follower]:
        """Those at these stations, and those that may be anywhere."""
        return self.oldest_first(self.unsure.union(*map(self._at.__getitem__, stations)))

    def concerned(self, stations: Iterable[str], news: Collection[Place | str]) -> list[Follower]:
        """Those at these stations that heed any of the news, and those that are sought there."""
        found = set()
        for station in stations:
            for follower in self._at[station]:
                if follower.vanished_at is not None or not follower.heeded.isdisjoint(news):
                    found.add(follower)
        return self.oldest_first(found) if len(found) > 1 else [*found]

    def oldest_first(self, followers: Set[Follower]) -> list[Follower]:
        return sorted(followers, key=self._ranks.__getitem__)

    def _unlist(self, follower: Follower) -> None:
        for station in self._stations.pop(follower, ()):
            self._at[station].discard(follower)
