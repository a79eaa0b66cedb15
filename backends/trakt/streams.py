"""The health of the two gateways' streams, taken over all stations."""

from math import inf

from app.link import Fault, FaultKind, LinkState
from app.railway.diagnostics import Heard, Stream
from backends.trakt.options import TraktOptions

MAIN, RESERVE = 0, 1
NAMES = ("main", "reserve")


class Streams:
    """A stream is correct while it has carried a TS within Ta."""

    def __init__(self, options: TraktOptions) -> None:
        self._gateways = options.gateways
        self._interval = options.switch_after
        self._heard = [-inf, -inf]
        self._correct_since = [inf, inf]
        self._lost = [False, False]

    def carried_ts(self, stream: int, now: float) -> None:
        if not self._is_correct(stream, now):
            self._correct_since[stream] = now
        self._heard[stream] = now

    def active(self, now: float) -> str | None:
        return next((NAMES[s] for s in (MAIN, RESERVE) if self._is_correct(s, now)), None)

    def state(self, now: float) -> LinkState:
        correct = self._is_correct(MAIN, now) + self._is_correct(RESERVE, now)
        if correct == len(self._gateways):
            return LinkState.UP
        return LinkState.DEGRADED if correct else LinkState.DOWN

    def survey(self) -> tuple[Stream, ...]:
        return tuple(
            Stream(name, str(gateway), Heard(True, at, self._interval) if at > -inf else None)
            for name, gateway, at in zip(NAMES, self._gateways, self._heard, strict=False)
        )

    def faults(self, now: float) -> list[Fault]:
        """The streams that were lost or came back since the last call."""
        faults = []
        for stream, gateway in enumerate(self._gateways):
            lost = not self._is_correct(stream, now) and (
                self._lost[stream] or self._is_outlived(stream)
            )
            if lost != self._lost[stream]:
                self._lost[stream] = lost
                faults.append(
                    Fault(FaultKind.RESERVE_LOST, None, NAMES[stream], lost, str(gateway))
                )
        return faults

    def _is_correct(self, stream: int, now: float) -> bool:
        return now - self._heard[stream] < self._interval

    def _is_outlived(self, stream: int) -> bool:
        """Streams that start or stop together never do so at the very same instant."""
        other = RESERVE - stream
        alone_since = max(self._heard[stream], self._correct_since[other])
        return self._heard[other] - alone_since >= self._interval / 2
