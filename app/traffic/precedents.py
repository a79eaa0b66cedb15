"""Times a step that the circuits did not show, by how earlier trains ran over the same track."""

from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from app.traffic.places import Place, Span

REACH = 30.0
"""Seconds from a step within which a train's other steps tell of its time."""
_LOOSEST = 8
"""Seconds of slack, or of disagreement, at which an earlier train is of no help."""
_REMEMBERED = 1000


class Mark(NamedTuple):
    """One end of a train crossing from a circuit to the next."""

    left: Place
    reached: Place
    head: bool


class Precedents:
    def __init__(self) -> None:
        self._examples: deque[tuple[Mark, dict[Mark, float]]] = deque(maxlen=_REMEMBERED)
        """A step that was seen, and the seconds from it to the same train's other steps."""

    def learn(self, mark: Mark, marks: Mapping[Mark, Span]) -> None:
        at = marks[mark].first
        lags = {other: span.first - at for other, span in marks.items() if span.exact}
        self._examples.append((mark, {m: lag for m, lag in lags.items() if abs(lag) <= REACH}))

    def estimate(self, mark: Mark, marks: Mapping[Mark, Span]) -> float | None:
        """Each step that it shares with an example bounds the time. The closest bounds win."""
        guesses = []
        for lags in (lags for timed, lags in self._examples if timed == mark):
            shared = [(marks[other], lag) for other, lag in lags.items() if other in marks]
            first = max(span.first - lag for span, lag in shared)
            last = min(span.last - lag for span, lag in shared)
            guesses.append((int(abs(last - first)), -len(shared), (first + last) / 2))
        if not guesses or min(guesses)[0] >= _LOOSEST:
            return None
        return min(max(min(guesses)[-1], marks[mark].first), marks[mark].last)
