"""Announcements as frames. None is kept, so a screen that connects again hears none twice."""

from collections.abc import Iterator
from datetime import tzinfo

from app.control.situation import name_of
from app.live.core import Core
from app.live.frames import Json, timestamp
from app.railway.clock import Instant
from app.traffic.trains import Spot

TOO_LATE = 2.0
"""Seconds after which one that the server has stood still over is not made."""


def announcements(core: Core, now: Instant, zone: tzinfo) -> Iterator[Json]:
    """They are taken on the tick, by when the tracker has moved the train onto the approach."""
    while core.monitor.announcements:
        news = core.monitor.announcements.popleft()
        station = core.stations.get(news.station)
        if not station or not station.picture.fresh or now.steady - news.at.steady > TOO_LATE:
            continue
        spot, trains = Spot(news.station, news.approach), core.tracker.trains.values()
        numbers = (t.number for t in trains if t.sure and not t.temporary and spot in t.spots)
        yield {
            "type": "announcement",
            "station": news.station,
            "at": timestamp(now.wall, zone),
            "train": next(numbers, None),
            "signal": name_of(news.signal),
            "origin": news.origin,
            "track": news.track,
            "passes": news.passes,
        }
