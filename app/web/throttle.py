"""Slows down the guessing of passwords, without letting a guesser lock a dispatcher out."""

import unicodedata
from collections import deque

WINDOW = 60.0
TRIES_FOR_A_NAME = 5
TRIES_FROM_AN_ADDRESS = 40
_MAX_ADDRESSES = 10_000


class Throttle:
    """Counts by address, so that failures at one desk never bar another."""

    def __init__(self) -> None:
        self._tries: dict[str, deque[tuple[float, str]]] = {}

    def admit(self, address: str, name: str, now: float) -> float:
        """Counts a try and returns 0, or returns the seconds to wait.

        A try counts from its start, so that parallel guesses gain nothing.
        """
        tries = self._tries[address] = self._tries.pop(address, deque())
        if len(self._tries) > _MAX_ADDRESSES:
            del self._tries[next(iter(self._tries))]
        while tries and tries[0][0] <= now - WINDOW:
            tries.popleft()
        own = [at for at, tried in tries if tried == _key(name)]
        if len(own) >= TRIES_FOR_A_NAME:
            return own[0] + WINDOW - now
        if len(tries) >= TRIES_FROM_AN_ADDRESS:
            return tries[0][0] + WINDOW - now
        tries.append((now, _key(name)))
        return 0.0

    def succeeded(self, address: str, name: str) -> None:
        tries = self._tries.get(address, deque())
        self._tries[address] = deque(entry for entry in tries if entry[1] != _key(name))


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", name[:200]).strip().casefold()
