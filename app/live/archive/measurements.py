"""Past measurements, rebuilt from archived impulses on the project version of their time."""

import asyncio
from collections.abc import Iterator

from app.control.situation import Situation
from app.live.archive.history import Gap
from app.live.archive.replay import Replay
from app.railway.meter import LONGEST_CONNECTION, Measurement, Meter

RECALLED = 31 * 86_400.0
"""Seconds before a start of the server in which a circuit's last reading is looked for."""


def rebuild(replay: Replay, station: str, start: float, end: float) -> Iterator[Measurement | Gap]:
    """In the order that they happened. It blocks, as every use of the archive does."""
    meter, metered, gap_from = None, None, None
    # A circuit that was connected before `start` may give its reading after it.
    for at, version, impulses, _ in replay.archive.frames(
        station, start - LONGEST_CONNECTION - 1, end
    ):
        if impulses is None:
            meter, gap_from = None, max(at, start)
            continue
        if gap_from is not None and at > gap_from:
            yield Gap(gap_from, at)
        gap_from = None
        if meter is None or version != metered:
            meter, metered = Meter(replay.model(version).stations[station]), version
        yield from (taken for taken in meter.feed(at, impulses) if taken.at >= start)
    if gap_from is not None and end > gap_from:
        yield Gap(gap_from, end)


class LastReadings:
    """Those of this run of the server, and for the other circuits those of the archive."""

    def __init__(self) -> None:
        self._archived: dict[str, dict[str, Measurement]] = {}
        self._reading = asyncio.Lock()

    async def of(
        self, station: str, situation: Situation, replay: Replay, now: float
    ) -> dict[str, Measurement]:
        def recall() -> dict[str, Measurement]:
            events = rebuild(replay, station, now - RECALLED, now)
            return {e.circuit.name: e for e in events if isinstance(e, Measurement)}

        if station not in self._archived:
            async with self._reading:
                if station not in self._archived:
                    self._archived[station] = await asyncio.to_thread(recall)
        live = {name: m for (place, name), m in situation.measured.items() if place == station}
        return self._archived[station] | live
